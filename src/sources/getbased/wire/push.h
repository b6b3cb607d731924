/* What the app last pushed for one profile: fetched, checked and decrypted. */
#ifndef GETBASED_SOURCES_GETBASED_WIRE_PUSH_H
#define GETBASED_SOURCES_GETBASED_WIRE_PUSH_H

#include "getbased/mcp/call.h"
#include "relay_client.h"

#define SETTING_ALLOW_PLAINTEXT "GETBASED_ALLOW_PLAINTEXT"

struct push {
	struct buf text;
	char profile[PROFILE_ID_MAX + 1];
	char updated_at[64]; /* the relay's word, or empty */
	bool unencrypted;
	size_t access;                 /* the place in the key ring of the pair that was used */
	char key_id[KEY_ID_CHARS + 1]; /* the envelope's, even if it did not open */
};

/* NULL reads the default profile. The caller frees the text, after a failure too. */
int push_open(struct push *push, struct call *call, const char *profile);

/* As push_open with the client's one pair. NULL looks for the profile of its key. */
int push_open_with(struct push *push, const struct relay_client *relay, const char *profile);

#endif
