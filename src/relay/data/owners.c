/* The queries about an owner that several routes and commands share. */
#include "owners.h"

#include <string.h>

bool
owner_of_token(struct db *db, const char *token_hash, char owner[static OWNER_ID_SIZE])
{
	struct span id;

	db_query(db, "SELECT owner FROM tokens WHERE hash = ?", DB_VALUES(DB_STRING(token_hash)));
	if (!db_next(db))
		return false;
	id = span_head(db_column_text(db, 0), OWNER_ID_SIZE - 1);
	memcpy(owner, id.data, id.len);
	owner[id.len] = '\0';
	return true;
}

int64_t
owner_profiles(struct db *db, const char *owner)
{
	return db_number(
	    db, "SELECT count(*) FROM contexts WHERE owner = ?", DB_VALUES(DB_STRING(owner)));
}

int64_t
owner_tokens(struct db *db, const char *owner)
{
	return db_number(
	    db, "SELECT count(*) FROM tokens WHERE owner = ?", DB_VALUES(DB_STRING(owner)));
}

int64_t
owner_bytes(struct db *db, const char *owner, int64_t now_ms)
{
	return db_number(db,
	    "SELECT (SELECT total(size) FROM contexts WHERE owner = ?1) +"
	    " (SELECT total(size) FROM tokens JOIN proposals ON token = hash"
	    " WHERE owner = ?1 AND expires_at > ?2)",
	    DB_VALUES(DB_STRING(owner), DB_NUMBER(now_ms)));
}

int64_t
owner_updated_at(struct db *db, const char *owner)
{
	return db_number(
	    db, "SELECT updated_at FROM owners WHERE id = ?", DB_VALUES(DB_STRING(owner)));
}

void
owner_touch(struct db *db, const char *owner, int64_t now_ms)
{
	db_run(db,
	    "INSERT INTO owners VALUES (?1, ?2) ON CONFLICT (id) DO UPDATE SET updated_at = ?2",
	    DB_VALUES(DB_STRING(owner), DB_NUMBER(now_ms)));
}

void
owner_store_push(struct db *db, const char *owner, const struct pushed_context *push)
{
	owner_touch(db, owner, push->received_ms);
	db_run(db, "INSERT OR IGNORE INTO tokens VALUES (?, ?)",
	    DB_VALUES(DB_STRING(push->token_hash), DB_STRING(owner)));
	db_run(db,
	    "INSERT INTO contexts (owner, profile, key_id, size, body) VALUES (?1, ?2, ?3, ?4, ?5)"
	    " ON CONFLICT (owner, profile) DO UPDATE SET key_id = ?3, size = ?4, body = ?5",
	    DB_VALUES(DB_STRING(owner), DB_STRING(push->profile), DB_STRING(push->key_id),
	        DB_NUMBER(push->context.len), DB_TEXT(push->context)));
}

bool
owner_delete(struct db *db, const char *owner)
{
	return db_run(db, "DELETE FROM owners WHERE id = ?", DB_VALUES(DB_STRING(owner)));
}
