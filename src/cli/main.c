#include "commands.h"
#include "getbased/base/os/process.h"
#include "getbased/base/print.h"
#include "sources.h"

int
main(int argc, char **argv)
{
	struct error err;

	if (process_start(&err) != 0 || sources_start(&err) != 0)
		return print_failure(&err);
	return program_run(&getbased_mcp_program, argc, argv);
}
