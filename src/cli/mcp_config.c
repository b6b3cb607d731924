/* The command mcp-config: prints the entry that connect would write. */
#include "commands.h"
#include "connect_flags.h"
#include "getbased/base/os/process.h"
#include "getbased/base/print.h"

static int
print_config(const struct invocation *invocation)
{
	struct connect_request request = {0};
	struct connect_report report = {0};
	struct strings files = {0};
	struct buf snippet = {0};
	int status, r;

	if ((status = read_entry_options(&request, invocation)) != EXIT_DONE ||
	    (status = read_request(&request, invocation)) != EXIT_DONE ||
	    (request.client == NULL &&
	        (status = read_client(&request, invocation, NULL)) != EXIT_DONE))
		return status;
	request.no_verify = true;
	r = connect_describe(&request, &report, &snippet, &files);
	/* Only the snippet goes to stdout. */
	for (size_t i = 0; i < report.lines.count; i++)
		report.lines.items[i].level = FINDING_WARNING;
	if ((status = print_report(&report, r, invocation)) != EXIT_DONE)
		return status;
	for (size_t i = 0; i < files.count; i++)
		print_format(FD_ERR, "Merge this into %s\n", files.items[i]);
	return print_result(&snippet);
}

const struct command mcp_config_command = {
    .name = "mcp-config",
    .operands = "CLIENT",
    .summary = "Print the entry for a client's config, to merge by hand",
    .details = "It holds no secret: the server reads those from the env file.",
    .max_operands = CLIENT_NAME_MAX_WORDS,
    .options = {EVERYDAY_ENTRY_OPTIONS, RARE_ENTRY_OPTIONS,
        {"from-windows", NULL, "For a client on Windows, with this program in WSL"}},
    .first_rare_option = OPTION_DENY_SECTIONS,
    .run = print_config,
};
