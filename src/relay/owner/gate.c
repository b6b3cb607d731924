#include "gate.h"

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
    "\"name\":\"getbased_lab_context\",\"arguments\":{\"profile\":\"" GATE_PROFILE "\"}}}";

struct gate {
	struct settings *settings;
	const char *mcp_path;
	char sentinel[2 * SENTINEL_BYTES + 1];
	struct buf *summary;
	bool decrypted;
	bool passed;
};

static void
report(struct gate *gate, const char *step, const struct error *err)
{
	log_line("%s: %s", step, err->message);
	gate->passed = false;
}

static void
put_flag(struct gate *gate, const char *name, bool value, bool expected)
{
	json_put_bool(gate->summary, name, value);
	gate->passed &= value == expected;
}

static bool
shows_sentinel(const struct gate *gate, struct span text)
{
	return span_find(text, span_of(gate->sentinel)) != SPAN_NOT_FOUND;
}

static void
post(struct gate *gate)
{
	struct answer answer = {0};
	struct error err;

	if (writer_push(gate->settings, GATE_PROFILE, span_of(gate->sentinel), &answer, &err) != 0)
		report(gate, "post", &err);
	json_put_integer(gate->summary, "postStatus", answer.status);
	answer_free(&answer);
}

static void
inspect_envelope(struct gate *gate, const cJSON *envelope)
{
	const char *derivation = json_get_string(envelope, "keyDerivation");
	long long version = 0;

	put_flag(gate, "relayHasEncryptedEnvelope",
	    json_get_string(envelope, "iv") != NULL &&
	        json_get_string(envelope, "ciphertext") != NULL,
	    true);
	if (json_get_integer(envelope, "version", &version))
		json_put_integer(gate->summary, "envelopeVersion", version);
	else
		json_put_raw(gate->summary, "envelopeVersion", SPAN("null"));
	/* The gateway's own text is shown only if it looks like a name. */
	if (span_is_word(span_of(derivation), "-_", 32))
		json_put_string(gate->summary, "keyDerivation", derivation);
	else
		json_put_raw(gate->summary, "keyDerivation", SPAN("null"));
	put_flag(gate, "hasSalt", json_get(envelope, "salt") != NULL, false);
	gate->passed &= version == 2 && span_is(span_of(derivation), ENVELOPE_KEY_DERIVATION);
}

static void
fetch(struct gate *gate)
{
	struct answer answer = {0};
	struct error err;
	struct span context;
	cJSON *root = NULL;

	if (writer_fetch(gate->settings, GATE_PROFILE, &answer, &err) != 0)
		report(gate, "fetch", &err);
	context = span_of(json_get_string(answer.json, "context"));
	json_put_integer(gate->summary, "fetchStatus", answer.status);
	put_flag(gate, "relayPlaintextAbsent",
	    answer.status == 200 && !shows_sentinel(gate, buf_span(&answer.body)) &&
	        !shows_sentinel(gate, context),
	    true);
	(void)json_parse(context, JSON_STRICT, &root); /* without a tree, every field is wrong */
	inspect_envelope(gate, json_get(root, "encryptedContext"));
	json_free(root);
	answer_free(&answer);
}

/* The server gets what a client would give it, and no write key. */
static int
start_mcp(const struct gate *gate, struct child *child, struct error *err)
{
	static const char *const names[] = {SETTING_GATEWAY, SETTING_TOKEN, SETTING_CONTEXT_KEY};
	const char *list[COUNT_OF(names) + 3] = {
	    "GETBASED_NO_ENV_FILE=1", "LENS_MCP_ACTIVITY_LOG=off"};
	struct buf lines[COUNT_OF(names)] = {0};
	int r = 0;

	for (size_t i = 0; r == 0 && i < COUNT_OF(names); i++) {
		buf_printf(&lines[i], "%s=%s", names[i], settings_get(gate->settings, names[i]));
		list[2 + i] = lines[i].data;
		r = buf_check(&lines[i], err);
	}
	if (r == 0)
		r = child_start(child, (const char *[]){gate->mcp_path, NULL}, list, err);
	for (size_t i = 0; i < COUNT_OF(names); i++)
		buf_free(&lines[i]);
	return r;
}

