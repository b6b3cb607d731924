/* The way out: whole lines on stdout, from any thread. */
#ifndef GETBASED_MCP_RPC_OUTPUT_H
#define GETBASED_MCP_RPC_OUTPUT_H

#include <stddef.h>

#include "request.h"

#define BATCH_MAX_MESSAGES 100

/* Gathers the replies to one array of requests. NULL without memory. */
struct batch *batch_new(void);

/* Makes the batch wait for the request. */
void batch_add(struct batch *batch, struct request *request);

/* Gives up the creator's hold. The last to let go sends the array and frees the batch. */
void batch_release(struct batch *batch);

/*
 * Sends the reply, unless there is none or the request was cancelled, and frees the request.
 * If the client is gone, the process ends.
 */
void output_finish(struct request *request);

#endif
