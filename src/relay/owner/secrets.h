/* An owner's settings, from the environment and from a private file of NAME=value lines. */
#ifndef GETBASED_RELAY_OWNER_SECRETS_H
#define GETBASED_RELAY_OWNER_SECRETS_H

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/settings/settings.h"
#include "getbased/protocol/envelope.h"

#define SETTING_OWNER_ID "GETBASED_OWNER_ID"
#define SETTING_WRITE_KEY "GETBASED_WRITE_KEY"

/* Lays the file over the environment. It refuses one that other users can read or write. */
int secrets_read_file(struct settings *settings, const char *path, struct error *err);

/* These set a new random owner and write key; token and context key; or context key alone. */
void secrets_make_owner(struct settings *settings);
void secrets_make_access(struct settings *settings);
void secrets_make_context_key(struct settings *settings);

/* Each fails, with what to do, if its setting is missing or malformed. */
int secrets_require(
    const struct settings *settings, const char *name, const char **value, struct error *err);
int secrets_gateway(const struct settings *settings, struct buf *url, struct error *err);
int secrets_owner(
    const struct settings *settings, const char **id, struct buf *write_key, struct error *err);
int secrets_context_key(
    const struct settings *settings, struct context_key *key, struct error *err);

/* Puts the owner's write key in the keyring of a data folder. */
int secrets_register_owner(const struct settings *settings, const char *folder, struct error *err);

#endif
