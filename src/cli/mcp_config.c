#include "connect.h"

#include <unistd.h>

#include "getbased/base/os/process.h"
#include "getbased/base/print.h"
#include "getbased/cli/commands.h"

static int
print_config(const struct invocation *invocation)
{
	struct connection c = {.invocation = invocation};
	const char *name = invocation->operand_count > 0 ? invocation->operands[0] : NULL;
	int status;

	if ((status = connection_read_options(&c)) == EXIT_DONE &&
	    (status = connection_name_client(&c, name)) == EXIT_DONE) {
		for (size_t i = 0; i < c.files.count; i++)
			if (c.files.items[i].chosen)
				print_format(STDERR_FILENO, "Merge this into %s\n",
				    c.files.items[i].path.data);
		status = connection_print_snippet(&c, &(struct entry){0});
	}
	connection_free(&c);
	return status;
}

const struct command mcp_config_command = {
    .name = "mcp-config",
    .operands = "CLIENT",
    .summary = "Print the entry for a client's config, to merge by hand",
    .details = "It holds no secret: the server reads those from the env file.",
    .max_operands = 1,
    .options = {ENTRY_OPTIONS},
    .run = print_config,
};
