/*
 * Preloaded, this acts just before a temporary file whose path holds INTERRUPT_AT takes its place.
 * It raises INTERRUPT_SIGNAL. Or, when the last comparison of that file begins, it renames
 * INTERRUPT_SAVE over the file once, as a client does that saves its config at that moment.
 */
#define _GNU_SOURCE /* NOLINT: for RTLD_NEXT */
#include <dlfcn.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/types.h>
#include <unistd.h>

#define COMPARED_BYTES 65536

int rename(const char *from, const char *to);
int fchmod(int fd, mode_t mode);

static bool has_written;

int
rename(const char *from, const char *to)
{
	int (*real)(const char *, const char *) = dlsym(RTLD_NEXT, "rename");
	const char *at = getenv("INTERRUPT_AT"), *number = getenv("INTERRUPT_SIGNAL");

	if (at != NULL && number != NULL && strstr(to, at) != NULL)
		(void)raise((int)strtol(number, NULL, 10));
	return real(from, to);
}

int
fchmod(int fd, mode_t mode)
{
	int (*real)(int, mode_t) = dlsym(RTLD_NEXT, "fchmod");

	has_written = true;
	return real(fd, mode);
}

ssize_t
read(int fd, void *bytes, size_t len) /* NOLINT: the C library has other names for these */
{
	ssize_t (*real)(int, void *, size_t) = dlsym(RTLD_NEXT, "read");
	const char *at = getenv("INTERRUPT_AT"), *save = getenv("INTERRUPT_SAVE");

	if (has_written && len == COMPARED_BYTES && at != NULL && save != NULL)
		(void)rename(save, at);
	return real(fd, bytes, len);
}
