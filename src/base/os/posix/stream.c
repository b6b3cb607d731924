/* Reads, writes and waits on descriptors, through signals and short writes. */
#include "getbased/base/os/stream.h"

#include <errno.h>
#include <poll.h>
#include <sys/select.h>
#include <unistd.h>

#include "getbased/base/os/clock.h"
#include "native.h"

/* Whether a read or write that just failed is worth repeating; it waits until it may be. */
static bool
may_repeat(int fd, short events)
{
	if (errno != EAGAIN)
		return errno == EINTR;
	return poll(&(struct pollfd){.fd = fd, .events = events}, 1, -1) >= 0 || errno == EINTR;
}

ptrdiff_t
fd_read(int fd, void *bytes, size_t len)
{
	ssize_t got;

	do
		got = read(fd, bytes, len);
	while (got < 0 && may_repeat(fd, POLLIN));
	return got;
}

int
fd_write_all(int fd, struct span data)
{
	while (data.len > 0) {
		ssize_t written = write(fd, data.data, data.len);

		if (written >= 0)
			data = span_from(data, (size_t)written);
		else if (!may_repeat(fd, POLLOUT))
			return -1;
	}
	return 0;
}

/* On macOS, poll never reports that a named pipe's writer has closed it, and select does. */
static int
wait_readable(int fd, int ms)
{
	struct timeval timeout = {ms / 1000, ms % 1000 * 1000};
	fd_set readable;

	if (fd >= FD_SETSIZE)
		return poll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, ms);
	FD_ZERO(&readable);
	FD_SET(fd, &readable);
	return select(fd + 1, &readable, NULL, NULL, &timeout);
}

int
native_wait(int fd, int64_t deadline)
{
	int ready;

	do {
		int64_t left = deadline - clock_monotonic_ms();

		ready = wait_readable(fd, left > 0 ? (int)left : 0);
	} while (ready < 0 && errno == EINTR);
	return ready;
}

bool
fd_is_terminal(int fd)
{
	return isatty(fd) != 0;
}

bool
fd_reader_is_gone(int fd)
{
	struct pollfd state = {.fd = fd, .events = POLLOUT};

	return poll(&state, 1, 0) > 0 && (state.revents & (POLLERR | POLLHUP)) != 0;
}

void
fd_close(int fd)
{
	if (fd >= 0)
		close(fd);
}
