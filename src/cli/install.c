/* The command install: copies this program to its lasting place. */
#include "commands.h"
#include "getbased/base/os/own_path.h"
#include "getbased/base/os/path.h"
#include "getbased/base/print.h"

static int
install(const struct invocation *invocation)
{
	struct buf path = {0};
	struct error err;

	(void)invocation;
	if (path_check_home(&err) != 0 || own_lasting_path(&path, "getbased-mcp", &err) != 0 ||
	    own_copy(path.data, &err) != 0)
		return print_failure(&err);
	buf_add_char(&path, '\n');
	return print_result(&path);
}

const struct command install_command = {
    .name = "install",
    .summary = "Copy this program to a lasting place, and print its path",
    .details = "connect does this by itself when it is run from a folder that may not last.",
    .run = install,
};