static bool
is_error(const cJSON *reply)
{
	return cJSON_IsTrue(json_get(json_get(reply, "result"), "isError"));
}

static bool
gives_sentinel(const struct gate *gate, struct span line, const cJSON *reply)
{
	return !is_error(reply) && shows_sentinel(gate, line);
}

/* Any other error, such as a fetch that failed, would mean that the key was never tried. */
static bool
refuses_key(const struct gate *gate, struct span line, const cJSON *reply)
{
	return is_error(reply) && !shows_sentinel(gate, line) &&
	    span_find(line, SPAN("Wrong key")) != SPAN_NOT_FOUND;
}

static bool
mcp_answers(struct gate *gate, bool (*wanted)(const struct gate *, struct span, const cJSON *))
{
	struct child child = {0};
	cJSON *reply = NULL;
	struct error err;
	struct span line;
	bool as_wanted = false;

	if (start_mcp(gate, &child, &err) != 0 ||
	    child_ask(&child, span_of(initialize), MCP_WAIT_MS, &line, &err) != 0 ||
	    child_tell(&child, span_of(initialized), &err) != 0 ||
	    child_ask(&child, span_of(read_context), MCP_WAIT_MS, &line, &err) != 0)
		report(gate, "getbased-mcp", &err);
	else if (json_parse(line, JSON_STRICT, &reply) == JSON_OK)
		as_wanted = wanted(gate, line, reply);
	json_free(reply);
	child_stop(&child);
	return as_wanted;
}

static void
read_with_right_key(struct gate *gate)
{
	gate->decrypted = mcp_answers(gate, gives_sentinel);
}

static void
read_with_wrong_key(struct gate *gate)
{
	struct error err;

	put_flag(gate, "mcpDecryptContainsSentinel", gate->decrypted, true);
	if (secrets_make_context_key(gate->settings, &err) != 0)
		report(gate, "wrong key", &err);
	else
		put_flag(gate, "mcpWrongKeyFailsClosed", mcp_answers(gate, refuses_key), true);
}

/* Even after a post that seemed to fail: only its answer may have been lost. */
static void
revoke_token(struct gate *gate)
{
	struct answer revoked = {0}, afterwards = {0};
	struct error err;

	if (writer_revoke(gate->settings, &revoked, &err) != 0) {
		report(gate, "revoke", &err);
	} else if (writer_fetch(gate->settings, GATE_PROFILE, &afterwards, &err) == 0) {
		error_format(&err, ERR_SERVER,
		    "The gateway still answers to the token that it said it had revoked. Do not "
		    "trust it with a real one.");
		report(gate, "revoke", &err);
	} else if (afterwards.status != 404 && afterwards.status != 401) {
		report(gate, "fetch with the revoked token", &err);
	}
	answer_free(&revoked);
	answer_free(&afterwards);
}

bool
gate_run(struct settings *settings, const char *mcp_path, const volatile sig_atomic_t *interrupted,
    struct buf *summary)
{
	/* The raw fetch follows the read, so it also sees anything that the read gave away. */
	static void (*const steps[])(struct gate *) = {
	    post, read_with_right_key, fetch, read_with_wrong_key};
	struct gate gate = {
	    .settings = settings, .mcp_path = mcp_path, .summary = summary, .passed = true};
	uint8_t random[SENTINEL_BYTES];
	struct error err;

	if (secrets_make_access(settings, &err) != 0) {
		report(&gate, "token", &err);
		return false;
	}
	random_fill(random, sizeof(random));
	hex_encode(gate.sentinel, random, sizeof(random));
	json_begin_object(summary, NULL);
	for (size_t i = 0; i < COUNT_OF(steps) && !*interrupted; i++)
		steps[i](&gate);
	json_end_object(summary);
	revoke_token(&gate);
	return gate.passed && !*interrupted;
}
