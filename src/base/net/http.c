/* Runs one request through libcurl: its options, time-outs, cancellation and retries. */
#include "getbased/base/net/http.h"

#include "getbased/base/mem.h"
#include "getbased/base/os/clock.h"
#include "transfer.h"

#define CANCEL_CHECK_MS 50
#define SILENCE_MS 2500
#define RETRY_PAUSE_MS 100
#define LONGEST_WAIT_SECONDS 86400
#define RECEIVE_BYTES (64L << 10)

struct http {
	CURLM *multi;         /* owns the kept-alive connections */
	CURL *easy;           /* owns the TLS sessions, which make the next connection quick */
	bool needs_all_trust; /* a server's authority was not in the hashed folder */
	int64_t last_wait_ms; /* for the last reply, if it was slow: that much silence is usual */
};

struct http *
http_new(void)
{
	return mem_lasting(mem_calloc(1, sizeof(struct http)));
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

static CURL *
new_easy(void)
{
	CURL *easy = curl_easy_init();

	if (easy == NULL)
		mem_exhausted();
	return easy;
}

static int
open_handles(struct http *http, struct error *err)
{
	if (net_library_start(err) != 0)
		return -1;
	/* Since our allocator never fails, what libcurl lacks here is a file descriptor. */
	if (http->multi == NULL && (http->multi = curl_multi_init()) == NULL)
		return fail(err, ERR_INTERNAL,
		    "libcurl could not start a request. This process may have reached its limit on "
		    "open files. Raise it, or restart the client.");
	if (http->easy == NULL)
		http->easy = new_easy();
	return 0;
}

/* Counts the bytes here, since libcurl's own limit sees only a declared length. */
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
	return len;
}

static bool
is_stream(const struct http_request *request)
{
	return request->receiver != NULL && request->receiver->take_body != NULL;
}

static void
restart_clock(struct transfer *transfer)
{
	int64_t passed_ms = clock_monotonic_ms() - transfer->started_ms;

	transfer->started_ms += passed_ms;
	transfer->deadline_ms += passed_ms;
}

static size_t
pass_header(char *bytes, size_t size, size_t count, void *context)
{
	struct transfer *transfer = context;
	const struct http_receiver *receiver = transfer->request->receiver;
	struct span line = {bytes, size * count};

	if (is_stream(transfer->request))
		restart_clock(transfer);
	return receiver->take_header(receiver->context, line) ? line.len : 0;
}

static size_t
pass_body(char *bytes, size_t size, size_t count, void *context)
{
	struct transfer *transfer = context;
	const struct http_receiver *receiver = transfer->request->receiver;
	bool taken = receiver->take_body(receiver->context, (struct span){bytes, size * count});

	restart_clock(transfer);
	return taken ? size * count : 0;
}

static void
add_header(struct curl_slist **headers, const char *line)
{
	if ((*headers = curl_slist_append(*headers, line)) == NULL)
		mem_exhausted();
}

/* A name with no value keeps libcurl from adding its own header of that name. */
static int
make_headers(struct curl_slist **headers, const struct http_request *request, struct error *err)
{
	struct buf authorization = {0};

	add_header(headers, "Expect:");
	if (request->headers.len > 0) {
		for (struct span rest = request->headers, line; span_next(&rest, '\0', &line);)
			add_header(headers, line.data);
		add_header(headers, "Content-Type:");
		return 0;
	}
	add_header(headers, "Accept: application/json");
	if (request->method != NULL)
		add_header(headers, "Content-Type: application/json");
	if (request->bearer == NULL)
		return 0;
	/* libcurl would send a line break in a token as the start of another header. */
	if (!span_is_word(span_of(request->bearer), "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~", BUF_MAX))
		return fail(err, ERR_SETTING,
		    "The token for %s is empty or holds a space or a control character, so it was "
		    "not sent. Copy it again, whole and on one line.",
		    request->service->name);
	buf_printf(&authorization, "Authorization: Bearer %s", request->bearer);
	add_header(headers, authorization.data);
	return 0;
}

static void
set_receiver(struct transfer *transfer, const struct http_receiver *receiver)
{
	SET_OPTION(transfer, CURLOPT_SUPPRESS_CONNECT_HEADERS, 1L);
	SET_OPTION(transfer, CURLOPT_HEADERFUNCTION, pass_header);
	SET_OPTION(transfer, CURLOPT_HEADERDATA, transfer);
	if (receiver->take_body == NULL)
		return;
	SET_OPTION(transfer, CURLOPT_MAXFILESIZE, 0L);
	SET_OPTION(transfer, CURLOPT_WRITEFUNCTION, pass_body);
}

