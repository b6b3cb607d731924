/* Our messages for all that can go wrong in an exchange. None quotes the server. */
#include <string.h>

#include "getbased/base/net/http.h"
#include "getbased/base/os/system.h"
#include "getbased/base/text/utf8.h"
#include "transfer.h"

static int
fail_certificate(const struct http_service *service, CURLcode code, struct error *err)
{
	if (code == CURLE_SSL_CACERT_BADFILE)
		return fail(err, ERR_CERTIFICATE,
		    "The trusted certificates could not be loaded, so nothing was sent to %s. "
		    "If " SETTING_EXTRA_CA_FILE " is set, check that it names a readable PEM file. "
		    "The same goes for SSL_CERT_FILE and CURL_CA_BUNDLE.",
		    service->name);
	error_format(err, ERR_CERTIFICATE,
	    "The TLS certificate of %s could not be verified, so nothing was sent. Check %s and "
	    "this computer's clock. Check SSL_CERT_FILE and SSL_CERT_DIR too, which replace the "
	    "system's authorities if they are set. Behind a company proxy, or with a private "
	    "certificate authority, set " SETTING_EXTRA_CA_FILE " to that authority's certificate.",
	    service->name, service->setting);
	if (strcmp(system_name, "windows") == 0)
		error_append(err,
		    " If this Windows is new and could not fetch the authority itself, running "
		    "`curl.exe https://HOST` once with the server's host makes it do so.");
	return -1;
}

static int
fail_proxy(const struct http_service *service, long status, struct error *err)
{
	return fail(err, ERR_NETWORK,
	    "A proxy did not let the request through to %s (HTTP %ld). Check the address, user "
	    "name and password in HTTPS_PROXY. To go round the proxy, put the host in NO_PROXY.",
	    service->name, status);
}

static bool
is_web_page(const struct http_reply *reply)
{
	return span_starts(utf8_trim(span_head(buf_span(&reply->body), 1024)), "<");
}

static int
fail_login_page(const struct http_service *service, struct error *err)
{
	return fail(err, ERR_BAD_REPLY,
	    "A web page came in place of JSON from %s, probably the login page of this network or "
	    "of a proxy. Sign in with a browser, or check %s. Then try again.",
	    service->name, service->setting);
}

int
http_check_reached(
    const struct http_service *service, const struct http_reply *reply, struct error *err)
{
	if (reply->status >= 300 && reply->status < 400)
		return fail(err, ERR_BAD_REPLY,
		    "The reply from %s is a redirect (HTTP %ld). It was not followed, because that "
		    "would hand the token to another address. Set %s to the final address, or sign "
		    "in to this network if it asks for that.",
		    service->name, reply->status, service->setting);
	if (reply->status == 407)
		return fail_proxy(service, reply->status, err);
	if (reply->status == 511 ||
	    ((reply->status == 401 || reply->status == 403) && is_web_page(reply)))
		return fail_login_page(service, err);
	return 0;
}

