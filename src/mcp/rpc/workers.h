/*
 * Threads for the requests that use the network. They start on demand, and the one that worked
 * last works next, so that its connection stays warm. Only one thread calls these functions.
 */
#ifndef GETBASED_MCP_RPC_WORKERS_H
#define GETBASED_MCP_RPC_WORKERS_H

#include "request.h"

#define WORKERS_MAX 8
#define WORKERS_MAX_WAITING 256
#define WORKERS_MAX_WAITING_BYTES ((size_t)1 << 20)

struct workers;

/* NULL without memory. */
struct workers *workers_new(void);

/*
 * Takes over the request, unless no thread can be started. Blocks while the queue is full, which
 * holds a flood in the pipe.
 */
bool workers_submit(struct workers *pool, struct request *request);

/* Whether any request is still being served, after waiting up to that long for one to end. */
bool workers_busy(struct workers *pool, int wait_ms);

/* Cancels the requests that a notifications/cancelled names. */
void workers_cancel(struct workers *pool, const struct request *notice, struct span notice_text);

/* Finishes all that was submitted, then frees everything. Accepts NULL. */
void workers_free(struct workers *pool);

#endif
