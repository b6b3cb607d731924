/* The thread that makes a request, and the pipe through which its reply comes. */
#include "forward.h"

#include <errno.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "getbased/base/mem.h"
#include "getbased/base/os/stream.h"

#define THREAD_STACK_BYTES ((size_t)1 << 20)

enum {
	READ_END,
	WRITE_END
};

/* The pipe's first byte says that the status is there to be read. */
static bool
send_head(struct forward *forward)
{
	if (forward->head_sent)
		return true;
	forward->head_sent = true;
	return fd_write_all(forward->pipe[WRITE_END], SPAN("!")) == 0;
}

static bool
deliver(struct service_reply *reply, void *context)
{
	struct forward *forward = context;

	return send_head(forward) &&
	    fd_write_all(forward->pipe[WRITE_END], buf_span(&reply->body)) == 0;
}

static void *
work(void *context)
{
	struct forward *forward = context;
	unsigned status;

	mem_enter(&forward->memory);
	status =
	    authorize_and_send(&forward->call, forward->grants, forward->request, &forward->reply);
	mem_leave(&forward->memory);

	if (forward->head_sent)
		atomic_store(&forward->broke_off, status != 0);
	else
		forward->own_status = status;
	(void)send_head(forward); /* if that fails, nobody is waiting */
	fd_close(forward->pipe[WRITE_END]);
	mem_wipe_thread();
	return NULL;
}

ptrdiff_t
forward_read(struct forward *forward, char *bytes, size_t len)
{
	struct pollfd watched[] = {
	    {forward->pipe[READ_END], POLLIN, 0}, {forward->child_socket, POLLIN, 0}};
	ptrdiff_t got;
	char next;

	while (watched[0].revents == 0) {
		if (poll(watched, COUNT_OF(watched), -1) < 0 && errno != EINTR)
			return -1;
		if (watched[1].revents == 0)
			continue;
		if (recv(forward->child_socket, &next, 1, MSG_PEEK) <= 0)
			return -1;
		watched[1].events = 0; /* its next request is there already */
		if ((watched[1].revents & ~POLLIN) != 0)
			return -1;
	}
	got = fd_read(forward->pipe[READ_END], bytes, len);
	return got == 0 && atomic_load(&forward->broke_off) ? -1 : got;
}

bool
forward_start(struct forward *forward)
{
	pthread_attr_t attributes;
	char mark;

	forward->call = call_on(forward->runner);
	forward->call.cancelled = &forward->cancelled;
	forward->reply = (struct service_reply){.deliver = deliver, .context = forward};
	if (pipe(forward->pipe) != 0)
		return false;
	if (pthread_attr_init(&attributes) == 0) {
		forward->started =
		    pthread_attr_setstacksize(&attributes, THREAD_STACK_BYTES) == 0 &&
		    pthread_create(&forward->thread, &attributes, work, forward) == 0;
		pthread_attr_destroy(&attributes);
	}
	if (forward->started)
		return forward_read(forward, &mark, 1) == 1;
	fd_close(forward->pipe[READ_END]);
	fd_close(forward->pipe[WRITE_END]);
	return false;
}

void
forward_end(struct forward *forward)
{
	if (forward->started) {
		atomic_store(&forward->cancelled, true);
		fd_close(forward->pipe[READ_END]);
		pthread_join(forward->thread, NULL);
	}
	mem_release(&forward->memory);
	mem_wipe(forward, sizeof(*forward));
}
