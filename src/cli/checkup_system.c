#include <errno.h>
#include <libgen.h>
#include <sys/stat.h>
#include <unistd.h>

#include "getbased/base/mem.h"
#include "getbased/base/os/platform.h"
#include "getbased/cli/checkup.h"
#include "getbased/mcp/activity.h"

/* Whether it is a file that may be written, or could be made. Nothing is made to find out. */
static bool
can_write(const char *path)
{
	char *copy = mem_strdup(path), *nearest = copy;
	bool is_the_file = true, writable;
	struct stat info;
	int r = -1;

	for (; nearest != NULL && (r = stat(nearest, &info)) != 0 && errno == ENOENT &&
	     !span_is(span_of(nearest), ".");
	     nearest = dirname(nearest))
		is_the_file = false;
	writable = r == 0 && (is_the_file ? S_ISREG(info.st_mode) : S_ISDIR(info.st_mode)) &&
	    access(nearest, W_OK) == 0;
	mem_free(copy);
	return writable;
}

void
checkup_system(struct findings *findings, const struct settings *settings)
{
	struct buf path = {0};
	struct error err;

	findings_add(findings, FINDING_OK, "sandbox", "%s",
	    platform_can_confine()
	        ? "Landlock is available: the server can run no program and write only its log"
	        : "Landlock is not available on this system, so the server runs without it");
	if (activity_path(&path, settings, &err) != 0)
		findings_add(findings, FINDING_WARNING, "log", "%s", err.message);
	else if (path.len == 0)
		findings_add(findings, FINDING_OK, "log", "turned off by LENS_MCP_ACTIVITY_LOG");
	else if (!can_write(path.data))
		findings_add(findings, FINDING_WARNING, "log",
		    "%s cannot be written, so calls are not recorded. "
		    "Check its owner and permissions.",
		    path.data);
	else
		findings_add(findings, FINDING_OK, "log", "calls are recorded in %s", path.data);
	buf_free(&path);
}
