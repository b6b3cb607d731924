/* Finds this program's own file, and a link to it in PATH. */
#include "getbased/base/os/own_path.h"

#include <limits.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#ifdef __APPLE__
#include <mach-o/dyld.h>
#endif

/* The file that this program runs from, with no links in its path. */
static bool
find_own_file(char real[static PATH_MAX])
{
#ifdef __APPLE__
	char started_as[PATH_MAX];
	uint32_t size = sizeof(started_as);

	return _NSGetExecutablePath(started_as, &size) == 0 && realpath(started_as, real) != NULL;
#else
	return realpath("/proc/self/exe", real) != NULL;
#endif
}

int
own_file(struct buf *path, struct error *err)
{
	char real[PATH_MAX];

	if (!find_own_file(real))
		return fail(err, ERR_FILE,
		    "This program cannot find its own file. Install it again, "
		    "and check that /proc is mounted.");
	buf_add_text(path, real);
	return 0;
}

/* A package manager's link in PATH outlasts an upgrade; the folder behind it does not. */
int
own_path(struct buf *path, struct error *err)
{
	struct span folders = span_of(getenv("PATH")), folder;
	char target[PATH_MAX];

	if (own_file(path, err) != 0)
		return -1;
	while (span_next(&folders, ':', &folder)) {
		struct buf link = {0};

		span_chop(&folder, "/");
		buf_printf(&link, "%.*s%s", SPAN_ARGS(folder), strrchr(path->data, '/'));
		if (span_starts(folder, "/") && realpath(link.data, target) != NULL &&
		    strcmp(target, path->data) == 0) {
			*path = link;
			break;
		}
	}
	return 0;
}
