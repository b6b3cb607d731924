/* The port of getbased-run, and the limit on its connections. */
#include "listener.h"

#include <fcntl.h>
#include <microhttpd.h>
#include <netinet/in.h>
#include <poll.h>
#include <pthread.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#include "getbased/base/mem.h"
#include "getbased/base/os/clock.h"
#include "getbased/base/os/stream.h"

/* Its own socket, a pipe, two servers, libcurl's two socket pairs and a file. */
#define FILES_PER_CONNECTION 10
#define FILES_OTHERWISE 16
#define PAUSE_AFTER_FAILURE_MS 10

static struct {
	int socket, stop_pipe[2];
	pthread_t thread;
	unsigned limit;

	pthread_mutex_t lock; /* guards the rest */
	pthread_cond_t changed;
	unsigned count;
	bool is_stopping;
} listener = {.lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};

/* macOS allows a process only 256 open files by default. */
static unsigned
connection_limit(void)
{
	struct rlimit files;

	if (getrlimit(RLIMIT_NOFILE, &files) != 0 ||
	    files.rlim_cur >= FILES_OTHERWISE + FILES_PER_CONNECTION * LISTENER_MAX_CONNECTIONS)
		return LISTENER_MAX_CONNECTIONS;
	if (files.rlim_cur < FILES_OTHERWISE + FILES_PER_CONNECTION)
		return 1;
	return (unsigned)(files.rlim_cur - FILES_OTHERWISE) / FILES_PER_CONNECTION;
}

static bool
close_on_exec(int fd)
{
	return fcntl(fd, F_SETFD, FD_CLOEXEC) == 0;
}

unsigned short
listener_open(void)
{
	struct sockaddr_in address = {
	    .sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
	socklen_t len = sizeof(address);
	int fd = listener.socket = socket(AF_INET, SOCK_STREAM, 0);

	listener.limit = connection_limit();
	if (fd < 0 || !close_on_exec(fd) || fcntl(fd, F_SETFL, O_NONBLOCK) != 0 ||
	    bind(fd, (struct sockaddr *)&address, len) != 0 || listen(fd, SOMAXCONN) != 0 ||
	    getsockname(fd, (struct sockaddr *)&address, &len) != 0 ||
	    pipe(listener.stop_pipe) != 0 || !close_on_exec(listener.stop_pipe[0]) ||
	    !close_on_exec(listener.stop_pipe[1]))
		return 0;
	return ntohs(address.sin_port);
}

/* Waits until there is room for one more connection, and counts it. False when it is time to end.
 */
static bool
reserve(void)
{
	bool is_reserved;

	pthread_mutex_lock(&listener.lock);
	while (listener.count == listener.limit && !listener.is_stopping)
		pthread_cond_wait(&listener.changed, &listener.lock);
	if ((is_reserved = !listener.is_stopping))
		listener.count++;
	pthread_mutex_unlock(&listener.lock);
	return is_reserved;
}

void
listener_release(void)
{
	pthread_mutex_lock(&listener.lock);
	listener.count--;
	pthread_cond_signal(&listener.changed);
	pthread_mutex_unlock(&listener.lock);
}

bool
listener_is_crowded(void)
{
	bool is_crowded;

	pthread_mutex_lock(&listener.lock);
	is_crowded = listener.count > listener.limit / 2;
	pthread_mutex_unlock(&listener.lock);
	return is_crowded;
}

static bool
accept_one(struct MHD_Daemon *server)
{
	struct pollfd watched[] = {
	    {listener.socket, POLLIN, 0}, {listener.stop_pipe[0], POLLIN, 0}};
	struct sockaddr_in peer;
	socklen_t len = sizeof(peer);
	int fd;

	if (poll(watched, COUNT_OF(watched), -1) <= 0 || watched[1].revents != 0)
		return false;
	if ((fd = accept(listener.socket, (struct sockaddr *)&peer, &len)) < 0) {
		clock_sleep_ms(PAUSE_AFTER_FAILURE_MS);
		return false;
	}
	/* The server owns the socket from here on, even if it fails. */
	return MHD_add_connection(server, fd, (struct sockaddr *)&peer, len) == MHD_YES;
}

static void *
accept_all(void *server)
{
	while (reserve())
		if (!accept_one(server))
			listener_release();
	return NULL;
}

bool
listener_start(struct MHD_Daemon *server)
{
	return pthread_create(&listener.thread, NULL, accept_all, server) == 0;
}

void
listener_close(void)
{
	pthread_mutex_lock(&listener.lock);
	listener.is_stopping = true;
	pthread_cond_signal(&listener.changed);
	pthread_mutex_unlock(&listener.lock);
	fd_close(listener.stop_pipe[1]);
	pthread_join(listener.thread, NULL);
	fd_close(listener.stop_pipe[0]);
	fd_close(listener.socket);
}
