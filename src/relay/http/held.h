/*
 * Pushes with tokens that the personal relay does not know. The app sends its first push before the
 * user can have pasted the token, so a few are held, in memory and for some minutes. Any web page
 * can send them, so the newest take the places of the oldest. Any thread may use this.
 */
#ifndef GETBASED_RELAY_HTTP_HELD_H
#define GETBASED_RELAY_HTTP_HELD_H

#include <stdbool.h>
#include <stdint.h>

#include "getbased/protocol/signature.h"
#include "relay/data/owners.h"

#define HELD_MAX 4
#define HELD_MS INT64_C(900000)

struct held;

struct held *held_new(void);
void held_free(struct held *held);

/* Copies a push, in place of an earlier one for the same token and profile. */
void held_add(struct held *held, const struct pushed_context *push);

/* Forgets a token's pushes. */
void held_drop(struct held *held, const char *token_hash);

/* Frees the pushes that are too old. Their tokens' hashes stay, for held_reason. */
void held_expire(struct held *held, int64_t now_ms);

/* Copies the token's hash of the push in a place below HELD_MAX. Returns false if none is there. */
bool held_token(struct held *held, size_t place, char token_hash[static HEX_HASH_SIZE]);

bool held_has(struct held *held, const char *token_hash);

/* Moves one of the token's pushes into the caller's memory scope. Returns false if it has none. */
bool held_take(struct held *held, const char *token_hash, struct pushed_context *push);

/* Why nothing is stored for a pasted token, as one of protocol/personal.h's reasons. */
const char *held_reason(struct held *held, const char *token_hash);

#endif
