#include "commands.h"
#include "connection.h"
#include "getbased/base/os/process.h"
#include "getbased/base/print.h"
#include "shell.h"

static int
print_config(const struct invocation *invocation)
{
	struct connection c = {0};
	struct buf snippet = {0}, files = {0};
	int status;

	if ((status = take_entry_options(&c, invocation)) == EXIT_DONE &&
	    (status = take_flags(&c, invocation)) == EXIT_DONE &&
	    (c.client != NULL || (status = take_client(&c, invocation, NULL)) == EXIT_DONE) &&
	    (status = print_report(&c, connection_describe(&c, &snippet, &files))) == EXIT_DONE) {
		for (struct span rest = buf_span(&files), file; span_next_line(&rest, &file);)
			print_format(FD_ERR, "Merge this into %.*s\n", SPAN_ARGS(file));
		status = print_result(&snippet);
	}
	buf_free(&snippet);
	buf_free(&files);
	connection_free(&c);
	return status;
}

const struct command mcp_config_command = {
    .name = "mcp-config",
    .operands = "CLIENT",
    .summary = "Print the entry for a client's config, to merge by hand",
    .details = "It holds no secret: the server reads those from the env file.",
    .max_operands = CLIENT_NAME_MAX_WORDS,
    .options = {{"from-windows", NULL, "For a client on Windows, with this program in WSL"},
        ENTRY_OPTIONS},
    .run = print_config,
};
