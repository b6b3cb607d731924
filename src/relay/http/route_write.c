/* POST and DELETE /api/context. An owner signs them, but at a personal relay the token is enough.
 */
#include <string.h>

#include "admission.h"
#include "getbased/base/json/write.h"
#include "getbased/base/text/base64.h"
#include "getbased/protocol/personal.h"
#include "relay/data/owners.h"
#include "route.h"

#define WINDOW_MS INT64_C(300000)

/* Far longer than the window, in case the clock is set back. */
#define SIGNATURE_KEPT_MS INT64_C(3600000)

/* Its text is borrowed from the call's JSON. */
struct context_write {
	struct pushed_context push; /* a revocation has an empty context */
	struct claim claim;
	const char *signature;
};

static bool
read_profile(struct route_call *call, struct context_write *write)
{
	write->push.token_hash = call->token_hash;
	write->push.received_ms = call->request->now_ms;
	write->push.profile = json_get(call->json, "profileId") != NULL
	    ? json_get_string(call->json, "profileId")
	    : DEFAULT_PROFILE;
	return profile_id_valid(span_of(write->push.profile)) ||
	    route_refuse(call, 400, "Invalid profileId: use 1 to 128 letters, digits, - and _");
}

static bool
read_context(struct route_call *call, struct context_write *write)
{
	write->push.context = span_of(json_get_string(call->json, "context"));
	if (write->push.context.len == 0)
		return route_refuse(call, 400, "Missing context field");
	if (!read_profile(call, write))
		return false;
	if (write->push.context.len > (size_t)call->api->config->max_profile_bytes)
		return route_refuse(call, 413, "Context too large");
	if (!shape_is_context(write->push.context, write->push.key_id))
		return route_refuse(call, 400, "invalid_context_envelope");
	return true;
}

static bool
read_timestamp(struct route_call *call, struct context_write *write)
{
	int64_t now_ms = call->request->now_ms;
	long long timestamp;

	if (!json_get_integer(call->json, "timestamp", &timestamp) ||
	    timestamp < now_ms - WINDOW_MS || timestamp > now_ms + WINDOW_MS)
		return route_refuse(call, 401, "timestamp_outside_window");
	write->claim.timestamp = timestamp;
	return true;
}

static bool
read_claim(struct route_call *call, struct context_write *write)
{
	uint8_t mac[HASH_BYTES];

	write->claim.profile = write->push.profile;
	write->claim.owner = json_get_string(call->json, "ownerId");
	write->signature = json_get_string(call->json, "signature");
	if (!owner_id_valid(write->claim.owner))
		return route_refuse(call, 400, "invalid_owner_id");
	/* One spelling only, or a replay could pass as a new signature. */
	if (!hex_decode_exact(mac, sizeof(mac), span_of(write->signature)))
		return route_refuse(call, 401, "unauthorized");
	memcpy(write->claim.token_hash, call->token_hash, sizeof(call->token_hash));
	return read_timestamp(call, write);
}

/* Returns false if the signature was spent already. */
static bool
spend_signature(struct db *db, const struct context_write *write)
{
	return db_run(db, "INSERT OR IGNORE INTO signatures VALUES (?, ?)",
	    DB_VALUES(DB_STRING(write->signature),
	        DB_NUMBER(write->claim.timestamp + SIGNATURE_KEPT_MS)));
}

/* A signature that cannot be checked may be good, and must not work once it can be. */
static bool
verify(struct route_call *call, struct context_write *write)
{
	struct error err;
	struct db *db;
	bool valid;

	if (hash_to_hex(write->claim.context_hash, write->push.context, &err) == 0 &&
	    verifier_check(call->api->config, &write->claim, write->signature, &valid, &err) == 0)
		return valid || route_refuse(call, 401, "unauthorized");
	route_fault(call, 503, "verification_unavailable", &err);
	db = store_write(call->api->store);
	spend_signature(db, write);
	route_commit(call, db);
	return false;
}

/* A write that was rate limited or held up on its way has a signature that was never seen. */
static bool
follows_revocation(struct route_call *call, struct db *db, const struct claim *claim)
{
	int64_t revoked_at =
	    db_number(db, "SELECT signed_at FROM revocations WHERE token = ? AND owner = ?",
	        DB_VALUES(DB_STRING(claim->token_hash), DB_STRING(claim->owner)));

	return claim->timestamp >= revoked_at || route_refuse(call, 409, "replayed_request");
}

/* A write that was held up on its way may come after a newer one for the same profile. */
static bool
is_newest(struct route_call *call, struct db *db, const struct claim *claim)
{
	int64_t stored_at =
	    db_number(db, "SELECT signed_at FROM writes WHERE owner = ? AND profile = ?",
	        DB_VALUES(DB_STRING(claim->owner), DB_STRING(claim->profile)));

	return claim->timestamp >= stored_at || route_refuse(call, 409, "stale_write");
}

static bool
has_room(struct route_call *call, int64_t count, long max, const char *code, const char *max_name)
{
	if (count < max)
		return true;
	json_put_integer(reply_error(call->reply, 409, code), max_name, max);
	return false;
}

