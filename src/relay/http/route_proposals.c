/* /api/agent-proposals: sealed proposals wait here until the app fetches and acknowledges them. */
#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"
#include "relay/data/owners.h"
#include "route.h"

#define MAX_PENDING 20
#define MAX_KEPT 256
#define KEPT_MS INT64_C(86400000)

struct proposal {
	const char *id;
	const char *key_id;
	struct buf body;
	char digest[HEX_HASH_SIZE];
};

/* Written anew, so that the same envelope has the same digest however it was spelt. */
static int
read_proposal(struct proposal *proposal, const cJSON *envelope, struct error *err)
{
	static const char *const members[] = {
	    "alg", "keyDerivation", "keyId", "proposalId", "iv", "ciphertext"};

	proposal->id = json_get_string(envelope, "proposalId");
	proposal->key_id = json_get_string(envelope, "keyId");
	json_begin_object(&proposal->body, NULL);
	json_put_integer(&proposal->body, "version", 1);
	for (size_t i = 0; i < COUNT_OF(members); i++)
		json_put_string(&proposal->body, members[i], json_get_string(envelope, members[i]));
	json_end_object(&proposal->body);
	return hash_to_hex(proposal->digest, buf_span(&proposal->body), err);
}

static bool
find_owner(struct route_call *call, struct db *db, char owner[static OWNER_ID_SIZE])
{
	return route_find_owner(call, db, owner) ||
	    route_refuse(call, 404, "agent_access_not_registered");
}

static bool
uses_owners_key(struct route_call *call, struct db *db, const char *owner, const char *key_id)
{
	return db_number(db, "SELECT 1 FROM contexts WHERE owner = ? AND key_id = ?",
	           DB_VALUES(DB_STRING(owner), DB_STRING(key_id))) != 0 ||
	    route_refuse(call, 400, "invalid_proposal_envelope");
}

static void
reply_accepted(struct route_call *call, const struct proposal *proposal, bool duplicate)
{
	struct buf *out = reply_ok(call->reply, duplicate ? 200 : 201);

	json_put_string(out, "proposalId", proposal->id);
	json_put_bool(out, "duplicate", duplicate);
}

static bool
is_new(struct route_call *call, struct db *db, const struct proposal *proposal)
{
	db_query(db, "SELECT digest FROM proposals WHERE token = ? AND id = ?",
	    DB_VALUES(DB_STRING(call->token_hash), DB_STRING(proposal->id)));
	if (!db_next(db))
		return true;
	if (!span_is(db_column_text(db, 0), proposal->digest))
		return route_refuse(call, 409, "proposal_id_conflict");
	reply_accepted(call, proposal, true);
	return false;
}

static bool
has_room(struct route_call *call, struct db *db)
{
	const struct db_value token = DB_STRING(call->token_hash);

	if (db_number(db, "SELECT count(*) FROM proposals WHERE token = ? AND size > 0", &token) >=
	    MAX_PENDING)
		return route_refuse(call, 409, "proposal_limit_exceeded");
	if (db_number(db, "SELECT count(*) FROM proposals WHERE token = ?", &token) >= MAX_KEPT)
		return route_refuse(call, 409, "proposal_retention_limit_exceeded");
	return true;
}

static void
store_proposal(struct route_call *call, struct db *db, const struct proposal *proposal)
{
	int64_t now_ms = call->request->now_ms, total;
	char owner[OWNER_ID_SIZE];

	db_run(db, "DELETE FROM proposals WHERE token = ? AND expires_at <= ?",
	    DB_VALUES(DB_STRING(call->token_hash), DB_NUMBER(now_ms)));
	if (!find_owner(call, db, owner) || !uses_owners_key(call, db, owner, proposal->key_id) ||
	    !is_new(call, db, proposal) || !has_room(call, db) ||
	    !route_within_quota(call, db, owner, (int64_t)proposal->body.len, &total))
		return;
	db_run(db,
	    "INSERT INTO proposals (token, id, digest, created_at, expires_at, size, body)"
	    " VALUES (?, ?, ?, ?, ?, ?, ?)",
	    DB_VALUES(DB_STRING(call->token_hash), DB_STRING(proposal->id),
	        DB_STRING(proposal->digest), DB_NUMBER(now_ms), DB_NUMBER(now_ms + KEPT_MS),
	        DB_NUMBER(proposal->body.len), DB_TEXT(buf_span(&proposal->body))));
	owner_touch(db, owner, now_ms);
	reply_accepted(call, proposal, false);
}

void
route_propose(struct route_call *call)
{
	struct proposal proposal = {0};
	struct error err;

	if (!shape_is_proposal(call->json)) {
		route_refuse(call, 400, "invalid_proposal_envelope");
	} else if (read_proposal(&proposal, json_get(call->json, "envelope"), &err) != 0) {
		route_fault(call, 500, "internal_error", &err);
	} else {
		struct db *db = store_write(call->api->store);

		store_proposal(call, db, &proposal);
		route_commit(call, db);
	}
}

static void
reply_pending(struct route_call *call, struct db *db)
{
	struct buf *out = reply_begin(call->reply, 200);

	json_begin_array(out, "proposals");
	db_query(db,
	    "SELECT id, body, created_at FROM proposals"
	    " WHERE token = ? AND size > 0 AND expires_at > ? ORDER BY position",
	    DB_VALUES(DB_STRING(call->token_hash), DB_NUMBER(call->request->now_ms)));
	while (db_next(db)) {
		json_begin_object(out, NULL);
		json_put_span(out, "proposalId", db_column_text(db, 0));
		json_put_raw(out, "envelope", db_column_text(db, 1));
		json_put_time(out, "createdAt", db_column_number(db, 2));
		json_end_object(out);
	}
	json_end_array(out);
}

void
route_list_proposals(struct route_call *call)
{
	struct db *db = store_read(call->api->store);
	char owner[OWNER_ID_SIZE];

	if (find_owner(call, db, owner))
		reply_pending(call, db);
	route_commit(call, db);
}

/* The id stays for another day, so that the same proposal cannot be delivered twice. */
void
route_acknowledge(struct route_call *call)
{
	struct db *db = store_write(call->api->store);
	int64_t now_ms = call->request->now_ms;
	char owner[OWNER_ID_SIZE];

	if (find_owner(call, db, owner)) {
		bool deleted = db_run(db,
		    "UPDATE proposals SET size = 0, body = NULL, expires_at = ?"
		    " WHERE token = ? AND id = ? AND size > 0 AND expires_at > ?",
		    DB_VALUES(DB_NUMBER(now_ms + KEPT_MS), DB_STRING(call->token_hash),
		        DB_TEXT(call->path_rest), DB_NUMBER(now_ms)));

		if (deleted)
			owner_touch(db, owner, now_ms);
		json_put_bool(reply_ok(call->reply, 200), "deleted", deleted);
	}
	route_commit(call, db);
}
