/* The writers' lock, as flock on the folder itself, which leaves no file behind. */
#include "lock.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <sys/file.h>

#include "getbased/base/os/clock.h"
#include "getbased/base/os/file.h"

#define WAIT_MS 10000
#define PAUSE_MS 10

static _Thread_local struct {
	int depth;
	int folder; /* the descriptor that holds the lock, or -1 */
	sigset_t usual_signals;
} held = {.folder = -1};

static int
lock_folder(const char *path)
{
	struct buf folder = {0};
	int fd;

	buf_printf(&folder, "%.*s.", SPAN_ARGS(path_folder(span_of(path))));
	fd = open(buf_text(&folder), O_RDONLY | O_CLOEXEC);
	for (int waited = 0; fd >= 0 && flock(fd, LOCK_EX | LOCK_NB) != 0; waited += PAUSE_MS) {
		if (errno != EWOULDBLOCK || waited >= WAIT_MS) {
			fd_close(fd);
			return -1;
		}
		clock_sleep_ms(PAUSE_MS);
	}
	return fd;
}

bool
lock_begin(const char *path)
{
	sigset_t fatal;

	if (held.folder < 0)
		held.folder = lock_folder(path);
	if (held.depth++ == 0) {
		sigemptyset(&fatal);
		sigaddset(&fatal, SIGHUP);
		sigaddset(&fatal, SIGINT);
		sigaddset(&fatal, SIGQUIT);
		sigaddset(&fatal, SIGTERM);
		sigaddset(&fatal, SIGXFSZ);
		(void)pthread_sigmask(SIG_BLOCK, &fatal, &held.usual_signals);
	}
	return held.folder >= 0;
}

void
lock_end(void)
{
	if (--held.depth > 0)
		return;
	fd_close(held.folder);
	held.folder = -1;
	(void)pthread_sigmask(SIG_SETMASK, &held.usual_signals, NULL);
}
