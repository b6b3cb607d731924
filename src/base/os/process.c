#include "getbased/base/os/process.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "getbased/base/json/read.h"
#include "getbased/base/os/platform.h"

/* Or a file or socket could become descriptor 1 and receive what is meant for the client. */
static int
open_standard_descriptors(void)
{
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDWR) != fd)
			return -1;
	return 0;
}

int
process_start(struct error *err)
{
	if (open_standard_descriptors() != 0 ||
	    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0}) != 0 ||
	    signal(SIGPIPE, SIG_IGN) == SIG_ERR || unsetenv("SSLKEYLOGFILE") != 0 ||
	    sodium_init() < 0)
		return fail(err, ERR_INTERNAL,
		    "This process could not be made safe to hold a key (%s). Check the limits of "
		    "the sandbox or container that it runs in.",
		    strerror(errno));
	platform_tune_heap();
	json_init();
	return platform_forbid_tracing(err);
}
