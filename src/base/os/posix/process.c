/* Hardens the process, and takes variables from its environment. */
#include "getbased/base/os/process.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif
#if defined(__linux__)
#include <sys/prctl.h>
#elif defined(__APPLE__)
#include <sys/ptrace.h>
#endif

#include "getbased/base/mem.h"
#include "native.h"

#define KEPT_HEAP_BYTES (4 << 20)

extern char **environ;

/* Keeps the user's other processes from tracing this one or reading its memory. */
static int
forbid_tracing(void)
{
#if defined(__linux__)
	return prctl(PR_SET_DUMPABLE, 0L, 0L, 0L, 0L);
#elif defined(__APPLE__)
	return ptrace(PT_DENY_ATTACH, 0, NULL, 0);
#else
	return 0;
#endif
}

int
native_start(void)
{
	/* Or a file or socket could become descriptor 1 and receive what is meant for the client.
	 */
	for (int fd = FD_IN; fd <= FD_ERR; fd++)
		if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDWR) != fd)
			return -1;
	if (setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0}) != 0 || unsetenv("SSLKEYLOGFILE") != 0)
		return -1;
	/* A closed pipe, or a file at its size limit, is then a failed write like any other. */
	if (signal(SIGPIPE, SIG_IGN) == SIG_ERR || signal(SIGXFSZ, SIG_IGN) == SIG_ERR)
		return -1;
#ifdef __GLIBC__
	/* Freed memory stays at hand: page faults would cost more than a call's own work. */
	(void)mallopt(M_MMAP_THRESHOLD, KEPT_HEAP_BYTES);
	(void)mallopt(M_TRIM_THRESHOLD, KEPT_HEAP_BYTES);
#endif
	return forbid_tracing();
}

void
process_take_variables(bool (*take)(const char *entry, void *context), void *context)
{
	size_t kept = 0;

	if (environ == NULL)
		return;
	for (char **entry = environ; *entry != NULL; entry++) {
		if (take(*entry, context))
			mem_wipe(*entry, strlen(*entry));
		else
			environ[kept++] = *entry;
	}
	environ[kept] = NULL;
}
