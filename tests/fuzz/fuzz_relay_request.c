/*
 * Input: requests to getbased-relay. Each is a line with a method and a target, a line with the
 * Authorization header, and a body, in which $SIGNATURE stands for the owner's signature.
 */
#include "fuzz.h"
#include "relay/data/keyring.h"
#include "relay/data/owners.h"
#include "relay/http/api.h"

#define NOW INT64_C(1800000000000)
#define OWNER "AAAAAAAAAAAAAAAAAAAAAA"
#define WRITE_KEY "a write key for the fuzzer"
#define SIGNATURE "$SIGNATURE"
#define MAX_REQUESTS 8

static struct config config = {
    .max_profiles = 2, .max_tokens = 2, .max_profile_bytes = 400, .quota_bytes = 700};
static struct api api;
static struct error err;

static void
open_relay(void)
{
	struct db *db;

	buf_add_text(&config.data_folder, fuzz_home());
	mem_lasting(config.data_folder.data);
	require(keyring_add(fuzz_home(), OWNER, SPAN(WRITE_KEY), &err) == 0);
	require(api_open(&api, &config, &err) == 0);
	/* Waiting for the disk finds nothing. This cannot be set inside a transaction. */
	db = store_write(api.store);
	require(store_end(api.store, db, &err) == 0);
	db_script(db, "PRAGMA synchronous = OFF");
}

static void
empty_store(void)
{
	struct db *db = store_write(api.store);

	(void)owner_delete(db, OWNER);
	db_run(db, "DELETE FROM signatures", NULL);
	require(store_end(api.store, db, &err) == 0);
}

/* Adds all tokens and contexts to out, and requires that the limits hold. */
static void
add_stored(struct buf *out)
{
	struct db *db = store_read(api.store);

	db_query(
	    db, "SELECT hash FROM tokens UNION ALL SELECT profile || body FROM contexts", NULL);
	while (db_next(db))
		buf_add_span(out, db_column_text(db, 0));
	require(owner_profiles(db, OWNER) <= config.max_profiles);
	require(owner_tokens(db, OWNER) <= config.max_tokens);
	require(owner_bytes(db, OWNER, NOW) <= config.quota_bytes);
	require(store_end(api.store, db, &err) == 0);
}

static void
add_signed(struct buf *out, struct span body, struct span authorization)
{
	struct claim claim = {.owner = OWNER, .profile = DEFAULT_PROFILE, .timestamp = NOW};
	char signature[HEX_HASH_SIZE];
	cJSON *root;

	(void)json_parse(body, JSON_STRICT, &root);
	if (json_get_string(root, "profileId") != NULL)
		claim.profile = json_get_string(root, "profileId");
	require(hash_to_hex(claim.token_hash, span_from(authorization, 7), &err) == 0);
	require(
	    hash_to_hex(claim.context_hash, span_of(json_get_string(root, "context")), &err) == 0);
	require(claim_sign(signature, &claim, SPAN(WRITE_KEY), &err) == 0);
	add_replacing(out, body, SIGNATURE, span_of(signature));
	json_free(root);
}

/* Gives the status. */
static unsigned
send_request(struct span text)
{
	struct api_request request = {.peer = SPAN("peer"), .now_ms = NOW};
	struct buf body = {0};
	struct api_reply reply;
	cJSON *root = NULL;

	request.target = take_line(&text);
	span_next(&request.target, ' ', &request.method);
	request.authorization = take_line(&text);
	add_signed(&body, text, request.authorization);
	request.body = buf_span(&body);
	api_handle(&api, &request, &reply);

	require(reply.status >= 200 && reply.status < 500);
	if (reply.status != 204)
		require(json_parse(buf_span(&reply.body), JSON_STRICT, &root) == JSON_OK);
	require((reply.status >= 400) == (json_get_string(root, "error") != NULL));
	json_free(root);
	buf_free(&reply.body);
	buf_free(&body);
	return reply.status;
}

void
fuzz_one(struct span input)
{
	if (api.store == NULL)
		open_relay();
	empty_store();
	for (size_t i = 0; i < MAX_REQUESTS && input.len > 0; i++) {
		struct span request = take_part(&input);
		struct buf before = {0}, after = {0};
		unsigned status;

		add_stored(&before);
		status = send_request(request);
		add_stored(&after);
		/* Only a signed request that was accepted changes anything. */
		if (status != 200 || !contains(request, SPAN(SIGNATURE)))
			require(span_equal(buf_span(&before), buf_span(&after)));
		buf_free(&before);
		buf_free(&after);
	}
}
