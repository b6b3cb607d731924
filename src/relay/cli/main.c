/* getbased-relay's table of commands, and its start. */
#include <string.h>

#include "commands.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/process.h"
#include "getbased/base/print.h"
#include "getbased/base/settings/environment.h"

static const struct command *const commands[] = {&personal_command, &serve_command, &owner_command,
    &push_command, &revoke_command, &setup_command, &verify_command, NULL};

static const struct program program = {
    .name = "getbased-relay",
    .summary = "Holds encrypted getbased contexts for getbased-mcp, and cannot read them.",
    .commands = commands,
};

/* Every GETBASED_ variable, so that the getbased-mcp that `verify` starts inherits no key and no
 * scope. */
static bool
is_secret(const char *name)
{
	return span_starts(span_of(name), "GETBASED_") ||
	    strcmp(name, "CONTEXT_VERIFIER_TOKEN") == 0;
}

int
main(int argc, char **argv)
{
	struct mem_scope memory = {0};
	struct error err;
	int status;

	mem_enter(&memory);
	if (process_start(&err) != 0) {
		status = print_failure(&err);
	} else {
		environment_capture(is_secret);
		status = program_run(&program, argc, argv);
	}
	mem_release(&memory);
	return status;
}
