/* The rows of the AgentKeys source and of its two commands, in every build. */
#include "source.h"

static const struct source_setting settings[] = {
    {.name = AGENTKEYS_BROKER_URL, .required = true, .managed = true},
    {.name = AGENTKEYS_WORKER_URL, .required = true, .managed = true},
    {.name = AGENTKEYS_OPERATOR, .required = true, .managed = true},
    {.name = AGENTKEYS_KEY_FILE},
    {.name = AGENTKEYS_NAMESPACES, .limit = LIMIT_ALLOW_LIST, .noun = "namespaces"},
    {.name = AGENTKEYS_ALLOW_WRITE},
    {0},
};

const struct source agentkeys_source = {
    .name = "agentkeys",
    .settings = settings,
    .set_up_by = "getbased-mcp pair",
    .tools = agentkeys_tools,
    .verify = agentkeys_verify,
};

const struct command agentkeys_pair_command = {
    .name = "pair",
    .summary = "Pair this device with an AgentKeys owner (experimental)",
    .details = "AgentKeys memory is not end-to-end encrypted: whoever runs the memory worker can\n"
               "read and forge it. No real broker has been tried.",
    .options = {{"broker", "URL", "The broker's address, unless it is stored"},
        {"memory", "URL", "The memory worker's address, unless it is stored"},
        {"wait", "SECONDS", "How long to wait for the owner (600)"}},
    .run = agentkeys_pair,
};

/* A check that is mistyped must block as well. Only the other two hooks are sure to be no check. */
static bool
block_on_usage_error(const struct invocation *invocation, const char *message)
{
	for (char **word = invocation->operands; *word != NULL; word++) {
		if (span_is(span_of(*word), "check"))
			break;
		if (span_is(span_of(*word), "memory") || span_is(span_of(*word), "audit"))
			return false;
	}
	(void)agentkeys_hook_block(message);
	return true;
}

const struct command agentkeys_hook_command = {
    .name = "hook",
    .operands = "check|memory|audit",
    .summary = "Run as a client's hook, for AgentKeys (experimental)",
    .details = "Each reads the client's event, as JSON, on stdin.\n"
               "  check   Blocks, with exit code 2, unless the owner still allows this device\n"
               "  memory  Gives the client the owner's memory, which is not end-to-end encrypted\n"
               "  audit   Adds the name of the client's tool to the activity log",
    .min_operands = 1,
    .max_operands = 1,
    .options = {{"namespace", "NAME", "For check: also require the grant to read this"},
        {"namespaces", "A,B", "For memory: what to read"}},
    .run = agentkeys_hook,
    .report_usage_error = block_on_usage_error,
};
