#include "getbased/base/net/http.h"

#include <poll.h>
#include <pthread.h>

#include "getbased/base/mem.h"
#include "getbased/base/text/date.h"
#include "http_private.h"

#define CANCEL_CHECK_MS 50
#define RETRY_PAUSE_MS 100
#define LONGEST_WAIT_SECONDS 86400
#define RECEIVE_BYTES (64L << 10)

struct http {
	CURLM *multi; /* owns the kept-alive connections */
	CURL *easy;
};

struct transfer {
	const struct http_request *request;
	struct http_reply *reply;
	const atomic_bool *cancelled;
	CURL *easy;
};

static pthread_once_t library_once = PTHREAD_ONCE_INIT;
static bool library_started;

/* With our allocator, the tokens and replies that libcurl copies are wiped too. */
static void
start_library(void)
{
	library_started = curl_global_init_mem(CURL_GLOBAL_DEFAULT, mem_alloc, mem_free,
	                      mem_realloc, mem_strdup, mem_calloc) == CURLE_OK;
}

int
http_library_start(struct error *err)
{
	if (pthread_once(&library_once, start_library) != 0 || !library_started)
		return fail(err, ERR_INTERNAL,
		    "The libcurl library could not start. Restart this program; if that does not "
		    "help, reinstall libcurl.");
	return 0;
}

struct http *
http_new(void)
{
	return mem_calloc(1, sizeof(struct http));
}

static void
close_handles(struct http *http)
{
	if (http->easy != NULL)
		curl_easy_cleanup(http->easy);
	if (http->multi != NULL)
		curl_multi_cleanup(http->multi);
	*http = (struct http){0};
}

void
http_free(struct http *http)
{
	if (http != NULL)
		close_handles(http);
	mem_free(http);
}

static int
open_handles(struct http *http, struct error *err)
{
	if (http_library_start(err) != 0)
		return -1;
	if ((http->multi == NULL && (http->multi = curl_multi_init()) == NULL) ||
	    (http->easy == NULL && (http->easy = curl_easy_init()) == NULL))
		return fail_memory(err);
	return 0;
}

/* Counts here, since libcurl's own limit sees only a declared length. */
static size_t
receive(char *bytes, size_t size, size_t count, void *context)
{
	struct transfer *transfer = context;
	struct buf *body = &transfer->reply->body;
	size_t len = size * count;
	curl_off_t declared;

	if ((transfer->reply->too_large = len > HTTP_MAX_REPLY_BYTES - body->len))
		return 0;
	if (body->len == 0 &&
	    curl_easy_getinfo(transfer->easy, CURLINFO_CONTENT_LENGTH_DOWNLOAD_T, &declared) ==
	        CURLE_OK &&
	    declared > 0 && declared <= (curl_off_t)HTTP_MAX_REPLY_BYTES)
		buf_reserve(body, (size_t)declared);
	buf_add(body, bytes, len);
	return body->failed ? 0 : len;
}

static bool
add_header(struct curl_slist **headers, const char *line)
{
	struct curl_slist *longer = curl_slist_append(*headers, line);

	if (longer != NULL)
		*headers = longer;
	return longer != NULL;
}

static int
make_headers(struct curl_slist **headers, const struct http_request *request, struct error *err)
{
	struct buf authorization = {0};
	bool made;

	if (request->bearer != NULL) {
		/* libcurl would send a line break in a token as the start of another header. */
		if (!span_is_word(
		        span_of(request->bearer), "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~", BUF_MAX))
			return fail(err, ERR_SETTING,
			    "The token for %s is empty or holds a space or a control character, so "
			    "it was not sent. Copy it again, whole and on one line.",
			    request->service->name);
		buf_printf(&authorization, "Authorization: Bearer %s", request->bearer);
	}
	made = !authorization.failed && add_header(headers, "Accept: application/json") &&
	    (authorization.len == 0 || add_header(headers, authorization.data)) &&
	    (request->method == NULL ||
	        (add_header(headers, "Expect:") &&
	            add_header(headers, "Content-Type: application/json")));
	buf_free(&authorization);
	return made ? 0 : fail_memory(err);
}

