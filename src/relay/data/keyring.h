/*
 * The write keys of the owners made by `owner add`: a private file each, in a folder beside the
 * database, so that a copy of the database lets nobody write. Every id here is a valid one.
 */
#ifndef GETBASED_RELAY_DATA_KEYRING_H
#define GETBASED_RELAY_DATA_KEYRING_H

#include <stdbool.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/span.h"

#define WRITE_KEY_MIN_BYTES 16
#define WRITE_KEY_MAX_BYTES 256

/* Fails with ERR_CONFLICT if the owner has a key already. */
int keyring_add(const char *folder, const char *owner, struct span key, struct error *err);

/* Adds the key to out. Fails with ERR_NOT_FOUND if the owner has none. */
int keyring_get(const char *folder, const char *owner, struct buf *out, struct error *err);

int keyring_remove(const char *folder, const char *owner, bool *existed, struct error *err);

/* Adds the owners' ids to out, one a line. */
int keyring_list(const char *folder, struct buf *out, struct error *err);

#endif
