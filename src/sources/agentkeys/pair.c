/* `getbased-mcp pair`: makes the key, shows the owner a code, and waits for the claim. */
#include <string.h>

#include "client.h"
#include "getbased/base/json/write.h"
#include "getbased/base/net/url.h"
#include "getbased/base/os/clock.h"
#include "getbased/base/os/path.h"
#include "getbased/base/os/process.h"
#include "getbased/base/print.h"

#define WAIT_SECONDS 600 /* as long as a request lasts */
#define LONGEST_WAIT_SECONDS 86400
#define POLL_MS 2000
#define CODE_MAX_BYTES 128

static int
take_url(struct buf *url, const struct invocation *invocation, const char *flag, const char *name,
    struct call *call)
{
	const char *given = option_value(invocation, flag + strlen("--"));

	if (given != NULL)
		return url_add_base(url, given, flag, &call->error);
	return url_add_base(url, settings_get(call->settings, name), name, &call->error);
}

/* Any broker that sees the device's proof could pass for the device at the first. */
static int
check_same_broker(struct agentkeys *agent)
{
	const char *stored = settings_get(agent->call->settings, AGENTKEYS_BROKER_URL);
	struct buf url = {0};
	bool other = stored != NULL &&
	    url_add_base(&url, stored, AGENTKEYS_BROKER_URL, &agent->call->error) == 0 &&
	    !span_equal(buf_span(&url), buf_span(&agent->broker_url));

	if (!other)
		return 0;
	return fail(&agent->call->error, ERR_REFUSED,
	    "This device is paired through another broker, and one key must not be shown to two. "
	    "Remove " AGENTKEYS_BROKER_URL
	    " from the env file and move the key file away; keep the key "
	    "only if the same broker has a new address. Then pair again.");
}

/* Keeps the request's id, which is a secret, and shows the code. */
static int
request_pairing(struct agentkeys *agent, struct buf *request_id)
{
	struct error *err = &agent->call->error;
	struct buf text = {0};
	struct span code, id;

	agentkeys_begin_proof(agent);
	if (agentkeys_post(agent, ROUTE_PAIR) != 0)
		return -1;
	code = span_of(json_get_string(agent->json, "pairing_code"));
	id = span_of(json_get_string(agent->json, "request_id"));
	if (id.len == 0 || !span_is_word(code, "-_", CODE_MAX_BYTES) || span_equal(code, id))
		return agentkeys_fail_broker(agent, "lacks a well-formed pairing code or request");
	if (!agentkeys_id_is(agent->json, "device_key_hash", agent->device.hash))
		return agentkeys_fail_broker(agent, "is for another device");
	buf_add_span(request_id, id);

	buf_printf(&text,
	    "Give this code or link to the owner alone: whoever has it can claim this device.\n\n"
	    "  Code:         %.*s\n  Link:         agentkeys-pair://claim?code=%.*s&broker=",
	    SPAN_ARGS(code), SPAN_ARGS(code));
	url_add_escaped(&text, buf_span(&agent->broker_url));
	buf_printf(&text,
	    "\n  Device hash:  %s\n\nThe owner's app must show the same hash. Waiting for the "
	    "claim...\n",
	    agent->device.hash);
	if (print_span(FD_OUT, buf_span(&text)) != 0)
		return fail(
		    err, ERR_FILE, "The code could not be written. Check where the output goes.");
	return 0;
}

static bool
is_retryable(enum error_kind kind)
{
	return kind == ERR_NETWORK || kind == ERR_TIMEOUT || kind == ERR_SERVER ||
	    kind == ERR_RATE_LIMITED;
}

/* No poll follows the claim, since each such may start a cloud sandbox. */
static int
await_claim(struct agentkeys *agent, struct span request_id, long long seconds)
{
	int64_t deadline = clock_monotonic_ms() + seconds * 1000, left;
	struct error *err = &agent->call->error;

	for (;;) {
		agentkeys_begin_proof(agent);
		json_put_span(&agent->request, "request_id", request_id);
		if (agentkeys_post(agent, ROUTE_POLL) != 0) {
			if (!is_retryable(err->kind))
				return -1;
		} else if (json_string_is(agent->json, "status", "pending")) {
			error_format(err, ERR_TIMEOUT,
			    "Nobody claimed this device in time, so no setting was stored. Run "
			    "this again for a new code.");
		} else if (json_string_is(agent->json, "status", "claimed") &&
		    agentkeys_read_id(
		        agent->owner, json_get_string(agent->json, "operator_omni"))) {
			return 0;
		} else {
			return agentkeys_fail_broker(
			    agent, "is neither pending nor an owner's claim");
		}
		if ((left = deadline - clock_monotonic_ms()) <= 0)
			return -1;
		clock_sleep_ms(left < POLL_MS ? (int)left : POLL_MS);
	}
}

