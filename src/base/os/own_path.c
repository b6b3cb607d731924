#include "getbased/base/os/own_path.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "getbased/base/os/platform.h"

int
own_path(struct buf *path, struct error *err)
{
	char real[PATH_MAX], target[PATH_MAX];
	struct span folders = span_of(getenv("PATH")), folder;
	bool on_path = false;

	if (!platform_find_executable(real))
		return fail(err, ERR_FILE,
		    "This program cannot find its own file. Install it again, "
		    "and check that /proc is mounted.");
	/* A package manager's link in PATH outlasts an upgrade; the folder behind it does not. */
	while (!on_path && span_next(&folders, ':', &folder)) {
		span_chop(&folder, "/");
		buf_printf(path, "%.*s%s", SPAN_ARGS(folder), strrchr(real, '/'));
		on_path = span_starts(folder, "/") && realpath(buf_text(path), target) != NULL &&
		    strcmp(target, real) == 0;
		if (!on_path)
			buf_truncate(path, 0);
	}
	if (!on_path)
		buf_add_text(path, real);
	return buf_check(path, err);
}
