/* What the app last pushed for one profile: fetched, checked and decrypted. */
#ifndef GETBASED_SOURCES_GETBASED_WIRE_PUSH_H
#define GETBASED_SOURCES_GETBASED_WIRE_PUSH_H

#include "getbased/mcp/call.h"
#include "getbased/protocol/envelope.h"

#define SETTING_ALLOW_PLAINTEXT "GETBASED_ALLOW_PLAINTEXT"

struct push {
	struct buf text;
	char profile[PROFILE_ID_MAX + 1];
	char updated_at[64]; /* the relay's word, or empty */
	bool unencrypted;
};

/* NULL reads the default profile. The caller frees the text, after a failure too. */
int push_open(struct push *push, struct call *call, const char *profile);

#endif
