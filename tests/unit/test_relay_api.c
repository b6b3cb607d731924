/* What needs a chosen clock, or a hand on the store. The rest is tested over HTTP. */
#include "unit.h"

#include <stdio.h>
#include <stdlib.h>

#include "getbased/base/json/write.h"
#include "getbased/base/os/file.h"
#include "getbased/base/os/private.h"
#include "getbased/protocol/personal.h"
#include "relay/data/keyring.h"
#include "relay/data/owners.h"
#include "relay/http/api.h"

#define NOW INT64_C(1800000000000)
#define MINUTE INT64_C(60000)
#define DAY (1440 * MINUTE)

#define OWNER "AAAAAAAAAAAAAAAAAAAAAA"
#define TOKEN "a-token-of-twenty-characters"
#define WRITE_KEY "a write key for the tests"
#define SEALED \
	"\"alg\":\"AES-256-GCM\",\"keyDerivation\":\"raw-256-bit-key\"," \
	"\"keyId\":\"AAAAAAAAAAAAAAAA\",\"iv\":\"AAAAAAAAAAAAAAAA\"," \
	"\"ciphertext\":\"AAAAAAAAAAAAAAAAAAAAAAAA\""
#define CONTEXT "{\"encryptedContext\":{\"version\":2," SEALED "}}"
#define PROPOSAL_ID "proposal_Fex78LUHMrSfgijgfSQ2Uzj5"
#define PROPOSAL "{\"envelope\":{\"version\":1,\"proposalId\":\"" PROPOSAL_ID "\"," SEALED "}}"
#define PROPOSALS "/api/agent-proposals"

static struct config config;
static struct api api;
static struct api_reply reply;
static struct error err;

static int
open_relay(void **state)
{
	(void)state;
	config = (struct config){
	    .max_profiles = 1, .max_tokens = 1, .max_profile_bytes = 1000, .quota_bytes = 1000};
	buf_add_text(&config.data_folder, "/tmp/getbased-relay-XXXXXX");
	if (mkdtemp(config.data_folder.data) == NULL ||
	    keyring_add(config.data_folder.data, OWNER, SPAN(WRITE_KEY), &err) != 0)
		return -1;
	return api_open(&api, &config, &err);
}

static int
remove_relay(void **state)
{
	static const char *const names[] = {"/write-keys", "/relay.db", ""};
	struct buf *path = &config.data_folder;
	size_t len = path->len;
	bool existed;
	int r;

	(void)state;
	api_close(&api);
	r = keyring_remove(path->data, OWNER, &existed, &err);
	for (size_t i = 0; i < COUNT_OF(names); i++) {
		buf_add_text(path, names[i]);
		r |= remove(path->data);
		buf_truncate(path, len);
	}
	buf_free(&reply.body);
	return r;
}

static unsigned
call(const char *method, const char *target, const char *body, int64_t now_ms)
{
	const struct api_request request = {.method = span_of(method),
	    .target = span_of(target),
	    .host = SPAN("localhost"),
	    .authorization = SPAN("Bearer " TOKEN),
	    .body = span_of(body),
	    .now_ms = now_ms};

	buf_free(&reply.body);
	api_handle(&api, &request, &reply);
	return reply.status;
}

static unsigned
send_signed(const char *method, const char *context, int64_t signed_at, int64_t now_ms)
{
	struct claim claim = {.owner = OWNER, .profile = "default", .timestamp = signed_at};
	char signature[HEX_HASH_SIZE];
	struct buf body = {0};
	unsigned status;

	assert_int_equal(hash_to_hex(claim.token_hash, SPAN(TOKEN), &err), 0);
	assert_int_equal(hash_to_hex(claim.context_hash, span_of(context), &err), 0);
	assert_int_equal(claim_sign(signature, &claim, SPAN(WRITE_KEY), &err), 0);
	buf_printf(&body, "{\"ownerId\":\"" OWNER "\",\"timestamp\":%lld", (long long)signed_at);
	json_put_string(&body, "signature", signature);
	json_put_string(&body, "context", context);
	json_end_object(&body);
	status = call(method, "/api/context", buf_text(&body), now_ms);
	buf_free(&body);
	return status;
}

static unsigned
push(int64_t signed_at, int64_t now_ms)
{
	return send_signed("POST", CONTEXT, signed_at, now_ms);
}

static int64_t
rows_after_sweep(const char *count_sql, int64_t now_ms)
{
	struct db *db;
	int64_t count;

	assert_int_equal(store_sweep(api.store, now_ms, &err), 0);
	db = store_read(api.store);
	count = db_number(db, count_sql, NULL);
	assert_int_equal(store_end(api.store, db, &err), 0);
	return count;
}

TEST(the_window_is_five_minutes_to_the_millisecond)
{
	assert_int_equal(push(NOW - 5 * MINUTE - 1, NOW), 401);
	assert_int_equal(push(NOW + 5 * MINUTE + 1, NOW), 401);
	assert_int_equal(push(NOW - 5 * MINUTE, NOW), 200);
	assert_int_equal(push(NOW + 5 * MINUTE, NOW), 200);
}

TEST(a_signature_is_remembered_while_it_could_be_used_and_not_for_ever)
{
	static const char count[] = "SELECT count(*) FROM signatures";

	assert_int_equal(push(NOW + 5 * MINUTE, NOW), 200);
	assert_int_equal(rows_after_sweep(count, NOW + 10 * MINUTE), 1);
	assert_int_equal(push(NOW + 5 * MINUTE, NOW + 10 * MINUTE), 409);
	assert_int_equal(rows_after_sweep(count, NOW + DAY), 0);
}

