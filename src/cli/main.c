/* The start of getbased-mcp. The whole command is one memory scope. */
#include "commands.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/process.h"
#include "getbased/base/print.h"
#include "sources.h"

int
main(int argc, char **argv)
{
	struct mem_scope memory = {0};
	struct error err;
	int code;

	mem_enter(&memory);
	if (process_start(&err) != 0) {
		code = print_failure(&err);
	} else {
		sources_start();
		code = program_run(&getbased_mcp_program, argc, argv);
	}
	mem_release(&memory);
	return code;
}