/* libcurl silently resends on a kept connection that turns out dead, so a write gets a new one. */
static bool
set_write(CURL *easy, const struct http_request *request)
{
	return SET_OPTION(easy, CURLOPT_CUSTOMREQUEST, request->method) &&
	    SET_OPTION(easy, CURLOPT_FRESH_CONNECT, 1L) &&
	    SET_OPTION(easy, CURLOPT_FORBID_REUSE, 1L) &&
	    SET_OPTION(easy, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)request->body.len) &&
	    SET_OPTION(easy, CURLOPT_POSTFIELDS, request->body.len > 0 ? request->body.data : "");
}

static bool
set_options(struct transfer *transfer, struct curl_slist *headers)
{
	const struct http_request *request = transfer->request;
	CURL *easy = transfer->easy;

	return SET_OPTION(easy, CURLOPT_URL, request->url) &&
#if CURL_AT_LEAST_VERSION(7, 85, 0)
	    SET_OPTION(easy, CURLOPT_PROTOCOLS_STR, "http,https") &&
#else
	    SET_OPTION(easy, CURLOPT_PROTOCOLS, (long)(CURLPROTO_HTTP | CURLPROTO_HTTPS)) &&
#endif
#if CURL_AT_LEAST_VERSION(7, 87, 0)
	    /* Or a cancelled call would wait for a slow name lookup. */
	    SET_OPTION(easy, CURLOPT_QUICK_EXIT, 1L) &&
#endif
	    SET_OPTION(easy, CURLOPT_NOSIGNAL, 1L) && SET_OPTION(easy, CURLOPT_PATH_AS_IS, 1L) &&
	    SET_OPTION(easy, CURLOPT_SSLVERSION, (long)CURL_SSLVERSION_TLSv1_2) &&
	    /* libcurl 7.88 frees a block twice if memory runs out as it stores a TLS session. */
	    SET_OPTION(easy, CURLOPT_SSL_SESSIONID_CACHE, 0L) &&
	    SET_OPTION(easy, CURLOPT_HTTP_VERSION, (long)CURL_HTTP_VERSION_1_1) &&
	    SET_OPTION(easy, CURLOPT_USERAGENT, "getbased-mcp/" GETBASED_VERSION) &&
	    SET_OPTION(easy, CURLOPT_HTTPHEADER, headers) &&
	    SET_OPTION(easy, CURLOPT_BUFFERSIZE, RECEIVE_BYTES) &&
	    SET_OPTION(easy, CURLOPT_MAXFILESIZE, (long)HTTP_MAX_REPLY_BYTES) &&
	    SET_OPTION(easy, CURLOPT_WRITEFUNCTION, receive) &&
	    SET_OPTION(easy, CURLOPT_WRITEDATA, transfer) &&
	    (request->unix_socket == NULL ||
	        SET_OPTION(easy, CURLOPT_UNIX_SOCKET_PATH, request->unix_socket)) &&
	    (request->method == NULL || set_write(easy, request));
}

static CURLcode
drive(CURLM *multi, const atomic_bool *cancelled)
{
	for (;;) {
		const CURLMsg *done;
		int running, queued;

		if (cancelled != NULL && atomic_load(cancelled))
			return CURLE_ABORTED_BY_CALLBACK;
		if (curl_multi_perform(multi, &running) != CURLM_OK)
			return CURLE_OUT_OF_MEMORY;
		if ((done = curl_multi_info_read(multi, &queued)) != NULL)
			return done->data.result;
		if (running == 0 ||
		    curl_multi_poll(multi, NULL, 0, CANCEL_CHECK_MS, NULL) != CURLM_OK)
			return CURLE_OUT_OF_MEMORY;
	}
}

