/* One HTTP exchange at a time on a kept-alive connection, under the same rules for every server. */
#ifndef GETBASED_BASE_NET_HTTP_H
#define GETBASED_BASE_NET_HTTP_H

#include <stdatomic.h>

#include "getbased/base/error.h"
#include "getbased/base/json/read.h"
#include "getbased/base/net/exchange.h"
#include "getbased/base/settings/settings.h"

#define SETTING_EXTRA_CA_FILE "GETBASED_EXTRA_CA_FILE"

struct http;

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

/* Our words for a status and a server's error code. A NULL code fits any. */
struct http_refusal {
	long status;
	const char *code;
	enum error_kind kind;
	const char *message;
};

/* The first row that fits, in a table that ends with status 0; or NULL. */
const struct http_refusal *http_find_refusal(
    const struct http_refusal *rows, long status, const char *code);

/* Explains a status that the caller has no better words for: 429, 5xx and the rest. Gives -1. */
int http_fail_status(
    const struct http_service *service, const struct http_reply *reply, struct error *err);

#endif
