/* Every source set up, with scripted servers behind them. */
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>

#include "cli/sources.h"
#include "fuzz.h"
#include "getbased/base/json/write.h"
#include "getbased/base/settings/environment.h"
#include "getbased/base/text/base64.h"
#include "getbased/base/text/utf8.h"
#include "getbased/mcp/page.h"
#include "getbased/protocol/envelope.h"

#define SERVER "https://server.invalid"

/* The fuzzer learns text from the comparisons that it can watch, and would waste time on these. */
#if defined(__clang__)
#define UNWATCHED __attribute__((no_sanitize("coverage")))
#else
#define UNWATCHED
#endif

/* The seeds of relay_reply are sealed under this key: 32 times the letter k. */
#define CONTEXT_KEY "a2tra2tra2tra2tra2tra2tra2tra2tra2tra2tra2s"
#define URSALOCK_KEY "dXV1dXV1dXV1dXV1dXV1dXV1dXV1dXV1dXV1dXV1dXU"
#define TOKEN "a-token-of-more-than-twenty-characters"

int __wrap_http_send(struct http *http, const struct settings *settings,
    const atomic_bool *cancelled, const struct http_request *request, struct http_reply *reply,
    struct error *err);

uint8_t vault1984_public_key[KEY_BYTES];

static struct span all_replies;
static _Thread_local size_t replies_sent;
static struct runner usual;

UNWATCHED static bool
shows(struct span text, const char *secret)
{
	for (size_t at = 0; at < text.len; at++) {
		size_t same = 0;

		while (at + same < text.len && secret[same] != '\0' &&
		    text.data[at + same] == secret[same])
			same++;
		if (secret[same] == '\0')
			return true;
	}
	return false;
}

void
require_no_secret(struct span text)
{
	static const char *const secrets[] = {CONTEXT_KEY, URSALOCK_KEY, TOKEN};

	for (size_t i = 0; i < COUNT_OF(secrets); i++)
		require(!shows(text, secrets[i]) || shows(fuzz_input(), secrets[i]));
}

void
serve_replies(struct span replies)
{
	all_replies = replies;
}

void
serve_context(struct span text)
{
	struct buf envelope = {0}, reply = {0};
	struct context_key key;
	struct error err;

	require(context_key_parse(&key, CONTEXT_KEY, &err) == 0);
	require(envelope_seal(&envelope, &key, "default", text, &err) == 0);
	buf_add_text(&reply, "200 {\"profileId\":\"default\"");
	json_put_span(&reply, "context", buf_span(&envelope));
	json_end_object(&reply);
	serve_replies(buf_span(&reply));
	buf_free(&envelope);
}

/* A service's reply has header lines, an empty one and the body after its status. */
static int
pass_head(const struct http_receiver *receiver, struct http_reply *reply, struct span *rest,
    struct error *err)
{
	char status[sizeof("HTTP/1.1 200\r\n")];
	bool taken;

	require(snprintf(status, sizeof(status), "HTTP/1.1 %ld\r\n", reply->status) > 0);
	taken = receiver->take_header(receiver->context, span_of(status));
	for (struct span line; taken && (line = take_line(rest)).len > 0;)
		taken = receiver->take_header(receiver->context, line);
	if (taken && receiver->take_header(receiver->context, SPAN("\r\n")))
		return 0;
	return fail(err, ERR_NETWORK, "The transfer was ended.");
}

int
__wrap_http_send(struct http *http, const struct settings *settings, const atomic_bool *cancelled,
    const struct http_request *request, struct http_reply *reply, struct error *err)
{
	struct span rest = all_replies, next = take_part(&rest), url = span_of(request->url);
	long long status;

	(void)http;
	(void)settings;
	(void)cancelled;
	require(span_starts(url, SERVER "/") && span_is_word(url, ":/?&=%-._~", BUF_MAX));
	require_no_secret(url);
	require_no_secret(request->body);
	for (size_t left = replies_sent++; left > 0 && rest.len > 0; left--)
		next = take_part(&rest);
	if (!span_to_integer(span_head(next, 3), &status) || status < 100)
		status = 200;
	/* After a 429, ursalock would refuse every later input. */
	if (status == 429 && contains(url, SPAN("/vault/")))
		status = 500;
	*reply = (struct http_reply){.status = (long)status, .body = reply->body};
	buf_truncate(&reply->body, 0);
	next = span_from(next, 4);
	if (request->receiver != NULL && pass_head(request->receiver, reply, &next, err) != 0)
		return -1;
	buf_add_span(&reply->body, next);
	return status / 100 == 3 && request->receiver == NULL
	    ? http_fail_status(request->service, reply, err)
	    : 0;
}