TEST(a_revocation_is_remembered_as_long)
{
	static const char count[] = "SELECT count(*) FROM revocations";

	assert_int_equal(send_signed("DELETE", "", NOW, NOW), 200);
	assert_int_equal(rows_after_sweep(count, NOW + 4 * MINUTE), 1);
	assert_int_equal(push(NOW - 1, NOW + 4 * MINUTE), 409);
	assert_int_equal(rows_after_sweep(count, NOW + DAY), 0);
}

TEST(a_proposal_waits_for_a_day)
{
	assert_int_equal(push(NOW, NOW), 200);
	assert_int_equal(call("POST", PROPOSALS, PROPOSAL, NOW), 201);
	assert_int_equal(call("GET", PROPOSALS, "", NOW + DAY - 1), 200);
	assert_contains(buf_text(&reply.body), PROPOSAL_ID);
	assert_int_equal(call("GET", PROPOSALS, "", NOW + DAY), 200);
	assert_span(buf_span(&reply.body), "{\"proposals\":[]}");
	assert_int_equal(rows_after_sweep("SELECT count(*) FROM proposals", NOW + DAY), 0);
}

TEST(an_acknowledged_id_is_kept_for_a_day)
{
	assert_int_equal(push(NOW, NOW), 200);
	assert_int_equal(call("POST", PROPOSALS, PROPOSAL, NOW), 201);
	assert_int_equal(call("DELETE", PROPOSALS "/" PROPOSAL_ID, "", NOW + MINUTE), 200);
	assert_int_equal(call("POST", PROPOSALS, PROPOSAL, NOW + DAY), 200);
	assert_int_equal(call("POST", PROPOSALS, PROPOSAL, NOW + DAY + MINUTE), 201);
}

TEST(a_read_does_not_wait_for_a_write_under_way)
{
	struct db *db;

	assert_int_equal(push(NOW, NOW), 200);
	db = store_write(api.store);
	assert_true(owner_delete(db, OWNER));
	assert_int_equal(call("GET", "/api/context", "", NOW), 200);
	assert_int_equal(store_end(api.store, db, &err), 0);
	assert_int_equal(call("GET", "/api/context", "", NOW), 404);
}

TEST(a_sweep_passes_over_a_reader_that_stays)
{
	struct db *backup = store_read(api.store);

	assert_int_equal(db_number(backup, "SELECT count(*) FROM contexts", NULL), 0);
	assert_int_equal(push(NOW, NOW), 200);
	assert_int_equal(rows_after_sweep("SELECT count(*) FROM contexts", NOW), 1);
	assert_int_equal(push(NOW + 1, NOW), 200);
	assert_int_equal(store_end(api.store, backup, &err), 0);
}

/* The context does not fit, but the owner, the token and the signature before it did. */
TEST(a_write_that_fails_halfway_leaves_nothing)
{
	struct db *db = store_write(api.store);

	db_script(db,
	    "CREATE TEMP TRIGGER no_room BEFORE INSERT ON contexts"
	    " BEGIN SELECT raise(ABORT, 'no room'); END");
	assert_int_equal(store_end(api.store, db, &err), 0);
	assert_int_equal(push(NOW, NOW), 500);
	assert_int_equal(rows_after_sweep("SELECT count(*) FROM owners", NOW), 0);
	assert_int_equal(rows_after_sweep("SELECT count(*) FROM signatures", NOW), 0);
}

/* Turns the relay into a personal one, pushes, and has the token pasted that much later. */
static unsigned
read_after_pasting(int64_t delay_ms)
{
	char hash[HEX_HASH_SIZE];
	struct buf path = {0};
	unsigned status;

	api_close(&api);
	config.personal = true;
	assert_int_equal(api_open(&api, &config, &err), 0);
	assert_int_equal(push(NOW, NOW), 202);

	assert_int_equal(hash_to_hex(hash, SPAN(TOKEN), &err), 0);
	buf_printf(&path, "%s/tokens/%s", config.data_folder.data, hash);
	assert_int_equal(file_make_parents(path.data, &err), 0);
	assert_int_equal(private_create(path.data, SPAN("")), 0);
	api_sweep(&api, NOW + delay_ms);
	status = call("GET", "/api/context", "", NOW + DAY);

	assert_int_equal(remove(path.data), 0);
	buf_truncate(&path, path_folder(buf_span(&path)).len);
	assert_int_equal(remove(path.data), 0);
	return status;
}

TEST(a_held_push_is_kept_by_the_sweep_after_its_token_is_pasted)
{
	assert_int_equal(read_after_pasting(15 * MINUTE - 1), 200);
}

TEST(a_push_is_held_for_fifteen_minutes)
{
	assert_int_equal(read_after_pasting(15 * MINUTE), 404);
	assert_contains(buf_text(&reply.body), PERSONAL_PUSH_EXPIRED);
}

#define RELAY_TEST(name) cmocka_unit_test_setup_teardown(name, open_relay, remove_relay)

RUN_TESTS(RELAY_TEST(the_window_is_five_minutes_to_the_millisecond),
    RELAY_TEST(a_signature_is_remembered_while_it_could_be_used_and_not_for_ever),
    RELAY_TEST(a_revocation_is_remembered_as_long), RELAY_TEST(a_proposal_waits_for_a_day),
    RELAY_TEST(an_acknowledged_id_is_kept_for_a_day),
    RELAY_TEST(a_read_does_not_wait_for_a_write_under_way),
    RELAY_TEST(a_sweep_passes_over_a_reader_that_stays),
    RELAY_TEST(a_held_push_is_kept_by_the_sweep_after_its_token_is_pasted),
    RELAY_TEST(a_push_is_held_for_fifteen_minutes),
    RELAY_TEST(a_write_that_fails_halfway_leaves_nothing))