static bool
within_limits(struct route_call *call, struct db *db, const struct context_write *write,
    bool token_registered, int64_t *total)
{
	const struct config *config = call->api->config;
	const char *owner = write->claim.owner;
	int64_t old_size =
	    db_number(db, "SELECT size FROM contexts WHERE owner = ? AND profile = ?",
	        DB_VALUES(DB_STRING(owner), DB_STRING(write->push.profile)));

	if (old_size == 0 &&
	    !has_room(call, owner_profiles(db, owner), config->max_profiles,
	        "profile_limit_exceeded", "maxProfiles"))
		return false;
	if (!token_registered &&
	    !has_room(call, owner_tokens(db, owner), config->max_tokens, "token_limit_exceeded",
	        "maxTokens"))
		return false;
	return route_within_quota(
	    call, db, owner, (int64_t)write->push.context.len - old_size, total);
}

static bool
store_push(
    struct route_call *call, struct db *db, const struct context_write *write, bool registered)
{
	struct buf *out;
	int64_t total;

	if (!within_limits(call, db, write, registered, &total))
		return false;
	owner_store_push(db, write->claim.owner, &write->push);
	out = reply_ok(call->reply, 200);
	json_put_string(out, "ownerId", write->claim.owner);
	json_put_integer(out, "ownerBytes", total);
	json_put_integer(out, "quotaBytes", call->api->config->quota_bytes);
	return true;
}

static void
store_signed_push(
    struct route_call *call, struct db *db, const struct context_write *write, bool registered)
{
	const struct claim *claim = &write->claim;

	if ((registered || follows_revocation(call, db, claim)) && is_newest(call, db, claim) &&
	    store_push(call, db, write, registered))
		db_run(db, "INSERT OR REPLACE INTO writes VALUES (?, ?, ?)",
		    DB_VALUES(DB_STRING(claim->owner), DB_STRING(claim->profile),
		        DB_NUMBER(claim->timestamp)));
}

static void
delete_token(
    struct route_call *call, struct db *db, const struct context_write *write, bool registered)
{
	const struct claim *claim = &write->claim;

	db_run(db,
	    "INSERT INTO revocations VALUES (?1, ?2, ?3, ?4) ON CONFLICT (token, owner)"
	    " DO UPDATE SET signed_at = ?3, expires_at = ?4 WHERE signed_at < ?3",
	    DB_VALUES(DB_STRING(claim->token_hash), DB_STRING(claim->owner),
	        DB_NUMBER(claim->timestamp), DB_NUMBER(claim->timestamp + SIGNATURE_KEPT_MS)));
	db_run(db, "DELETE FROM tokens WHERE hash = ?", DB_VALUES(DB_STRING(claim->token_hash)));
	if (owner_tokens(db, claim->owner) == 0)
		owner_delete(db, claim->owner);
	json_put_bool(reply_ok(call->reply, 200), "deleted", registered);
}

/* The verifier is asked before the transaction begins, so a slow one holds up no other writer. */
static void
apply_signed(struct route_call *call, struct context_write *write,
    void (*change)(struct route_call *, struct db *, const struct context_write *, bool registered))
{
	char holder[OWNER_ID_SIZE];
	bool registered;
	struct db *db;

	if (!read_claim(call, write) || !verify(call, write))
		return;
	db = store_write(call->api->store);
	registered = owner_of_token(db, call->token_hash, holder);
	/* A refused write has used its signature too, or it could be sent again later. */
	if (!spend_signature(db, write))
		route_refuse(call, 409, "replayed_request");
	else if (registered && strcmp(holder, write->claim.owner) != 0)
		route_refuse(call, 409, "token_owner_mismatch");
	else
		change(call, db, write, registered);
	route_commit(call, db);
}

/* The order of arrival decides: comparing times would refuse all pushes after a clock's correction.
 */
static void
write_personal(struct route_call *call, const struct context_write *sent)
{
	struct context_write write = *sent;
	char owner[OWNER_ID_SIZE];
	struct db *db;

	if (!call->admitted) {
		held_add(call->api->held, &write.push);
		reply_ok(call->reply, 202);
		return;
	}
	admission_owner(owner, call->token_hash);
	write.claim.owner = owner;
	db = store_write(call->api->store);
	store_push(call, db, &write, true);
	route_commit(call, db);
}

/* The token is withdrawn too, so that a late push cannot bring the data back. */
static void
revoke_personal(struct route_call *call)
{
	char owner[OWNER_ID_SIZE];
	struct error err;
	struct db *db;

	held_drop(call->api->held, call->token_hash);
	if (!call->admitted) {
		json_put_bool(reply_ok(call->reply, 200), "deleted", false);
	} else if (personal_remove_token(
	               call->api->config->data_folder.data, call->token_hash, &err) != 0) {
		route_fault(call, 500, "storage_failed", &err);
	} else {
		admission_owner(owner, call->token_hash);
		db = store_write(call->api->store);
		json_put_bool(reply_ok(call->reply, 200), "deleted", owner_delete(db, owner));
		route_commit(call, db);
	}
}

void
route_write_context(struct route_call *call)
{
	struct context_write write = {0};

	if (!read_context(call, &write))
		return;
	if (!call->api->config->personal)
		apply_signed(call, &write, store_signed_push);
	else if (read_timestamp(call, &write))
		write_personal(call, &write);
}

void
route_revoke(struct route_call *call)
{
	struct context_write write = {.push.context = SPAN("")};

	/* The profile only enters the signature: its ciphertext stays for the other tokens. */
	if (!read_profile(call, &write))
		return;
	if (!call->api->config->personal)
		apply_signed(call, &write, delete_token);
	else if (read_timestamp(call, &write))
		revoke_personal(call);
}
