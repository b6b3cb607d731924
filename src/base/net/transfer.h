/* One request while libcurl works on it. The files of this folder share it. */
#ifndef GETBASED_BASE_NET_TRANSFER_H
#define GETBASED_BASE_NET_TRANSFER_H

/* The library that we run with may be older than its headers, and know only the old options. */
#define CURL_DISABLE_DEPRECATION
#include <curl/curl.h>
#include <stdatomic.h>

#include "getbased/base/net/http.h"

struct transfer {
	const struct http_request *request;
	const struct settings *settings;
	const atomic_bool *cancelled;
	struct http_reply *reply;
	CURL *easy;
	int64_t started_ms, deadline_ms;
	bool skipped_bundle;          /* the system's bundle was left out, for speed */
	bool uses_windows_store;      /* whose roots Windows downloads only when it needs them */
	const char *refused_option;   /* the first that libcurl did not take */
	char detail[CURL_ERROR_SIZE]; /* libcurl's message, which may quote the server */
};

/* A refused option is remembered, so that all options are checked once, before sending. */
#define TRY_OPTION(transfer, option, value) \
	(curl_easy_setopt((transfer)->easy, (option), (value)) == CURLE_OK)
#define SET_OPTION(transfer, option, value) \
	http_note_option((transfer), #option, TRY_OPTION(transfer, option, value))

static inline void
http_note_option(struct transfer *transfer, const char *name, bool taken)
{
	if (!taken && transfer->refused_option == NULL)
		transfer->refused_option = name;
}

/* Starts libcurl on first use, so that a run with no request does not pay for it. */
int net_library_start(struct error *err);

int http_set_proxy(struct transfer *transfer, struct error *err);

/* Sets the trusted certificates: all of them, or else those that are quick to load. */
int http_set_trust(struct transfer *transfer, bool all, struct error *err);

/* After a refused certificate, has Windows fetch its root. Returns whether a retry can succeed. */
bool http_fetch_missing_root(const struct transfer *failed);

/* Explains a transfer that libcurl gave up. Returns -1. */
int http_fail_transfer(const struct transfer *transfer, CURLcode code, struct error *err);

/* Fails for a reply that is not the service's own: a redirect, a login page, a proxy's refusal. */
int http_check_reached(
    const struct http_service *service, const struct http_reply *reply, struct error *err);

#endif
