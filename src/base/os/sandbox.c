/* The Landlock sandbox of Linux, and a stand-in that does nothing for other systems. */
#define _GNU_SOURCE /* O_PATH */

#include "getbased/base/os/process.h"

#ifdef HAVE_LANDLOCK
#include <errno.h>
#include <fcntl.h>
#include <linux/landlock.h>
#include <stdint.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>
#endif

#if defined(HAVE_LANDLOCK) && defined(SYS_landlock_create_ruleset)

/* Newer than some systems' headers. */
#define ACCESS_REFER (UINT64_C(1) << 13)
#define ACCESS_TRUNCATE (UINT64_C(1) << 14)

#define ACCESS_LOG \
	(LANDLOCK_ACCESS_FS_WRITE_FILE | LANDLOCK_ACCESS_FS_MAKE_REG | \
	    LANDLOCK_ACCESS_FS_REMOVE_FILE | ACCESS_TRUNCATE)

static long
landlock_version(void)
{
	return syscall(SYS_landlock_create_ruleset, NULL, 0, LANDLOCK_CREATE_RULESET_VERSION);
}

static uint64_t
forbidden_access(long version)
{
	return LANDLOCK_ACCESS_FS_EXECUTE | LANDLOCK_ACCESS_FS_WRITE_FILE |
	    LANDLOCK_ACCESS_FS_REMOVE_DIR | LANDLOCK_ACCESS_FS_REMOVE_FILE |
	    LANDLOCK_ACCESS_FS_MAKE_CHAR | LANDLOCK_ACCESS_FS_MAKE_DIR |
	    LANDLOCK_ACCESS_FS_MAKE_REG | LANDLOCK_ACCESS_FS_MAKE_SOCK |
	    LANDLOCK_ACCESS_FS_MAKE_FIFO | LANDLOCK_ACCESS_FS_MAKE_BLOCK |
	    LANDLOCK_ACCESS_FS_MAKE_SYM | (version >= 2 ? ACCESS_REFER : 0) |
	    (version >= 3 ? ACCESS_TRUNCATE : 0);
}

/* A folder that cannot be opened cannot be written either, and needs no rule. */
static bool
allow_writing(int ruleset, const char *folder, uint64_t access)
{
	struct landlock_path_beneath_attr rule = {.allowed_access = access};
	bool added;

	if (folder == NULL || (rule.parent_fd = open(folder, O_PATH | O_DIRECTORY | O_CLOEXEC)) < 0)
		return true;
	added = syscall(SYS_landlock_add_rule, ruleset, LANDLOCK_RULE_PATH_BENEATH, &rule, 0) == 0;
	close(rule.parent_fd);
	return added;
}

bool
sandbox_available(void)
{
	return landlock_version() >= 1;
}

int
sandbox_enter(const char *writable_folder, struct error *err)
{
	long version = landlock_version();
	struct landlock_ruleset_attr rules = {.handled_access_fs = forbidden_access(version)};
	int ruleset, r = 0;

	if (version < 1)
		return 0;
	ruleset = (int)syscall(SYS_landlock_create_ruleset, &rules, sizeof(rules), 0);
	if (ruleset < 0 ||
	    !allow_writing(ruleset, writable_folder, ACCESS_LOG & rules.handled_access_fs) ||
	    prctl(PR_SET_NO_NEW_PRIVS, 1L, 0L, 0L, 0L) != 0 ||
	    syscall(SYS_landlock_restrict_self, ruleset, 0) != 0)
		r = fail(err, ERR_INTERNAL,
		    "The Landlock sandbox could not be entered (%s), "
		    "so the server runs without it.",
		    strerror(errno));
	if (ruleset >= 0)
		close(ruleset);
	return r;
}

#else

bool
sandbox_available(void)
{
	return false;
}

int
sandbox_enter(const char *writable_folder, struct error *err)
{
	(void)writable_folder;
	(void)err;
	return 0;
}

#endif
