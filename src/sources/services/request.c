/* Checks a request against a service's rules, adds the secret, and sends it. */
#include "getbased/services/request.h"

#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"
#include "getbased/base/net/url.h"
#include "getbased/base/text/base64.h"
#include "getbased/mcp/secrets.h"
#include "getbased/services/headers.h"
#include "rate.h"
#include "reply.h"
#include "target.h"

#define ANSWER_SECONDS 45
#define STREAM_SILENCE_SECONDS 300

void
service_log(struct call *call, struct span name, struct span method)
{
	/* Any other word could be anything that the caller wrote, and is not logged. */
	static const char *const methods[] = {
	    "GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS", "TRACE", "CONNECT"};

	if (name.len > 0)
		json_put_span(&call->log_members, "service", name);
	for (size_t i = 0; i < COUNT_OF(methods); i++)
		if (span_equal_nocase(method, span_of(methods[i])))
			json_put_string(&call->log_members, "method", methods[i]);
}

int
service_choose(struct service_request *request, struct call *call, struct span name)
{
	struct services services = {0};

	if (services_load(&services, call->settings, &call->error) != 0)
		return -1;
	if ((request->service = services_find(&services, name)) != NULL)
		return 0;
	error_format(&call->error, ERR_REFUSED,
	    "The call was refused: there is no such service for this client. It has%s",
	    services.count > 0 ? ":" : " none");
	services_each (service, &services)
		error_append(&call->error, "%s %.*s", service > services.items ? "," : "",
		    SPAN_ARGS(service->name));
	error_append(&call->error,
	    ". Only the user can add one, in the services file or in " SETTING_ALLOW_SERVICES ".");
	return -1;
}

static int
check_rules(const struct service_request *request, struct error *err)
{
	const struct service *service = request->service;
	int method = service_method_index(request->method);
	struct buf rules = {0};

	for (size_t i = 0; method >= 0 && i < service->rule_count; i++)
		if ((service->rules[i].methods >> method & 1) != 0 &&
		    target_is_beneath(request->path, service->rules[i].prefix))
			return 0;
	service_add_rules(&rules, service);
	return fail(err, ERR_REFUSED,
	    "The call was refused: the user's rules for %.*s do not allow that method on that "
	    "path. Keep to these, or ask the user for more: %s",
	    SPAN_ARGS(service->name), buf_text(&rules));
}

static int
admit(const struct service_request *request, long *wait_seconds, struct error *err)
{
	const struct service *service = request->service;
	struct span reserved = service->injection == INJECT_QUERY ? service->inject_name : SPAN("");
	const char *fault;

	if ((fault = target_path_fault(request->path)) != NULL)
		return fail(err, ERR_REFUSED,
		    "The call was refused, and nothing was sent. The path %s.", fault);
	if ((fault = target_query_fault(request->query, reserved)) != NULL)
		return fail(err, ERR_REFUSED,
		    "The call was refused, and nothing was sent. The query %s.", fault);
	return check_rules(request, err) == 0 ? rate_count_call(service, wait_seconds, err) : -1;
}

static int
add_setting(struct call *call, struct span name, struct buf *secret)
{
	struct buf text = {0};
	const char *value;

	buf_add_span(&text, name);
	if ((value = settings_get(call->settings, text.data)) == NULL) {
		error_format(&call->error, ERR_NOT_CONFIGURED,
		    "%s is not set, so nothing was sent. The user can add it to the env file, "
		    "beside the services file.",
		    text.data);
		settings_explain(call->settings, text.data, &call->error);
		return -1;
	}
	if (setting_check_filled(text.data, value, &call->error) != 0)
		return -1;
	buf_add_text(secret, value);
	return 0;
}

static const char *
secret_fault(const struct service *service, struct span secret)
{
	if (secret.len < SECRET_MIN_BYTES || secret.len > SECRET_MAX_BYTES)
		return "is not 8 to 4096 bytes long";
	for (size_t i = 0; i < secret.len; i++) {
		uint8_t byte = (uint8_t)secret.data[i];

		if (byte < ' ' || byte == 0x7f)
			return "has a line break or another control character";
		if (service->injection == INJECT_HEADER && (byte == ' ' || byte > 0x7f))
			return "has a space or a character that is not ASCII, unfit for a header";
	}
	return NULL;
}

/* A failure here is never ERR_REFUSED, which would say that the keeper was not asked. */
static int
add_from_keeper(struct call *call, const struct service *service, struct buf *secret)
{
	struct error cause;

	if (secrets_open(call, service->keeper, service->reference, secret) == 0)
		return 0;
	cause = call->error;
	return fail(&call->error,
	    cause.kind == ERR_REFUSED || cause.kind == ERR_ARGUMENT ? ERR_SETTING : cause.kind,
	    "Nothing was sent to %.*s, because its secret could not be fetched. Only the user can "
	    "change which one that is, in the services file. From %s: %s",
	    SPAN_ARGS(service->name), service->keeper, cause.message);
}

