/*
 * The open connections, each with a deadline. libmicrohttpd times out only silence, so by itself
 * it would keep a client that sends a byte now and then for ever.
 */
#ifndef GETBASED_RELAY_HTTP_CLIENTS_H
#define GETBASED_RELAY_HTTP_CLIENTS_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/queue.h>

#include "getbased/base/buf.h"

struct clients {
	pthread_mutex_t lock;
	LIST_HEAD(, client) open;
	int64_t allowed_ms; /* to send a request, and again to take the reply */
};

struct client {
	LIST_ENTRY(client) link;
	struct clients *all;
	int socket;
	_Atomic int64_t deadline_ms;
	atomic_bool busy; /* between a request's headers and the end of its reply */
	/* The request so far, which only the connection's own thread touches. */
	struct buf target;
	struct buf body;
	bool body_too_large;
};

/* NULL without memory. A client is removed before its socket is closed. */
struct client *client_add(struct clients *clients, int socket);
void client_remove(struct client *client);

/* The clock stands still while it is the relay that takes time. */
void client_start_clock(struct client *client);
void client_stop_clock(struct client *client);

void client_forget_request(struct client *client);

void clients_drop_late(struct clients *clients);
bool clients_any_busy(struct clients *clients);

#endif
