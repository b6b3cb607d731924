#include "source.h"

#include "getbased/base/json/write.h"
#include "getbased/base/print.h"

#define EXIT_BLOCK 2

static const struct source_setting settings[] = {
    {.name = AGENTKEYS_BROKER_URL, .required = true, .managed = true},
    {.name = AGENTKEYS_WORKER_URL, .required = true, .managed = true},
    {.name = AGENTKEYS_OPERATOR, .required = true, .managed = true},
    {.name = AGENTKEYS_KEY_FILE},
    {.name = AGENTKEYS_NAMESPACES, .limit = LIMIT_ALLOW_LIST},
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

int
agentkeys_hook_block(const char *reason)
{
	struct buf answer = {0};

	json_begin_object(&answer, NULL);
	json_put_string(&answer, "decision", "block");
	json_put_string(&answer, "reason", reason);
	buf_add_text(&answer, "}\n");
	/* If the client has stopped reading, the exit code still speaks. */
	(void)print_format(FD_ERR, "%s\n", reason);
	if (!answer.failed)
		(void)fd_write_all(FD_OUT, buf_span(&answer));
	buf_free(&answer);
	return EXIT_BLOCK;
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
};
