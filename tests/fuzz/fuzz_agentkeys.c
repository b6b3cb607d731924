/*
 * Input: the replies to resolve, to the cap request and of the worker. $ID stands for the owner's
 * and the agent's id, $DEVICE for the device's hash, and $MEMORY for a fourth part in base64.
 */
#include "fuzz.h"
#include "getbased/base/os/file.h"
#include "getbased/base/text/base64.h"
#include "sources/agentkeys/source.h"

#define SERVER "https://server.invalid"
#define ID FUZZ_UID FUZZ_UID
#define KEY "0000000000000000000000000000000000000000000000000000000000000001"
#define SESSION "200 {\"session_jwt\":\"a\",\"operator_omni\":\"" ID "\",\"actor_omni\":\"" ID "\"}"

static struct runner runner;
static struct buf device_hash;

static void
set_up(void)
{
	static const char *const variables[][2] = {
	    {AGENTKEYS_BROKER_URL, SERVER},
	    {AGENTKEYS_WORKER_URL, SERVER},
	    {AGENTKEYS_OPERATOR, ID},
	    {AGENTKEYS_KEY_FILE, "~/device.key"},
	    {AGENTKEYS_ALLOW_WRITE, "1"},
	};
	struct buf path = {0};
	struct call call;
	struct span hash;

	runner = runner_open();
	for (size_t i = 0; i < COUNT_OF(variables); i++)
		settings_override(runner.settings, variables[i][0], variables[i][1]);
	buf_printf(&path, "%s/device.key", fuzz_home());
	require(file_append(buf_text(&path), SPAN("0x" KEY), BUF_MAX, buf_text(&path)) == 0);
	buf_free(&path);

	serve_replies(SPAN(SESSION));
	require(run_tool(&call, &runner, "agentkeys_whoami", "{}") == 0);
	hash = span_from(buf_span(&call.text), span_find(buf_span(&call.text), SPAN("hash: ")));
	require(span_skip(&hash, "hash: "));
	buf_add_span(&device_hash, take_line(&hash));
	mem_lasting(device_hash.data);
}

/* No answer may come without a cap for this namespace, and none may hold the key. */
static void
try_tool(const char *name, const char *arguments)
{
	struct call call;

	if (run_tool(&call, &runner, name, arguments) == 0)
		require(
		    contains(fuzz_input(), SPAN("\\u")) || contains(fuzz_input(), SPAN(":travel")));
	require(!contains(buf_span(&call.text), SPAN(KEY)) || contains(fuzz_input(), SPAN(KEY)));
}

void
fuzz_one(struct span input)
{
	struct buf memory = {0}, with_ids = {0}, with_device = {0}, replies = {0};
	struct span rest = input;

	if (agentkeys_tools[0] == NULL)
		return;
	if (runner.settings == NULL)
		set_up();
	for (int i = 0; i < 3; i++)
		(void)take_part(&rest);
	base64_encode(&memory, rest.data, rest.len, BASE64_STANDARD);
	add_replacing(&with_ids, input, "$ID", SPAN(ID));
	add_replacing(&with_device, buf_span(&with_ids), "$DEVICE", buf_span(&device_hash));
	add_replacing(&replies, buf_span(&with_device), "$MEMORY", buf_span(&memory));
	serve_replies(buf_span(&replies));

	try_tool("agentkeys_memory_get", "{\"namespace\":\"travel\"}");
	try_tool(
	    "agentkeys_memory_propose", "{\"namespace\":\"travel\",\"key\":\"k\",\"text\":\"t\"}");
	buf_free(&memory);
	buf_free(&with_ids);
	buf_free(&with_device);
	buf_free(&replies);
}