static void
set_vault1984_credential(void)
{
	static const uint8_t auth[KEY_BYTES] = {1}, iv[GCM_IV_BYTES] = {2}, secret[KEY_BYTES] = {8};
	struct buf raw = {0}, text = {0};
	uint8_t key[KEY_BYTES];
	struct error err;

	require(crypto_scalarmult_base(vault1984_public_key, secret) == 0);
	require(hkdf_sha256(key, BYTES(auth, KEY_BYTES), SPAN("vault1984-token-wrap"), &err) == 0);
	buf_add(&raw, auth, sizeof(auth));
	buf_add(&raw, iv, sizeof(iv));
	require(gcm_seal(&raw, key, iv, SPAN(""), BYTES(secret, KEY_BYTES), &err) == 0);
	base64_encode(&text, raw.data, raw.len, BASE64_URL);
	require(setenv("VAULT1984_TOKEN", buf_text(&text), 1) == 0);
	buf_free(&raw);
	buf_free(&text);
}

static void
write_lens_key(void)
{
	struct buf path = {0};
	FILE *file;

	buf_printf(&path, "%s/lens-key", fuzz_home());
	require((file = fopen(buf_text(&path), "w")) != NULL);
	require(fputs(TOKEN, file) >= 0 && fclose(file) == 0);
	buf_free(&path);
}

static bool
stays_in_the_environment(const char *name)
{
	(void)name;
	return false;
}

void
set_up_sources(void)
{
	static const char *const variables[][2] = {
	    {"GETBASED_GATEWAY", SERVER},
	    {"GETBASED_TOKEN", TOKEN},
	    {"GETBASED_AGENT_CONTEXT_KEY", CONTEXT_KEY_PREFIX CONTEXT_KEY},
	    {"GETBASED_NO_ENV_FILE", "1"},
	    {"LENS_MCP_ACTIVITY_LOG", "off"},
	    {"LENS_URL", SERVER},
	    {"LENS_API_KEY_FILE", "~/lens-key"},
	    {"URSALOCK_URL", SERVER},
	    {"URSALOCK_API_KEY", "ulk_" TOKEN},
	    {"URSALOCK_VAULT_UID", FUZZ_UID},
	    {"URSALOCK_ENCRYPTION_KEY", URSALOCK_KEY "="},
	    {"URSALOCK_HMAC_KEY", URSALOCK_KEY "="},
	    {"URSALOCK_COLLECTIONS", "notes,labs"},
	    {"URSALOCK_ALLOW_WRITE", "1"},
	    {"VAULT1984_URL", SERVER},
	    {"GETBASED_SECRET_FUZZ", FUZZ_SERVICE_SECRET},
	};

	for (size_t i = 0; i < COUNT_OF(variables); i++)
		require(setenv(variables[i][0], variables[i][1], 1) == 0);
	set_vault1984_credential();
	write_lens_key();
	environment_capture(stays_in_the_environment);
	usual = runner_open();
}

const struct runner *
usual_runner(void)
{
	return &usual;
}

static void
require_sound_answer(const struct call *call, int r)
{
	cJSON *root = NULL;
	struct error ignored;
	size_t page_bytes;

	require(page_load_size(&page_bytes, call->settings, &ignored) == 0);
	require(call->text.len <= page_bytes && utf8_valid(buf_span(&call->text)));
	require_no_secret(buf_span(&call->text));
	if (call->reported != ERR_NONE) {
		require(r != 0 && span_starts(buf_span(&call->text), "HTTP "));
	} else if (r != 0) {
		require(call->error.kind != ERR_NONE && call->error.kind != ERR_INTERNAL);
		require(call->error.kind != ERR_NOT_CONFIGURED);
		require(span_starts(buf_span(&call->text), "Error: ") && call->structured.len == 0);
	} else if (call->tool->output_schema != NULL) {
		require(json_parse(buf_span(&call->structured), JSON_LENIENT, &root) == JSON_OK);
		require(cJSON_IsObject(root));
	}
	json_free(root);
}

int
run_tool(struct call *call, const struct runner *runner, const char *name, const char *arguments)
{
	const struct tool *tool = sources_find_tool(all_sources, runner->settings, name);
	cJSON *root;
	int r;

	require(tool != NULL && json_parse(span_of(arguments), JSON_LENIENT, &root) == JSON_OK);
	replies_sent = 0;
	*call = call_on(runner);
	r = call_run(call, tool, root);
	require_sound_answer(call, r);
	json_free(root);
	return r;
}

int
add_answer(struct buf *out, const char *name, const char *arguments)
{
	struct call call;
	int r = run_tool(&call, &usual, name, arguments);

	buf_add_buf(out, &call.text);
	return r;
}
