/* What a route is given, and what it gives back. */
#ifndef GETBASED_RELAY_HTTP_EXCHANGE_H
#define GETBASED_RELAY_HTTP_EXCHANGE_H

#include <stdbool.h>
#include <stdint.h>

#include "getbased/base/buf.h"
#include "getbased/base/span.h"
#include "rate_limit.h"
#include "relay/config.h"
#include "relay/data/store.h"

struct api {
	const struct config *config;
	struct store *store;
	struct rate_limit *rate_limit;
};

/* A header that is absent is the empty span. */
struct api_request {
	struct span method;
	struct span target; /* the path and query, as sent */
	struct span authorization;
	struct span forwarded_for; /* the header that CONTEXT_CLIENT_IP_HEADER names */
	struct span peer;          /* the connection's address, in any form */
	struct span body;
	bool body_too_large; /* it passed the config's max_body and was not kept */
	int64_t now_ms;
};

struct api_reply {
	unsigned status;
	struct buf body; /* JSON, or empty; the caller frees it */
};

#endif
