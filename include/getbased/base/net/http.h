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

struct http;

/* The other side, as messages name it. */
struct http_service {
	const char *name;    /* "the getbased relay" */
	const char *setting; /* the variable that holds its address */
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
	const char *unix_socket; /* to connect to in place of the URL's host, or NULL */
};

struct http_reply {
	long status;
	long retry_after; /* seconds, or 0 if the server named none */
	bool too_large;   /* why the exchange failed, for a caller that can ask for less */
	struct buf body;  /* the caller frees it, after a failure too */
};

/* Costs nothing until the first request. One thread uses it at a time. NULL without memory. */
struct http *http_new(void);
void http_free(struct http *http);

/*
 * Succeeds for any status but a redirect or a login page. A GET is tried once more after a dropped
 * connection, a kept one that stays silent, or a 502, 503 or 504 that names no wait. The transfer
 * ends soon after *cancelled is set; that may be NULL.
 */
int http_send(struct http *http, const struct settings *settings, const atomic_bool *cancelled,
    const struct http_request *request, struct http_reply *reply, struct error *err);

/* Parses the body, and explains a login page or anything else that is not JSON. */
int http_reply_json(const struct http_service *service, const struct http_reply *reply,
    enum json_mode mode, cJSON **root, struct error *err);

/* Explains a status that the caller has no better words for: 429, 5xx and the rest. Gives -1. */
int http_fail_status(
    const struct http_service *service, const struct http_reply *reply, struct error *err);

#endif
