/*
 * Input: requests to getbased-relay. Each is a line with a method and a target, a line with the
 * Authorization header, and a body, in which $SIGNATURE stands for the owner's signature.
 * They go to a gateway and then to a personal relay. For that one, a Host may follow the target,
 * and the method PASTE pastes a second token.
 */
#include "fuzz.h"
#include "getbased/protocol/personal.h"
#include "relay/data/keyring.h"
#include "relay/data/owners.h"
#include "relay/http/admission.h"

#define NOW INT64_C(1800000000000)
#define OWNER "AAAAAAAAAAAAAAAAAAAAAA"
#define WRITE_KEY "a write key for the fuzzer"
#define SIGNATURE "$SIGNATURE"
#define MAX_REQUESTS 8

#define PERSONAL_URL "http://127.0.0.1:4471"
#define FIRST_TOKEN "a-token-of-twenty-characters"
#define SECOND_TOKEN "a-token-that-is-pasted-later"

struct relay {
	struct config config;
	struct api api;
};

static struct relay gateway, personal = {.config.personal = true};
static struct error err;

static void
open_relay(struct relay *relay)
{
	struct config *config = &relay->config;
	struct db *db;

	config->max_profiles = config->max_tokens = 2;
	config->max_profile_bytes = 400;
	config->quota_bytes = 700;
	if (config->personal) {
		require(personal_folder(&config->data_folder, &err) == 0);
	} else {
		buf_add_text(&config->data_folder, fuzz_home());
		require(keyring_add(fuzz_home(), OWNER, SPAN(WRITE_KEY), &err) == 0);
	}
	mem_lasting(config->data_folder.data);
	require(api_open(&relay->api, config, &err) == 0);
	/* Waiting for the disk finds nothing. This cannot be set inside a transaction. */
	db = store_write(relay->api.store);
	require(store_end(relay->api.store, db, &err) == 0);
	db_script(db, "PRAGMA synchronous = OFF");
}

static void
empty_store(struct relay *relay)
{
	struct db *db;

	if (relay->api.store == NULL)
		open_relay(relay);
	db = store_write(relay->api.store);
	db_run(db, "DELETE FROM owners", NULL);
	db_run(db, "DELETE FROM signatures", NULL);
	require(store_end(relay->api.store, db, &err) == 0);
}

/* Returns the tokens and contexts of all owners but one, and requires that the limits hold. */
static struct span
stored_except(const struct relay *relay, const char *owner)
{
	struct db *db = store_read(relay->api.store);
	struct buf out = {0};

	db_query(db,
	    "SELECT hash FROM tokens WHERE owner != ?1"
	    " UNION ALL SELECT profile || body FROM contexts WHERE owner != ?1",
	    DB_VALUES(DB_STRING(owner)));
	while (db_next(db))
		buf_add_span(&out, db_column_text(db, 0));
	require(owner_profiles(db, OWNER) <= relay->config.max_profiles);
	require(owner_tokens(db, OWNER) <= relay->config.max_tokens);
	require(owner_bytes(db, OWNER, NOW) <= relay->config.quota_bytes);
	require(store_end(relay->api.store, db, &err) == 0);
	return buf_span(&out);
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
}

static struct api_request
read_request(struct span text)
{
	struct api_request request = {.peer = SPAN("peer"), .now_ms = NOW};
	struct buf body = {0};

	request.host = take_line(&text);
	span_next(&request.host, ' ', &request.method);
	span_next(&request.host, ' ', &request.target);
	if (request.host.len == 0)
		request.host = SPAN("localhost:4471");
	request.authorization = take_line(&text);
	add_signed(&body, text, request.authorization);
	request.body = buf_span(&body);
	return request;
}

/* Returns the status, and says whether the reply holds anything sealed. */
static unsigned
send_request(const struct relay *relay, const struct api_request *request, bool *has_data)
{
	struct api_reply reply;
	cJSON *root = NULL;

	api_handle(&relay->api, request, &reply);
	require(reply.status >= 200 && reply.status < 500);
	if (reply.status != 204)
		require(json_parse(buf_span(&reply.body), JSON_STRICT, &root) == JSON_OK);
	require((reply.status >= 400) == (json_get_string(root, "error") != NULL));
	*has_data = json_get(root, "context") != NULL || json_get(root, "proposals") != NULL ||
	    json_get(root, "available") != NULL;
	buf_free(&reply.body);
	return reply.status;
}

/* Only a signed request that was accepted changes anything. */
static void
try_gateway(struct span text)
{
	const struct api_request request = read_request(text);
	struct span before = stored_except(&gateway, ""), after;
	unsigned status = send_request(&gateway, &request, &(bool){false});

	after = stored_except(&gateway, "");
	if (status != 200 || !contains(text, SPAN(SIGNATURE)))
		require(span_equal(before, after));
}

/* Only a pasted token at a loopback Host reads or changes anything, and then only its own. */
static void
try_personal(struct span text)
{
	const struct api_request request = read_request(text);
	char hash[HEX_HASH_SIZE], owner[OWNER_ID_SIZE] = "";
	struct span before;
	bool has_data;

	if (span_is(request.method, "PASTE"))
		require(personal_allow_token(PERSONAL_URL, SECOND_TOKEN, &err) == 0);
	require(hash_to_hex(hash, span_trim(span_from(request.authorization, 7)), &err) == 0);
	if (personal_has_token(personal.config.data_folder.data, hash) &&
	    admission_allows_host(request.host))
		admission_owner(owner, hash);
	before = stored_except(&personal, owner);
	(void)send_request(&personal, &request, &has_data);
	require(span_equal(before, stored_except(&personal, owner)));
	require(!has_data || owner[0] != '\0');
}

static void
reset_personal(void)
{
	char hash[HEX_HASH_SIZE];

	empty_store(&personal);
	held_free(personal.api.held);
	personal.api.held = held_new();
	require(hash_to_hex(hash, SPAN(SECOND_TOKEN), &err) == 0);
	require(personal_remove_token(personal.config.data_folder.data, hash, &err) == 0);
	require(personal_allow_token(PERSONAL_URL, FIRST_TOKEN, &err) == 0);
}

void
fuzz_one(struct span input)
{
	empty_store(&gateway);
	reset_personal();
	for (size_t i = 0; i < MAX_REQUESTS && input.len > 0; i++) {
		struct span request = take_part(&input);

		try_gateway(request);
		try_personal(request);
	}
	require(admission_sweep(&personal.api, NOW, &err) == 0);
}