int
http_fail_transfer(const struct transfer *transfer, CURLcode code, struct error *err)
{
	const struct http_request *request = transfer->request;
	int64_t allowed_ms = transfer->deadline_ms - transfer->started_ms;
	const char *name = request->service->name, *setting = request->service->setting;
	long tunnel_status;

	if (curl_easy_getinfo(transfer->easy, CURLINFO_HTTP_CONNECTCODE, &tunnel_status) ==
	        CURLE_OK &&
	    tunnel_status >= 300)
		return fail_proxy(request->service, tunnel_status, err);
	if (strstr(transfer->detail, "thread failed to start") != NULL)
		return fail(err, ERR_INTERNAL,
		    "The host name of %s could not be looked up, because this system let no thread "
		    "be started: a limit on processes, or a container's seccomp filter, as in "
		    "Docker before 20.10.10. Lift the limit or update Docker.",
		    name);
	switch (code) {
	case CURLE_OUT_OF_MEMORY: /* libcurl says this too of a header that is over its limit */
		return fail(err, ERR_BAD_REPLY,
		    "The request to %s or its reply has a part that is too large for libcurl. "
		    "Check that %s is the right address.",
		    name, setting);
	case CURLE_UNKNOWN_OPTION:
		return fail(err, ERR_INTERNAL,
		    "This system's libcurl (%s) refused the option %s, so nothing was sent to %s. "
		    "It may be older than the one that this program was built with. Update "
		    "libcurl.",
		    curl_version_info(CURLVERSION_NOW)->version, transfer->refused_option, name);
	case CURLE_FAILED_INIT:
		return fail(err, ERR_INTERNAL,
		    "libcurl could not run the request to %s. This process may have reached a "
		    "limit on open files or threads. Raise it, or restart the client.",
		    name);
	case CURLE_ABORTED_BY_CALLBACK:
		return fail(err, ERR_CANCELLED, "The call was cancelled.");
	case CURLE_PEER_FAILED_VERIFICATION:
	case CURLE_SSL_CACERT_BADFILE:
		return fail_certificate(request->service, code, err);
	case CURLE_SSL_PINNEDPUBKEYNOTMATCH:
		return fail(err, ERR_CERTIFICATE,
		    "The TLS key of %s is not the pinned one, so nothing was sent. If its key has "
		    "really changed, the user can correct the pin.",
		    name);
	case CURLE_OPERATION_TIMEDOUT:
		return fail(err, ERR_TIMEOUT,
		    "No complete answer came from %s within %d seconds, so the request timed out. "
		    "Check the network connection, and try again in a minute.",
		    name, allowed_ms > 0 ? (int)((allowed_ms + 500) / 1000) : 0);
	case CURLE_FILESIZE_EXCEEDED:
		return fail(err, ERR_BAD_REPLY,
		    "The reply from %s is too large: over the limit of %zu MiB. It was discarded. "
		    "Check that %s is the right address.",
		    name, HTTP_MAX_REPLY_BYTES >> 20, setting);
	case CURLE_COULDNT_RESOLVE_PROXY:
		return fail(err, ERR_NETWORK,
		    "The proxy on the way to %s could not be found. "
		    "Check HTTPS_PROXY. If that is not set, check ALL_PROXY.",
		    name);
	case CURLE_COULDNT_RESOLVE_HOST:
		return fail(err, ERR_NETWORK,
		    "The host name of %s could not be found. Check the network connection and the "
		    "spelling of %s.",
		    name, setting);
	case CURLE_COULDNT_CONNECT:
		return fail(err, ERR_NETWORK,
		    "Could not connect to %s. Check that it is running, that %s is its address, "
		    "and the network connection and any proxy. Then try again.",
		    name, setting);
	case CURLE_SSL_CONNECT_ERROR:
		return fail(err, ERR_NETWORK,
		    "The TLS handshake with %s failed. Check that %s names a server that speaks "
		    "https, and try again.",
		    name, setting);
	case CURLE_BAD_CONTENT_ENCODING:
		return fail(err, ERR_BAD_REPLY,
		    "The reply from %s is compressed, although we asked for none, so it was "
		    "discarded. Check %s, and any proxy.",
		    name, setting);
	default:
		return fail(err, ERR_NETWORK,
		    "The connection to %s broke before its answer was complete (%s). Check the "
		    "network connection and any proxy, and try again.",
		    name, curl_easy_strerror(code));
	}
}

const struct http_refusal *
http_find_refusal(const struct http_refusal *rows, long status, const char *code)
{
	for (; rows->status != 0; rows++)
		if (rows->status == status &&
		    (rows->code == NULL || span_is(span_of(code), rows->code)))
			return rows;
	return NULL;
}

int
http_fail_status(
    const struct http_service *service, const struct http_reply *reply, struct error *err)
{
	if (reply->status == 429)
		return fail(err, ERR_RATE_LIMITED,
		    "Too many requests went to %s (HTTP 429, its rate limit). Wait %ld seconds, "
		    "then try again.",
		    service->name, reply->retry_after > 0 ? reply->retry_after : 60);
	if (reply->status >= 500 && reply->retry_after > 0)
		return fail(err, ERR_SERVER,
		    "For now %s is unavailable (HTTP %ld). The settings here are not the cause. "
		    "Wait %ld seconds, then try again.",
		    service->name, reply->status, reply->retry_after);
	if (reply->status >= 500)
		return fail(err, ERR_SERVER,
		    "There is a fault on the side of %s (HTTP %ld). The settings here are not the "
		    "cause. Try again in a few minutes.",
		    service->name, reply->status);
	return fail(err, ERR_BAD_REPLY,
	    "An unexpected HTTP %ld came from %s. Check that %s is the right address, and that no "
	    "proxy, firewall or login page stands in between.",
	    reply->status, service->name, service->setting);
}

int
http_reply_json(const struct http_service *service, const struct http_reply *reply,
    enum json_mode mode, cJSON **root, struct error *err)
{
	enum json_fault fault = json_parse(
	    buf_span(&reply->body), mode == JSON_STRICT ? JSON_STRICT_REPLY : mode, root);

	if (fault == JSON_OK)
		return 0;
	if (is_web_page(reply))
		return fail_login_page(service, err);
	return fail(err, ERR_BAD_REPLY,
	    "The reply from %s %s. Check that %s is the right address, and try again.",
	    service->name, json_fault_text(fault), service->setting);
}
