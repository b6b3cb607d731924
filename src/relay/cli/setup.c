/* `setup`: prints the payload that the app would put in its setup command. */
#include "commands.h"
#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/clock.h"
#include "getbased/base/text/base64.h"
#include "relay/owner/secrets.h"

#define CLIENT_NAME_MAX 20

static int
setup(struct job *job, struct error *err)
{
	struct buf gateway = {0}, key_text = {0}, json = {0};
	struct context_key key;
	const char *token;

	if (secrets_gateway(job->settings, &gateway, err) != 0 ||
	    secrets_require(job->settings, SETTING_TOKEN, &token, err) != 0 ||
	    secrets_context_key(job->settings, &key, err) != 0)
		return -1;
	buf_add_text(&key_text, CONTEXT_KEY_PREFIX);
	base64_encode(&key_text, key.bytes, sizeof(key.bytes), BASE64_URL);
	json_begin_object(&json, NULL);
	json_put_integer(&json, "version", 1);
	json_put_string(&json, "token", token);
	json_put_span(&json, "contextKey", buf_span(&key_text));
	json_put_span(&json, "gateway", buf_span(&gateway));
	json_put_string(&json, "client", job->invocation->operands[0]);
	json_put_time(&json, "createdAt", clock_unix_ms());
	json_end_object(&json);
	buf_add_text(&job->out, "gbsetup_v1_");
	base64_encode(&job->out, json.data, json.len, BASE64_URL);
	buf_add_char(&job->out, '\n');
	mem_wipe(&key, sizeof(key));
	return 0;
}

static int
run(const struct invocation *invocation)
{
	if (!span_is_word(span_of(invocation->operands[0]), "-", CLIENT_NAME_MAX))
		return usage_error(
		    invocation, "Name a client, such as claude-code, codex or cursor.");
	return job_run(invocation, setup);
}

const struct command setup_command = {
    .name = "setup",
    .operands = "CLIENT",
    .summary = "Print a setup payload for getbased-mcp connect",
    .details =
        "It needs GETBASED_GATEWAY, GETBASED_TOKEN and GETBASED_AGENT_CONTEXT_KEY. The payload\n"
        "lets its holder read the data, so pass it on in a pipe:\n"
        "  getbased-relay setup --secrets FILE cursor | getbased-mcp connect --setup -",
    .min_operands = 1,
    .max_operands = 1,
    .options = {SECRETS_OPTION},
    .run = run,
};
