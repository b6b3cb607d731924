#define _GNU_SOURCE /* O_PATH */

#include "getbased/base/os/platform.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifdef HAVE_DYLD
#include <mach-o/dyld.h>
#endif
#ifdef HAVE_LANDLOCK
#include <linux/landlock.h>
#include <sys/syscall.h>
#endif
#ifdef HAVE_MALLOPT
#include <malloc.h>
#endif
#ifdef HAVE_PRCTL
#include <sys/prctl.h>
#endif
#ifdef HAVE_PT_DENY_ATTACH
#include <sys/ptrace.h>
#endif

#define KEPT_HEAP_BYTES (4 << 20)

/* An assembler instruction, repeated with each number in place of \n. */
#define FOR_0_TO_15(line) ".irp n,0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15\n" line "\n.endr\n"
#define FOR_16_TO_31(line) \
	".irp n,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31\n" line "\n.endr\n"

int
platform_forbid_tracing(struct error *err)
{
	int r = 0;

#if defined(HAVE_PRCTL)
	r = prctl(PR_SET_DUMPABLE, 0L, 0L, 0L, 0L);
#elif defined(HAVE_PT_DENY_ATTACH)
	r = ptrace(PT_DENY_ATTACH, 0, NULL, 0);
#endif
	if (r != 0)
		return fail(err, ERR_INTERNAL,
		    "Other programs could not be kept from reading this one's memory (%s). Check "
		    "the limits of the sandbox or container that it runs in.",
		    strerror(errno));
	return 0;
}

void
platform_tune_heap(void)
{
#ifdef HAVE_MALLOPT
	/* Only speed depends on these. */
	(void)mallopt(M_MMAP_THRESHOLD, KEPT_HEAP_BYTES);
	(void)mallopt(M_TRIM_THRESHOLD, KEPT_HEAP_BYTES);
#endif
}

static void
zero_vector_registers(void)
{
#if defined(__x86_64__)
	if (__builtin_cpu_supports("avx512f"))
		__asm__ volatile(FOR_16_TO_31("vpxord %zmm\\n, %zmm\\n, %zmm\\n"));
	if (__builtin_cpu_supports("avx"))
		__asm__ volatile("vzeroall");
	else
		__asm__ volatile(FOR_0_TO_15("pxor %xmm\\n, %xmm\\n"));
#elif defined(__aarch64__)
	/* Callers own the lower halves of v8 to v15, so the compiler is told to put those back. */
	__asm__ volatile(FOR_0_TO_15("movi v\\n\\().16b, #0") FOR_16_TO_31("movi v\\n\\().16b, #0")
	                 :
	                 :
	                 : "v8", "v9", "v10", "v11", "v12", "v13", "v14", "v15");
#endif
}

void
platform_wipe_registers(void)
{
	/* Across a call that it cannot see into, the compiler keeps nothing in those registers. */
	void (*volatile unseen)(void) = zero_vector_registers;

	unseen();
}

bool
platform_find_executable(char real[static PATH_MAX])
{
#ifdef HAVE_DYLD
	char started_as[PATH_MAX];
	uint32_t size = sizeof(started_as);

	return _NSGetExecutablePath(started_as, &size) == 0 && realpath(started_as, real) != NULL;
#else
	return realpath("/proc/self/exe", real) != NULL;
#endif
}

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
platform_can_confine(void)
{
	return landlock_version() >= 1;
}

int
platform_confine(const char *writable_folder, struct error *err)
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
platform_can_confine(void)
{
	return false;
}

int
platform_confine(const char *writable_folder, struct error *err)
{
	(void)writable_folder;
	(void)err;
	return 0;
}

#endif
