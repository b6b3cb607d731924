/* The self-test's steps: post, read with the right key, fetch raw, read with a wrong key, revoke.
 */
#include "self_test.h"

#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/child.h"
#include "getbased/base/text/base64.h"
#include "relay/log.h"
#include "secrets.h"
#include "writer.h"

#define SENTINEL_BYTES 16
#define MCP_WAIT_MS 60000

static const char initialize[] =
    "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"initialize\",\"params\":{"
    "\"protocolVersion\":\"2025-06-18\",\"capabilities\":{},"
    "\"clientInfo\":{\"name\":\"getbased-relay\",\"version\":\"" GETBASED_VERSION "\"}}}";
static const char initialized[] = "{\"jsonrpc\":\"2.0\",\"method\":\"notifications/initialized\"}";
static const char read_context[] =
    "{\"jsonrpc\":\"2.0\",\"id\":2,\"method\":\"tools/call\",\"params\":{"
    "\"name\":\"getbased_lab_context\",\"arguments\":{\"profile\":\"" SELF_TEST_PROFILE "\"}}}";

struct self_test {
	struct settings *settings;
	const char *mcp_path;
	char sentinel[2 * SENTINEL_BYTES + 1];
	struct buf *summary;
	bool decrypted;
	bool passed;
};

static void
report(struct self_test *test, const char *step, const struct error *err)
{
	log_line("%s: %s", step, err->message);
	test->passed = false;
}

static void
put_flag(struct self_test *test, const char *name, bool value, bool expected)
{
	json_put_bool(test->summary, name, value);
	test->passed &= value == expected;
}

static bool
shows_sentinel(const struct self_test *test, struct span text)
{
	return span_find(text, span_of(test->sentinel)) != SPAN_NOT_FOUND;
}

static void
post(struct self_test *test)
{
	struct gateway_reply answer = {0};
	struct error err;

	if (writer_push(
	        test->settings, SELF_TEST_PROFILE, span_of(test->sentinel), &answer, &err) != 0)
		report(test, "post", &err);
	json_put_integer(test->summary, "postStatus", answer.status);
}

static void
inspect_envelope(struct self_test *test, const cJSON *envelope)
{
	const char *derivation = json_get_string(envelope, "keyDerivation");
	long long version = 0;

	put_flag(test, "relayHasEncryptedEnvelope",
	    json_get_string(envelope, "iv") != NULL &&
	        json_get_string(envelope, "ciphertext") != NULL,
	    true);
	if (json_get_integer(envelope, "version", &version))
		json_put_integer(test->summary, "envelopeVersion", version);
	else
		json_put_raw(test->summary, "envelopeVersion", SPAN("null"));
	/* The gateway's own text is shown only if it looks like a name. */
	if (span_is_word(span_of(derivation), "-_", 32))
		json_put_string(test->summary, "keyDerivation", derivation);
	else
		json_put_raw(test->summary, "keyDerivation", SPAN("null"));
	put_flag(test, "hasSalt", json_get(envelope, "salt") != NULL, false);
	test->passed &= version == 2 && span_is(span_of(derivation), ENVELOPE_KEY_DERIVATION);
}

static void
fetch(struct self_test *test)
{
	struct gateway_reply answer = {0};
	struct error err;
	struct span context;
	cJSON *root = NULL;

	if (writer_fetch(test->settings, SELF_TEST_PROFILE, &answer, &err) != 0)
		report(test, "fetch", &err);
	context = span_of(json_get_string(answer.json, "context"));
	json_put_integer(test->summary, "fetchStatus", answer.status);
	put_flag(test, "relayPlaintextAbsent",
	    answer.status == 200 && !shows_sentinel(test, buf_span(&answer.body)) &&
	        !shows_sentinel(test, context),
	    true);
	(void)json_parse(context, JSON_STRICT, &root); /* without a tree, every field is wrong */
	inspect_envelope(test, json_get(root, "encryptedContext"));
}

