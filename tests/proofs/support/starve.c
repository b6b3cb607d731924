/*
 * Linked into a copy of getbased-mcp, to make one allocation fail. The file that COUNTDOWN_FILE
 * names holds a 32-bit number, shared with the test: the allocation that takes it to zero fails.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

void *__real_malloc(size_t size);
void *__wrap_malloc(size_t size);
void *__real_sodium_malloc(size_t size);
void *__wrap_sodium_malloc(size_t size);

static _Atomic int32_t *countdown;

__attribute__((constructor)) static void
map_countdown(void)
{
	const char *path = getenv("COUNTDOWN_FILE");
	int fd = path != NULL ? open(path, O_RDWR) : -1;

	countdown = mmap(NULL, sizeof(*countdown), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (countdown == MAP_FAILED || close(fd) != 0)
		abort();
}

static bool
must_fail(void)
{
	if (atomic_fetch_sub(countdown, 1) != 1)
		return false;
	errno = ENOMEM;
	return true;
}

void *
__wrap_malloc(size_t size)
{
	return must_fail() ? NULL : __real_malloc(size);
}

void *
__wrap_sodium_malloc(size_t size)
{
	return must_fail() ? NULL : __real_sodium_malloc(size);
}
