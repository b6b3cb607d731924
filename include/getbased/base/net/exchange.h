/* What goes to a server and what comes back. */
#ifndef GETBASED_BASE_NET_EXCHANGE_H
#define GETBASED_BASE_NET_EXCHANGE_H

#include <stdbool.h>
#include <stdint.h>

#include "getbased/base/buf.h"
#include "getbased/base/span.h"

#define HTTP_MAX_REPLY_BYTES ((size_t)8 << 20)
#define HTTP_TIMEOUT_SECONDS 15

/* The other side, as messages name it. */
struct http_service {
	const char *name;    /* "the getbased relay" */
	const char *setting; /* the variable that holds its address */
};

/*
 * For a request on another's behalf: it has none of our headers, and any status is a reply. The
 * transfer ends when one of the functions gives false.
 */
struct http_passage {
	const char *pin;     /* of the server's public key, as libcurl takes it; or NULL */
	struct span headers; /* checked by the caller, each ended by a NUL */
	bool (*take_header)(void *context, struct span line);

	/* Or NULL. With it, the reply has no limit, and the time-out counts only silence. */
	bool (*take_body)(void *context, struct span bytes);
	void *context;
};

struct http_request {
	const struct http_service *service;
	const char *method;  /* NULL for GET, which alone is ever sent twice */
	const char *url;     /* starts with a base from url_add_base */
	const char *bearer;  /* or NULL */
	struct span body;    /* JSON, if any */
	int timeout_seconds; /* 0 for HTTP_TIMEOUT_SECONDS */
	int64_t started_ms;  /* on the monotonic clock, if several requests share that time; or 0 */
	int64_t latest_ms;   /* on the same clock, when to give up whatever the time-out; or 0 */
	const char *unix_socket;            /* to connect to in place of the URL's host, or NULL */
	const struct http_passage *passage; /* or NULL */
};

struct http_reply {
	long status;
	long retry_after; /* seconds, or 0 if the server named none */
	bool too_large;   /* why the exchange failed, for a caller that can ask for less */
	struct buf body;  /* the caller frees it, after a failure too */
};

#endif