static CURLcode
attempt(struct http *http, struct transfer *transfer, int64_t deadline)
{
	struct http_reply *reply = transfer->reply;
	int64_t ms_left = deadline - clock_monotonic_ms();
	curl_off_t wait;
	CURLcode code;

	buf_truncate(&reply->body, 0);
	if (ms_left <= 0)
		return CURLE_OPERATION_TIMEDOUT;
	if (!SET_OPTION(http->easy, CURLOPT_TIMEOUT_MS, (long)ms_left) ||
	    curl_multi_add_handle(http->multi, http->easy) != CURLM_OK)
		return CURLE_OUT_OF_MEMORY;
	code = drive(http->multi, transfer->cancelled);
	if (curl_multi_remove_handle(http->multi, http->easy) != CURLM_OK || reply->body.failed)
		return CURLE_OUT_OF_MEMORY;
	reply->too_large |= code == CURLE_FILESIZE_EXCEEDED;
	if (code != CURLE_OK)
		return reply->too_large ? CURLE_FILESIZE_EXCEEDED : code;
	if (curl_easy_getinfo(http->easy, CURLINFO_RETRY_AFTER, &wait) != CURLE_OK || wait < 0)
		wait = 0;
	reply->retry_after = wait < LONGEST_WAIT_SECONDS ? (long)wait : LONGEST_WAIT_SECONDS;
	return curl_easy_getinfo(http->easy, CURLINFO_RESPONSE_CODE, &reply->status);
}

static bool
may_pass(CURLcode code, long status)
{
	if (code == CURLE_OK)
		return status == 502 || status == 503 || status == 504;
	return code == CURLE_GOT_NOTHING || code == CURLE_RECV_ERROR || code == CURLE_SEND_ERROR ||
	    code == CURLE_PARTIAL_FILE || code == CURLE_SSL_CONNECT_ERROR;
}

static int
exchange(struct http *http, struct transfer *transfer, struct error *err)
{
	const struct http_request *request = transfer->request;
	const struct http_reply *reply = transfer->reply;
	int64_t started = request->started_ms != 0 ? request->started_ms : clock_monotonic_ms();
	int64_t deadline = started + http_timeout_seconds(request) * INT64_C(1000);
	CURLcode code = attempt(http, transfer, deadline);

	if (request->method == NULL && may_pass(code, reply->status) &&
	    poll(NULL, 0, RETRY_PAUSE_MS) >= 0)
		code = attempt(http, transfer, deadline);
	if (code != CURLE_OK)
		return http_fail_transfer(request, http->easy, code, err);
	return http_check_reached(request->service, reply, err);
}

int
http_send(struct http *http, const struct settings *settings, const atomic_bool *cancelled,
    const struct http_request *request, struct http_reply *reply, struct error *err)
{
	struct transfer transfer = {.request = request, .reply = reply, .cancelled = cancelled};
	struct curl_slist *headers = NULL;
	size_t failures = mem_failures();
	int r = -1;

	*reply = (struct http_reply){.body = reply->body};
	if (open_handles(http, err) != 0)
		return -1;
	transfer.easy = http->easy;
	if (make_headers(&headers, request, err) == 0 &&
	    http_set_route(http->easy, settings, request->url, err) == 0)
		r = set_options(&transfer, headers) ? exchange(http, &transfer, err)
		                                    : fail_memory(err);
	/* Forgets this request, and keeps the connection. */
	curl_easy_reset(http->easy);
	curl_slist_free_all(headers);
	/* libcurl keeps the certificates that it loaded, and the user may now correct them. */
	if (r != 0 && err->kind == ERR_CERTIFICATE)
		close_handles(http);
	/* libcurl passes over some of these: it drops a URL's query, or spoils a handle. */
	if (mem_failures() != failures) {
		close_handles(http);
		return fail_memory(err);
	}
	return r;
}
