/* One HTTP exchange at a time on a kept-alive connection, under the same rules for every server. */
#ifndef GETBASED_BASE_NET_HTTP_H
#define GETBASED_BASE_NET_HTTP_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/json/read.h"
#include "getbased/base/settings/settings.h"
#include "getbased/base/span.h"

#define SETTING_EXTRA_CA_FILE "GETBASED_EXTRA_CA_FILE"

#define HTTP_MAX_REPLY_BYTES ((size_t)8 << 20)
#define HTTP_TIMEOUT_SECONDS 15

/* The server, as messages name it. */
struct http_service {
	const char *name;    /* "the getbased relay" */
	const char *setting; /* the variable that holds its address */
};

/*
 * For a caller that judges the reply itself: any status is then a reply, and none is retried. The
 * transfer ends when one of the functions returns false.
 */
struct http_receiver {
	bool (*take_header)(void *context, struct span line);

	/* Or NULL. With it, the reply has no size limit, and the time-out counts only silence. */
	bool (*take_body)(void *context, struct span bytes);
	void *context;
};

struct http_request {
	const struct http_service *service;
	const char *method; /* NULL for GET, which alone is ever sent twice */
	const char *url;    /* starts with a base from url_add_base */
	const char *bearer; /* or NULL */
	struct span body;   /* JSON, unless the headers say otherwise */

	/* If set, these replace the bearer and our JSON headers. Each is valid and ends in a NUL.
	 */
	struct span headers;

	int timeout_seconds; /* 0 for HTTP_TIMEOUT_SECONDS */
	int64_t started_ms;  /* on the monotonic clock, if several requests share that time; or 0 */
	int64_t latest_ms;   /* on the same clock, when to give up whatever the time-out; or 0 */

	/* Each of these may be NULL. */
	const char *unix_socket; /* to connect to in place of the URL's host */
	const char *pinned_key;  /* the hash of the server's public key, as libcurl takes it */
	const struct http_receiver *receiver;
};

struct http_reply {
	long status;
	long retry_after; /* seconds, or 0 if the server named none */
	bool too_large;   /* why the exchange failed, for a caller that can ask for less */
	struct buf body;
};

/* The connections and TLS sessions that last from one request to the next. */
struct http;

/* It costs nothing until the first request, and lasts until http_free. For one thread at a time. */
struct http *http_new(void);
void http_free(struct http *http);

/*
 * Succeeds for any status but a redirect or a login page. A GET is tried once more after a dropped
 * connection, a kept one that stays silent, or a 502, 503 or 504 that names no wait. The transfer
 * ends soon after *cancelled is set; that may be NULL.
 */
int http_send(struct http *http, const struct settings *settings, const atomic_bool *cancelled,
    const struct http_request *request, struct http_reply *reply, struct error *err);

/*
 * Parses the body, and explains a login page or anything else that is not JSON. JSON_STRICT is
 * taken as JSON_STRICT_REPLY.
 */
int http_reply_json(const struct http_service *service, const struct http_reply *reply,
    enum json_mode mode, cJSON **root, struct error *err);

/* Our message for a status and a server's error code. A NULL code matches any. */
struct http_refusal {
	long status;
	const char *code;
	enum error_kind kind;
	const char *message;
};

/* Returns the first row that matches, in a table that ends with status 0; or NULL. */
const struct http_refusal *http_find_refusal(
    const struct http_refusal *rows, long status, const char *code);

/* Explains a status that the caller has no message for: 429, 5xx and the rest. Returns -1. */
int http_fail_status(
    const struct http_service *service, const struct http_reply *reply, struct error *err);

#endif