/* Finds the owner, and whether the owner has approved the device as well as claimed it. */
static int
find_owner(struct agentkeys *agent, long long seconds, char owner[static ID_SIZE], bool *approved)
{
	struct buf request_id = {0};
	bool is_new;

	if (agentkeys_device_create(agent->call->settings, &is_new, &agent->call->error) != 0 ||
	    (!is_new && check_same_broker(agent) != 0) ||
	    agentkeys_device_load(&agent->device, agent->call->settings, &agent->call->error) != 0)
		return -1;
	if ((*approved = !is_new && agentkeys_resolve(agent) == 0)) {
		memcpy(owner, agent->owner, ID_SIZE);
		return 0;
	}
	if (!is_new && (agent->reply.status / 100 != 4 || is_retryable(agent->call->error.kind)))
		return -1;
	if (request_pairing(agent, &request_id) != 0 ||
	    await_claim(agent, buf_span(&request_id), seconds) != 0)
		return -1;
	memcpy(owner, agent->owner, ID_SIZE);
	if ((*approved = agentkeys_resolve(agent) == 0) && strcmp(agent->owner, owner) != 0)
		return agentkeys_fail_broker(agent, "names another owner than the claim did");
	return 0;
}

/* A client has none of this shell's variables, so a key file that one names is stored too. */
static int
store(const struct agentkeys *agent, const struct program *program, const char *owner)
{
	struct call *call = agent->call;
	const char *key_file = settings_get(call->settings, AGENTKEYS_KEY_FILE);
	const char *before = settings_get(call->settings, AGENTKEYS_OPERATOR);
	struct strings changes = {0};
	char earlier[ID_SIZE];

	if (key_file != NULL && strpbrk(key_file, "\r\n") != NULL)
		return fail(&call->error, ERR_SETTING,
		    AGENTKEYS_KEY_FILE " has a line end inside. Correct it.");
	if (agentkeys_read_id(earlier, before) && strcmp(earlier, owner) != 0)
		print_warning("The owner is not the one that was stored. Compare the id with the "
		              "owner's app.");
	variables_set(&changes, AGENTKEYS_BROKER_URL, buf_text(&agent->broker_url));
	variables_set(&changes, AGENTKEYS_WORKER_URL, buf_text(&agent->worker_url));
	variables_set(&changes, AGENTKEYS_OPERATOR, owner);
	if (key_file != NULL)
		variables_set(&changes, AGENTKEYS_KEY_FILE, key_file);
	return program->store_settings(&changes, &call->error);
}

static int
pair(struct agentkeys *agent, const struct invocation *invocation, long long seconds)
{
	struct call *call = agent->call;
	char owner[ID_SIZE];
	bool approved;

	if (path_check_home(&call->error) != 0 ||
	    settings_refresh(call->settings, &call->error) != 0)
		return print_failure(&call->error);
	if ((option_value(invocation, "broker") == NULL &&
	        settings_get(call->settings, AGENTKEYS_BROKER_URL) == NULL) ||
	    (option_value(invocation, "memory") == NULL &&
	        settings_get(call->settings, AGENTKEYS_WORKER_URL) == NULL))
		return usage_error(
		    invocation, "pair needs --broker URL and --memory URL. The owner has both.");
	if (take_url(&agent->broker_url, invocation, "--broker", AGENTKEYS_BROKER_URL, call) != 0 ||
	    take_url(&agent->worker_url, invocation, "--memory", AGENTKEYS_WORKER_URL, call) != 0 ||
	    find_owner(agent, seconds, owner, &approved) != 0 ||
	    store(agent, invocation->program, owner) != 0)
		return print_failure(&call->error);
	(void)print_format(FD_OUT,
	    "Paired with owner %s\n%s"
	    "Next: getbased-mcp connect CLIENT --source agentkeys\n"
	    "This is experimental, and AgentKeys memory is not end-to-end encrypted.\n",
	    owner,
	    approved ? ""
	             : "The broker gives no session yet: the owner must still approve this device "
	               "in the app.\n");
	return EXIT_DONE;
}

int
agentkeys_pair(const struct invocation *invocation)
{
	const char *wait = option_value(invocation, "wait");
	long long seconds = WAIT_SECONDS;
	struct call call = {0};
	struct agentkeys agent = {.call = &call};
	struct runner runner;
	int code;

	if (wait != NULL &&
	    (!span_to_integer(span_of(wait), &seconds) || seconds < 0 ||
	        seconds > LONGEST_WAIT_SECONDS))
		return usage_error(invocation, "--wait takes a number of seconds, from 0 to %d.",
		    LONGEST_WAIT_SECONDS);
	runner = runner_open();
	call = call_on(&runner);
	code = pair(&agent, invocation, seconds);
	agentkeys_close(&agent);
	runner_close(&runner);
	return code;
}
