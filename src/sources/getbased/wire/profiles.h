/* The profiles that this client may read, and which of them a call means. */
#ifndef GETBASED_SOURCES_GETBASED_WIRE_PROFILES_H
#define GETBASED_SOURCES_GETBASED_WIRE_PROFILES_H

#include <stddef.h>

#include "getbased/base/settings/name_filter.h"
#include "getbased/mcp/tool.h"
#include "relay_client.h"

#define SETTING_PROFILE "GETBASED_PROFILE"
#define SETTING_ALLOW_PROFILES "GETBASED_ALLOW_PROFILES"
#define PROFILE_ARGUMENT "profile"
#define PROFILES_MAX 100
#define PROFILE_NAME_MAX 255

/* The id and the name come from the relay, so each is shown only if too short to instruct a model.
 */
struct profile {
	char id[PROFILE_ID_MAX + 1];
	char name[PROFILE_NAME_MAX + 1]; /* empty if the relay gives none */
	bool name_showable;
	bool opens; /* by a stored key; only profiles_try_key finds out */
};

struct profiles {
	struct profile *items;
	size_t count;
	bool limited; /* by GETBASED_ALLOW_PROFILES */
};

/* The "profile" argument of every tool that reads a context. */
extern const struct param profile_param;

/* Reads GETBASED_ALLOW_PROFILES. */
int profiles_load_filter(struct name_filter *filter, const struct relay_client *relay);

/* Adds the profiles that the token in use sees. That needs no key. */
int profiles_list(struct profiles *profiles, const struct relay_client *relay);

/* Adds those of every stored token. Fails only if no token works. */
int profiles_list_all(struct profiles *profiles, struct relay_client *relay);

struct profile *profiles_find(const struct profiles *profiles, const char *id);

/* Counts the profiles to which the relay gives this name, and returns the id of one. */
int profiles_count_named(
    const struct profiles *profiles, const char *wanted, char id[static PROFILE_ID_MAX + 1]);

/* Returns the id that a stored id or a name of the user's means, or NULL. Uses no network. */
const char *profiles_resolve(const struct relay_client *relay, const char *typed);

/* Fetches each that is not yet known to open, and marks it if its envelope has this key id. */
int profiles_try_key(struct profiles *profiles, const struct relay_client *relay,
    const char *key_id, bool takes_plaintext);

/* Counts the profiles that are sealed for a key, and copies the first one's id. -1 on failure. */
int profiles_find_key(
    const struct relay_client *relay, const char *key_id, char id[static PROFILE_ID_MAX + 1]);

/* Fetches the profile with that id or relay's name, or for NULL any, and copies its id. */
int profiles_fetch(const struct relay_client *relay, const char *wanted,
    struct relay_reply *fetched, char id[static PROFILE_ID_MAX + 1]);

#endif
