/* The profiles that this client may read, and which of them a call means. */
#ifndef GETBASED_SOURCES_GETBASED_WIRE_PROFILES_H
#define GETBASED_SOURCES_GETBASED_WIRE_PROFILES_H

#include <stddef.h>

#include "getbased/base/settings/name_filter.h"
#include "getbased/mcp/tool.h"
#include "relay_client.h"

#define SETTING_PROFILE "GETBASED_PROFILE"
#define SETTING_ALLOW_PROFILES "GETBASED_ALLOW_PROFILES"
#define PROFILES_MAX 100
#define PROFILE_NAME_MAX 255

/* Both are the relay's own text: each is shown only if it is too short to instruct a model. */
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

/* Adds those that the token sees, with no key. The caller frees the list, after a failure too. */
int profiles_list(struct profiles *profiles, const struct relay_client *relay);
void profiles_free(struct profiles *profiles);

/* Fetches each that is not yet known to open, and marks it if its envelope has this key id. */
int profiles_try_key(struct profiles *profiles, const struct relay_client *relay,
    const char *key_id, bool takes_plaintext);

/* Counts the profiles that are sealed for a key, and gives the first one's id. -1 on failure. */
int profiles_find_key(
    const struct relay_client *relay, const char *key_id, char id[static PROFILE_ID_MAX + 1]);

/* One a line. */
void profiles_add_ids(struct buf *out, const struct profiles *profiles);

/* Fetches the profile with that id or name; for NULL, the relay's choice. Gives its real id. */
int profiles_fetch(const struct relay_client *relay, const char *wanted, struct fetched *fetched,
    char id[static PROFILE_ID_MAX + 1]);

#endif
