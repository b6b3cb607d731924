/* The gateway's routes, as a function from a request to a reply. It knows nothing of sockets. */
#ifndef GETBASED_RELAY_HTTP_API_H
#define GETBASED_RELAY_HTTP_API_H

#include <stdbool.h>
#include <stdint.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/span.h"
#include "held.h"
#include "rate_limit.h"
#include "relay/config.h"
#include "relay/data/store.h"

struct api {
	const struct config *config;
	struct store *store;
	struct rate_limit *rate_limit;
	struct held *held; /* the personal relay's only */
};

/* A header that is absent is the empty span. */
struct api_request {
	struct span method;
	struct span target; /* the path and query, as sent */
	struct span host;
	struct span authorization;
	struct span forwarded_for; /* the header that CONTEXT_CLIENT_IP_HEADER names */
	struct span peer;          /* the connection's address, in any form */
	struct span body;
	bool body_too_large; /* it passed the config's max_body and was not kept */
	int64_t now_ms;
};

struct api_reply {
	unsigned status;
	struct buf body; /* JSON, or empty; lasting memory, which the caller frees */
};

/* Call api_close afterwards, even after a failure. */
int api_open(struct api *api, const struct config *config, struct error *err);
void api_close(struct api *api);

/*
 * Any number of threads may call this at once. A write blocks until it is on disk. Each request has
 * its own memory scope, and what it can allocate is bounded by the config's limits.
 */
void api_handle(const struct api *api, const struct api_request *request, struct api_reply *reply);

/* Removes what has expired, and logs a failure. Call it about once a minute. */
void api_sweep(const struct api *api, int64_t now_ms);

#endif
