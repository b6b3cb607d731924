#include "getbased/base/environment.h"
#include "getbased/base/print.h"
#include "getbased/base/process.h"
#include "getbased/cli/commands.h"
#include "getbased/cli/sources.h"

int
main(int argc, char **argv)
{
	struct error err;

	if (process_start(&err) != 0 || environment_capture(is_secret_setting, &err) != 0)
		return print_failure(&err);
	return program_run(&getbased_mcp_program, argc, argv);
}