static void
set_options(struct transfer *transfer, struct curl_slist *headers)
{
	const struct http_request *request = transfer->request;

#if CURL_AT_LEAST_VERSION(7, 87, 0)
	/* Without this, as in an older library, a cancelled call waits for a slow name lookup. */
	(void)TRY_OPTION(transfer, CURLOPT_QUICK_EXIT, 1L);
#endif
#if CURL_AT_LEAST_VERSION(7, 85, 0)
	if (!TRY_OPTION(transfer, CURLOPT_PROTOCOLS_STR, "http,https"))
#endif
		SET_OPTION(transfer, CURLOPT_PROTOCOLS, (long)(CURLPROTO_HTTP | CURLPROTO_HTTPS));
	SET_OPTION(transfer, CURLOPT_URL, request->url);
	SET_OPTION(transfer, CURLOPT_NOSIGNAL, 1L);
	SET_OPTION(transfer, CURLOPT_PATH_AS_IS, 1L);
	SET_OPTION(transfer, CURLOPT_SSLVERSION, (long)CURL_SSLVERSION_TLSv1_2);
	SET_OPTION(transfer, CURLOPT_HTTP_VERSION, (long)CURL_HTTP_VERSION_1_1);
	SET_OPTION(transfer, CURLOPT_USERAGENT, "getbased-mcp/" GETBASED_VERSION);
	SET_OPTION(transfer, CURLOPT_HTTPHEADER, headers);
	SET_OPTION(transfer, CURLOPT_ERRORBUFFER, transfer->detail);
	SET_OPTION(transfer, CURLOPT_BUFFERSIZE, RECEIVE_BYTES);
	SET_OPTION(transfer, CURLOPT_MAXFILESIZE, (long)HTTP_MAX_REPLY_BYTES);
	SET_OPTION(transfer, CURLOPT_WRITEFUNCTION, receive);
	SET_OPTION(transfer, CURLOPT_WRITEDATA, transfer);
	if (request->receiver != NULL)
		set_receiver(transfer, request->receiver);
	if (request->pinned_key != NULL)
		SET_OPTION(transfer, CURLOPT_PINNEDPUBLICKEY, request->pinned_key);
	if (request->unix_socket != NULL)
		SET_OPTION(transfer, CURLOPT_UNIX_SOCKET_PATH, request->unix_socket);
	if (request->method == NULL)
		return;
	/* libcurl silently resends on a kept connection that is dead, so a write gets a new one. */
	SET_OPTION(transfer, CURLOPT_FRESH_CONNECT, 1L);
	SET_OPTION(transfer, CURLOPT_FORBID_REUSE, 1L);
	SET_OPTION(transfer, CURLOPT_CUSTOMREQUEST, request->method);
	SET_OPTION(transfer, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)request->body.len);
	SET_OPTION(transfer, CURLOPT_POSTFIELDS, request->body.len > 0 ? request->body.data : "");
}

/* Whether the request has gone out on a connection that an earlier one made. */
static bool
is_on_kept_connection(const struct transfer *transfer)
{
	long sent, made;

	return transfer->request->method == NULL &&
	    curl_easy_getinfo(transfer->easy, CURLINFO_REQUEST_SIZE, &sent) == CURLE_OK &&
	    sent > 0 &&
	    curl_easy_getinfo(transfer->easy, CURLINFO_NUM_CONNECTS, &made) == CURLE_OK &&
	    made == 0;
}

static CURLcode
from_multi(CURLMcode code)
{
	return code == CURLM_OUT_OF_MEMORY ? CURLE_OUT_OF_MEMORY : CURLE_FAILED_INIT;
}

/* After sleep or a change of network, no reset tells that a kept connection is dead. */
static CURLcode
drive(struct http *http, const struct transfer *transfer)
{
	int64_t heard_ms = clock_monotonic_ms();
	size_t received = 0;

	for (;;) {
		const CURLMsg *done;
		int running, queued;
		CURLMcode code;

		if (transfer->cancelled != NULL && atomic_load(transfer->cancelled))
			return CURLE_ABORTED_BY_CALLBACK;
		if ((code = curl_multi_perform(http->multi, &running)) != CURLM_OK)
			return from_multi(code);
		if ((done = curl_multi_info_read(http->multi, &queued)) != NULL)
			return done->data.result;
		if (is_stream(transfer->request)) {
			if (clock_monotonic_ms() >= transfer->deadline_ms)
				return CURLE_OPERATION_TIMEDOUT;
		} else if (transfer->reply->body.len > received) {
			received = transfer->reply->body.len;
			heard_ms = clock_monotonic_ms();
		} else if (clock_monotonic_ms() - heard_ms > SILENCE_MS + http->last_wait_ms &&
		    is_on_kept_connection(transfer)) {
			return CURLE_GOT_NOTHING;
		}
		if (running == 0 ||
		    (code = curl_multi_poll(http->multi, NULL, 0, CANCEL_CHECK_MS, NULL)) !=
		        CURLM_OK)
			return from_multi(code);
	}
}

