/*
 * Forwards one request. libcurl hands us a reply and libmicrohttpd asks us for one, so a thread
 * makes the request and writes the body to a pipe, which also holds a fast service to the child's
 * pace.
 */
#ifndef GETBASED_RUN_FORWARD_H
#define GETBASED_RUN_FORWARD_H

#include <pthread.h>

#include "authorize.h"
#include "getbased/base/mem.h"

/* Set the first four, and zero the rest. */
struct forward {
	const struct grants *grants;
	const struct runner *runner;
	const struct child_request *request;
	int child_socket; /* watched, so that a child that hangs up ends the request */

	/* After forward_start: the service's status and headers, or else our own and why. */
	struct service_reply reply;
	unsigned own_status;
	struct call call;

	struct mem_scope memory; /* the thread's; it lasts until forward_end */
	pthread_t thread;
	bool started, head_sent;
	atomic_bool cancelled, broke_off;
	int pipe[2];
};

/* Waits for the status. False if the child is gone, or no thread can be started. */
bool forward_start(struct forward *forward);

/* Waits for more of the body. Returns 0 at its end, and -1 if it broke off. */
ptrdiff_t forward_read(struct forward *forward, char *bytes, size_t len);

/* Ends the request if it is still under way, and zeroes the struct. Accepts a zeroed one. */
void forward_end(struct forward *forward);

#endif