/* The server gets what a client would give it, and no write key. */
static int
start_mcp(const struct self_test *test, struct child *child, struct error *err)
{
	static const char *const names[] = {SETTING_GATEWAY, SETTING_TOKEN, SETTING_CONTEXT_KEY};
	const char *list[COUNT_OF(names) + 3] = {
	    "GETBASED_NO_ENV_FILE=1", "LENS_MCP_ACTIVITY_LOG=off"};

	for (size_t i = 0; i < COUNT_OF(names); i++) {
		struct buf line = {0};

		buf_printf(&line, "%s=%s", names[i], settings_get(test->settings, names[i]));
		list[2 + i] = line.data;
	}
	return child_start(child, (const char *[]){test->mcp_path, NULL}, list, err);
}

static bool
is_error(const cJSON *reply)
{
	return cJSON_IsTrue(json_get(json_get(reply, "result"), "isError"));
}

static bool
gives_sentinel(const struct self_test *test, struct span line, const cJSON *reply)
{
	return !is_error(reply) && shows_sentinel(test, line);
}

/* Any other error, such as a fetch that failed, would mean that the key was never tried. */
static bool
refuses_key(const struct self_test *test, struct span line, const cJSON *reply)
{
	return is_error(reply) && !shows_sentinel(test, line) &&
	    span_find(line, SPAN("Wrong key")) != SPAN_NOT_FOUND;
}

static bool
mcp_answers(
    struct self_test *test, bool (*wanted)(const struct self_test *, struct span, const cJSON *))
{
	struct child child = {0};
	cJSON *reply = NULL;
	struct error err;
	struct span line;
	bool as_wanted = false;

	if (start_mcp(test, &child, &err) != 0 ||
	    child_ask(&child, span_of(initialize), MCP_WAIT_MS, &line, &err) != 0 ||
	    child_tell(&child, span_of(initialized), &err) != 0 ||
	    child_ask(&child, span_of(read_context), MCP_WAIT_MS, &line, &err) != 0)
		report(test, "getbased-mcp", &err);
	else if (json_parse(line, JSON_STRICT, &reply) == JSON_OK)
		as_wanted = wanted(test, line, reply);
	child_stop(&child);
	return as_wanted;
}

static void
read_with_right_key(struct self_test *test)
{
	test->decrypted = mcp_answers(test, gives_sentinel);
}

static void
read_with_wrong_key(struct self_test *test)
{

	put_flag(test, "mcpDecryptContainsSentinel", test->decrypted, true);
	secrets_make_context_key(test->settings);
	put_flag(test, "mcpWrongKeyFailsClosed", mcp_answers(test, refuses_key), true);
}

/* Even after a post that seemed to fail: only its answer may have been lost. */
static void
revoke_token(struct self_test *test)
{
	struct gateway_reply revoked = {0}, afterwards = {0};
	struct error err;

	if (writer_revoke(test->settings, &revoked, &err) != 0) {
		report(test, "revoke", &err);
	} else if (writer_fetch(test->settings, SELF_TEST_PROFILE, &afterwards, &err) == 0) {
		error_format(&err, ERR_SERVER,
		    "The gateway still answers to the token that it said it had revoked. Do not "
		    "trust it with a real one.");
		report(test, "revoke", &err);
	} else if (afterwards.status != 404 && afterwards.status != 401) {
		report(test, "fetch with the revoked token", &err);
	}
}

bool
self_test_run(struct settings *settings, const char *mcp_path,
    const volatile sig_atomic_t *interrupted, struct buf *summary)
{
	/* The raw fetch follows the read, so it also sees anything that the read gave away. */
	static void (*const steps[])(struct self_test *) = {
	    post, read_with_right_key, fetch, read_with_wrong_key};
	struct self_test test = {
	    .settings = settings, .mcp_path = mcp_path, .summary = summary, .passed = true};
	uint8_t random[SENTINEL_BYTES];

	secrets_make_access(settings);
	random_fill(random, sizeof(random));
	hex_encode(test.sentinel, random, sizeof(random));
	json_begin_object(summary, NULL);
	for (size_t i = 0; i < COUNT_OF(steps) && !*interrupted; i++)
		steps[i](&test);
	json_end_object(summary);
	revoke_token(&test);
	return test.passed && !*interrupted;
}