static CURLcode
attempt(struct http *http, struct transfer *transfer)
{
	struct http_reply *reply = transfer->reply;
	int64_t started = clock_monotonic_ms();
	CURLMcode multi_code;
	curl_off_t wait;
	CURLcode code;

	buf_truncate(&reply->body, 0);
	if (started >= transfer->deadline_ms)
		return CURLE_OPERATION_TIMEDOUT;
	if (!is_stream(transfer->request))
		SET_OPTION(transfer, CURLOPT_TIMEOUT_MS, (long)(transfer->deadline_ms - started));
	if (transfer->refused_option != NULL)
		return CURLE_UNKNOWN_OPTION;
	if ((multi_code = curl_multi_add_handle(http->multi, transfer->easy)) != CURLM_OK)
		return from_multi(multi_code);
	code = drive(http, transfer);
	if ((multi_code = curl_multi_remove_handle(http->multi, transfer->easy)) != CURLM_OK)
		return from_multi(multi_code);
	reply->too_large |= code == CURLE_FILESIZE_EXCEEDED;
	if (code != CURLE_OK)
		return reply->too_large ? CURLE_FILESIZE_EXCEEDED : code;
	if (transfer->request->method == NULL) {
		int64_t took_ms = clock_monotonic_ms() - started;

		http->last_wait_ms = took_ms < SILENCE_MS ? 0 : took_ms;
	}
	if (curl_easy_getinfo(transfer->easy, CURLINFO_RETRY_AFTER, &wait) != CURLE_OK || wait < 0)
		wait = 0;
	reply->retry_after = wait < LONGEST_WAIT_SECONDS ? (long)wait : LONGEST_WAIT_SECONDS;
	return curl_easy_getinfo(transfer->easy, CURLINFO_RESPONSE_CODE, &reply->status);
}

static bool
is_retryable(CURLcode code, const struct http_request *request, const struct http_reply *reply)
{
	if (request->method != NULL || is_stream(request))
		return false;
	if (code == CURLE_OK)
		return request->receiver == NULL && reply->status >= 502 && reply->status <= 504 &&
		    reply->retry_after == 0;
	return code == CURLE_GOT_NOTHING || code == CURLE_RECV_ERROR || code == CURLE_SEND_ERROR ||
	    code == CURLE_PARTIAL_FILE || code == CURLE_SSL_CONNECT_ERROR;
}

static int
exchange(struct http *http, struct transfer *transfer, struct error *err)
{
	CURLcode code;

	if (http_set_proxy(transfer, err) != 0 ||
	    http_set_trust(transfer, http->needs_all_trust, err) != 0)
		return -1;
	code = attempt(http, transfer);
	/* Nothing was sent, so these two retries are safe for a write too. */
	if (code == CURLE_PEER_FAILED_VERIFICATION && transfer->skipped_bundle) {
		http->needs_all_trust = true;
		if (http_set_trust(transfer, true, err) != 0)
			return -1;
		code = attempt(http, transfer);
	}
	if (code == CURLE_PEER_FAILED_VERIFICATION && http_fetch_missing_root(transfer)) {
		/* The multi handle keeps the roots that it loaded before. */
		curl_multi_cleanup(http->multi);
		http->multi = NULL;
		if (open_handles(http, err) != 0)
			return -1;
		code = attempt(http, transfer);
	}
	if (is_retryable(code, transfer->request, transfer->reply)) {
		clock_sleep_ms(RETRY_PAUSE_MS);
		if (code != CURLE_OK)
			SET_OPTION(transfer, CURLOPT_FRESH_CONNECT, 1L);
		code = attempt(http, transfer);
	}
	if (code != CURLE_OK)
		return http_fail_transfer(transfer, code, err);
	if (transfer->request->receiver != NULL)
		return 0;
	return http_check_reached(transfer->request->service, transfer->reply, err);
}

int
http_send(struct http *http, const struct settings *settings, const atomic_bool *cancelled,
    const struct http_request *request, struct http_reply *reply, struct error *err)
{
	struct transfer transfer = {request, settings, cancelled, .reply = reply};
	int seconds =
	    request->timeout_seconds > 0 ? request->timeout_seconds : HTTP_TIMEOUT_SECONDS;
	struct curl_slist *headers = NULL;
	int r;

	*reply = (struct http_reply){.body = reply->body};
	if (open_handles(http, err) != 0)
		return -1;
	/* A reset leaves the URL in a handle, and a receiver's can hold a secret in its query. */
	transfer.easy = request->receiver != NULL ? new_easy() : http->easy;
	transfer.started_ms = request->started_ms != 0 ? request->started_ms : clock_monotonic_ms();
	transfer.deadline_ms = transfer.started_ms + seconds * INT64_C(1000);
	if (request->latest_ms != 0 && request->latest_ms < transfer.deadline_ms)
		transfer.deadline_ms = request->latest_ms;
	if ((r = make_headers(&headers, request, err)) == 0) {
		set_options(&transfer, headers);
		r = exchange(http, &transfer, err);
	}
	/* Either way the request is forgotten, and the connection is kept. */
	if (transfer.easy == http->easy)
		curl_easy_reset(transfer.easy);
	else
		curl_easy_cleanup(transfer.easy);
	curl_slist_free_all(headers);
	/* libcurl keeps the certificates that it loaded, and the user may now correct them. */
	if (r != 0 && err->kind == ERR_CERTIFICATE)
		close_handles(http);
	return r;
}
