/* What the database knows of an owner. All of these run inside a transaction of the store. */
#ifndef GETBASED_RELAY_DATA_OWNERS_H
#define GETBASED_RELAY_DATA_OWNERS_H

#include <stdbool.h>
#include <stdint.h>

#include "db.h"
#include "getbased/protocol/signature.h"

/* One profile's sealed context, as the app posts it. */
struct pushed_context {
	const char *token_hash;
	const char *profile;
	char key_id[KEY_ID_CHARS + 1];
	struct span context;
	int64_t received_ms;
};

/* Finds the owner of a token. Returns false if it has none. */
bool owner_of_token(struct db *db, const char *token_hash, char owner[static OWNER_ID_SIZE]);

int64_t owner_profiles(struct db *db, const char *owner);
int64_t owner_tokens(struct db *db, const char *owner);

/* What counts against the quota: contexts and pending proposals. */
int64_t owner_bytes(struct db *db, const char *owner, int64_t now_ms);

/* When the owner's data last changed, or 0. owner_touch creates the owner if need be. */
int64_t owner_updated_at(struct db *db, const char *owner);
void owner_touch(struct db *db, const char *owner, int64_t now_ms);

/* Stores a push in place of its profile's last, and gives its token to the owner. */
void owner_store_push(struct db *db, const char *owner, const struct pushed_context *push);

/* Deletes an owner with every token, context and proposal. Returns whether there was one. */
bool owner_delete(struct db *db, const char *owner);

#endif
