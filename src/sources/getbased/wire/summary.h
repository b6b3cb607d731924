/* What the app last pushed for one profile: fetched, checked and decrypted. */
#ifndef GETBASED_SOURCES_GETBASED_WIRE_SUMMARY_H
#define GETBASED_SOURCES_GETBASED_WIRE_SUMMARY_H

#include "getbased/mcp/call.h"
#include "relay_client.h"

#define SETTING_ALLOW_PLAINTEXT "GETBASED_ALLOW_PLAINTEXT"

struct decrypted_summary {
	struct buf text;
	char profile[PROFILE_ID_MAX + 1]; /* the id */
	const char *name;                 /* that the user has given it, or "" */
	const char *label;                /* for a reader: "Dad (mk3x9q2ab)", or the id alone */
	char updated_at[64];              /* as the relay claims, or empty */
	bool unencrypted;
	size_t pair_index;             /* the place in the key ring of the pair that was used */
	char key_id[KEY_ID_CHARS + 1]; /* the envelope's, even if it did not open */
};

/* The profile is an id or a name. NULL reads the default profile. */
int summary_open(struct decrypted_summary *summary, struct call *call, const char *profile);

/* As summary_open with the client's one pair. NULL looks for the profile of its key. */
int summary_open_with(
    struct decrypted_summary *summary, const struct relay_client *relay, const char *profile);

#endif
