/* The home folder, the clocks and other facts about a POSIX machine. */
#include "getbased/base/os/system.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <pwd.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "getbased/base/os/clock.h"
#include "native.h"

#ifdef __APPLE__
const char system_name[] = "macos";
#else
const char system_name[] = "linux";
#endif
const char system_program_suffix[] = "";
const char native_separator = '/';

bool
system_runs_process(struct span host, long long id)
{
	struct utsname machine;

	return uname(&machine) >= 0 && span_is(host, machine.nodename) && id > 0 && id <= INT_MAX &&
	    (kill((pid_t)id, 0) == 0 || errno == EPERM);
}

bool
native_home(struct buf *out)
{
	const char *home = getenv("HOME");
	struct passwd entry, *found = NULL;
	char strings[4096];

	if (home == NULL || home[0] != '/') {
		if (getpwuid_r(getuid(), &entry, strings, sizeof(strings), &found) != 0 ||
		    found == NULL)
			return false;
		home = found->pw_dir;
	}
	buf_add_text(out, home);
	return true;
}

static int64_t
read_clock(clockid_t clock)
{
	struct timespec now;

	if (clock_gettime(clock, &now) != 0)
		return 0;
	return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

int64_t
clock_unix_ms(void)
{
	return read_clock(CLOCK_REALTIME);
}

int64_t
clock_monotonic_ms(void)
{
	return read_clock(CLOCK_MONOTONIC);
}

void
clock_sleep_ms(int ms)
{
	(void)poll(NULL, 0, ms);
}

bool
clock_local_time(time_t when, struct tm *parts)
{
	tzset();
	return localtime_r(&when, parts) != NULL;
}

void
system_avoid_spaces(struct buf *path)
{
	(void)path;
}

bool
system_fetch_root(struct span chain)
{
	(void)chain;
	return false;
}