int
service_fetch_secret(struct call *call, const struct service *service, struct buf *secret)
{
	const char *fault;

	if ((service->keeper == NULL ? add_setting(call, service->reference, secret)
	                             : add_from_keeper(call, service, secret)) != 0)
		return -1;
	if ((fault = secret_fault(service, buf_span(secret))) == NULL)
		return 0;
	return fail(&call->error, ERR_SETTING,
	    "The secret of %.*s %s, so it was not sent. The user can correct it where it is kept.",
	    SPAN_ARGS(service->name), fault);
}

static void
add_url(struct buf *url, const struct service_request *request, struct span secret)
{
	const struct service *service = request->service;

	buf_add_buf(url, &service->url);
	buf_add_span(url, request->path);
	if (request->query.len > 0)
		buf_add_char(url, '?');
	target_add_query(url, request->query);
	if (service->injection != INJECT_QUERY)
		return;
	buf_printf(
	    url, "%c%.*s=", request->query.len > 0 ? '&' : '?', SPAN_ARGS(service->inject_name));
	url_add_escaped(url, secret);
}

static void
add_secret_header(struct buf *list, const struct service *service, struct span secret)
{
	struct buf value = {0}, pair = {0};

	if (service->injection == INJECT_BASIC) {
		buf_printf(&pair, "%.*s:%.*s", SPAN_ARGS(service->inject_word), SPAN_ARGS(secret));
		buf_add_text(&value, "Basic ");
		base64_encode(&value, buf_text(&pair), pair.len, BASE64_STANDARD);
	} else {
		buf_printf(&value, "%.*s%s%.*s", SPAN_ARGS(service->inject_word),
		    service_prefix_needs_space(service) ? " " : "", SPAN_ARGS(secret));
	}
	headers_add(list, (struct header){service->inject_name, buf_span(&value)});
}

static void
add_headers(struct buf *list, const struct service_request *request, struct span secret)
{
	struct span given = request->headers;
	struct buf own = {0};

	buf_add_buf(&own, &request->service->headers);
	headers_add(&own, (struct header){SPAN("Accept-Encoding"), SPAN("identity")});
	if (request->service->injection != INJECT_QUERY)
		add_secret_header(&own, request->service, secret);
	for (struct header header; headers_next(&given, &header);)
		if (headers_find(&own, header.name, NULL) == 0)
			headers_add(list, header);
	buf_add_buf(list, &own);
}

static int
send_request(struct call *call, const struct service_request *request, struct span secret,
    struct receiver *receiver)
{
	bool streams = receiver->reply->deliver != NULL;
	bool is_plain_get = span_is(request->method, "GET") && request->body.len == 0;
	struct buf url = {0}, headers = {0};
	struct http_reply raw = {0};
	int r;

	add_url(&url, request, secret);
	add_headers(&headers, request, secret);
	r = call_http(call,
	    &(struct http_request){
	        .service =
	            &(struct http_service){receiver->service_name, "its url in the services file"},
	        .method =
	            is_plain_get ? NULL : service_methods[service_method_index(request->method)],
	        .url = url.data,
	        .body = request->body,
	        .headers = buf_span(&headers),
	        .timeout_seconds = streams ? STREAM_SILENCE_SECONDS : ANSWER_SECONDS,
	        .pinned_key = request->service->pin.data,
	        .receiver = &(struct http_receiver){receiver_take_header,
	            streams ? receiver_take_body : NULL, receiver},
	    },
	    &raw);
	if (receiver->refusal.kind != ERR_NONE)
		r = fail(&call->error, receiver->refusal.kind, "%s", receiver->refusal.message);
	else if (r == 0)
		r = receiver_finish(receiver, buf_span(&raw.body), &call->error);
	if (r != 0 && !is_plain_get && call->error.kind != ERR_CERTIFICATE)
		error_append(&call->error,
		    " The request may have been carried out all the same: check before repeating "
		    "it.");
	buf_free(&raw.body);
	return r;
}

static enum error_kind
kind_of_status(long status)
{
	if (status < 400)
		return ERR_NONE;
	if (status == 401 || status == 403)
		return ERR_UNAUTHORIZED;
	if (status == 404)
		return ERR_NOT_FOUND;
	return status == 429 ? ERR_RATE_LIMITED : ERR_SERVER;
}

int
service_exchange(
    struct call *call, const struct service_request *request, struct service_reply *reply)
{
	struct buf name = {0}, secret = {0};
	struct receiver receiver = {.reply = reply};
	int r;

	if (admit(request, &reply->wait_seconds, &call->error) != 0 ||
	    service_fetch_secret(call, request->service, &secret) != 0)
		return -1;
	buf_add_span(&name, request->service->name);
	receiver.service_name = name.data;
	receiver.scrubber = request->service->injection == INJECT_QUERY
	    ? scrubber_new_for_query(buf_span(&secret))
	    : scrubber_new(buf_span(&secret));
	if ((r = send_request(call, request, buf_span(&secret), &receiver)) == 0)
		call->reported = kind_of_status(reply->status);
	if (reply->status >= 200)
		json_put_integer(&call->log_members, "status", reply->status);
	return r;
}
