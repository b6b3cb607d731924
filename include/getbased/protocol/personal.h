/*
 * What getbased-mcp and `getbased-relay personal` agree on. They share a folder of the user's:
 *
 *     port           the port that the relay last listened on
 *     tokens/HASH    an empty file for each token that was pasted into `connect`
 *     relay.db       the relay's store
 *
 * So the relay knows a token by its SHA-256, and never reads the env file, which holds the key.
 */
#ifndef GETBASED_PROTOCOL_PERSONAL_H
#define GETBASED_PROTOCOL_PERSONAL_H

#include <stdbool.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"

#define PERSONAL_PORT 4471

/* When a read finds nothing, this member of the relay's 404 gives one of the reasons below. */
#define PERSONAL_REASON "personalRelay"
#define PERSONAL_UNKNOWN_TOKEN "unknown_token" /* the reader's token was not pasted */
#define PERSONAL_NEVER_REACHED "never_reached" /* no push has come since the relay started */
#define PERSONAL_OTHER_TOKEN "other_token"     /* pushes come with a token that was not pasted */
#define PERSONAL_PUSH_EXPIRED "push_expired"   /* the token was pasted too long after its push */

#define PERSONAL_NOT_RUNNING \
	"The personal relay on this computer is not running. Start it in a terminal with " \
	"`getbased-relay personal --at-login`. It missed any change made in the getbased app " \
	"while " \
	"it was stopped, so then make the app push again: under Settings → Agent Access, change " \
	"\"Push wearable daily series\"."

/* Fills an empty buffer with the folder's path. */
int personal_folder(struct buf *folder, struct error *err);

/* For getbased-mcp. */

/* Whether a gateway's URL is this computer, at the personal relay's usual or last port. */
bool personal_is_gateway(const char *gateway);

/* Lets the personal relay keep the token's pushes. For any other gateway it does nothing. */
int personal_allow_token(const char *gateway, const char *token, struct error *err);

/* These withdraw one token or all. The relay stops serving them, and then deletes their data. */
int personal_forget_token(const char *token, struct error *err);
int personal_forget_tokens(struct error *err);

/* What a reason means and what to do. Returns NULL if the reason is NULL or unknown. */
const char *personal_explain(const char *reason);

/* Whether the reason says that the token is accepted, and only the app's push is missing. */
bool personal_awaits_push(const char *reason);

/* For the relay. A hash is in lower-case hex. */

bool personal_has_token(const char *folder, const char *token_hash);
int personal_remove_token(const char *folder, const char *token_hash, struct error *err);
int personal_record_port(const char *folder, long port, struct error *err);

/* The port that was last recorded, or else PERSONAL_PORT. */
long personal_last_port(const char *folder);

#endif
