/* What the three files of the HTTP module share. */
#ifndef GETBASED_BASE_HTTP_PRIVATE_H
#define GETBASED_BASE_HTTP_PRIVATE_H

#include <curl/curl.h>

#include "getbased/base/net/http.h"

#define SET_OPTION(easy, option, value) (curl_easy_setopt((easy), (option), (value)) == CURLE_OK)

/* Sets the proxy and the trusted certificates for one request. */
int http_set_route(CURL *easy, const struct settings *settings, const char *url, struct error *err);

/* Explains a transfer that libcurl gave up. Gives -1. */
int http_fail_transfer(
    const struct http_request *request, CURL *easy, CURLcode code, struct error *err);

/* Fails for a reply that is not the service's own: a redirect, a login page, a proxy's refusal. */
int http_check_reached(
    const struct http_service *service, const struct http_reply *reply, struct error *err);

static inline int
http_timeout_seconds(const struct http_request *request)
{
	return request->timeout_seconds > 0 ? request->timeout_seconds : HTTP_TIMEOUT_SECONDS;
}

#endif
