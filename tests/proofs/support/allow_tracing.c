/* Preloaded, this lifts the ban on tracing, so that a test can read the server's memory. */
#include <stdarg.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

int
prctl(int option, ...)
{
	va_list rest;
	long value;

	va_start(rest, option);
	value = va_arg(rest, long);
	va_end(rest);
	return option == PR_SET_DUMPABLE ? 0 : (int)syscall(SYS_prctl, option, value, 0L, 0L, 0L);
}
