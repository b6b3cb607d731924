#include "gate.h"

#include "getbased/base/crypto.h"
#include "getbased/base/os/clock.h"
#include "getbased/base/text/base64.h"
#include "getbased/mcp/activity.h"
#include "getbased/mcp/policy.h"
#include "getbased/services/headers.h"

enum own_status {
	UNAUTHORIZED = 401,
	FORBIDDEN = 403,
	TOO_LARGE = 413,
	TOO_MANY = 429,
	BAD_GATEWAY = 502,
};

/* They could get a part of the secret past the scrubber, or another request past the rules. */
#define NOT_PASSED \
	"Host, Cookie, Range, Request-Range, Accept-Encoding, Forwarded, X-Forwarded-*, X-Host, " \
	"X-HTTP-Host-Override, X-HTTP-Method*, X-Method*, X-Original-*, X-Rewrite-*, X-Override-*"

/* What one request needs while it is under way. */
struct passing {
	struct services services;
	struct service_request request;
	struct buf query, headers;
};

static const struct tool logged_as = {.name = "getbased-run"};

static unsigned
refuse(struct call *call, enum own_status status, const char *message)
{
	error_format(&call->error, ERR_REFUSED, "%s", message);
	return status;
}

static bool
is_placeholder(struct span text, const struct grant *grant)
{
	return text.len == sizeof(grant->placeholder) - 1 &&
	    secrets_equal(text.data, grant->placeholder, text.len);
}

static bool
skip_word(struct span *value, struct span word)
{
	bool found =
	    span_starts_nocase(*value, word) && span_starts(span_from(*value, word.len), " ");

	*value = span_trim(span_from(*value, word.len));
	return found || word.len == 0;
}

static bool
header_has_placeholder(
    const struct buf *headers, const struct service *service, const struct grant *grant)
{
	struct span value, password, user;
	struct buf pair = {0};
	bool has;

	if (headers_find(headers, service->inject_name, &value) != 1)
		return false;
	if (service->injection == INJECT_HEADER)
		return skip_word(&value, service->inject_word) && is_placeholder(value, grant);
	has = skip_word(&value, SPAN("Basic")) && base64_decode(&pair, value, BASE64_ANY);
	password = buf_span(&pair);
	has = has && span_next(&password, ':', &user) && is_placeholder(password, grant);
	buf_free(&pair);
	return has;
}

/* Adds the query without the placeholder's pair. A second pair of that name is refused later. */
static bool
query_has_placeholder(
    struct buf *others, struct span query, struct span name, const struct grant *grant)
{
	bool has = false;

	for (struct span pair; span_next(&query, '&', &pair);) {
		struct span value = span_from(pair, name.len);

		if (!has && span_equal(span_head(pair, name.len), name) && span_skip(&value, "=") &&
		    is_placeholder(value, grant))
			has = true;
		else
			buf_printf(others, "%s%.*s", others->len > 0 ? "&" : "", SPAN_ARGS(pair));
	}
	return has;
}

static bool
has_placeholder(
    struct passing *passing, const struct gate_request *given, const struct grant *grant)
{
	struct service_request *request = &passing->request;
	const struct service *service = request->service;
	bool has;

	if (service->injection != INJECT_QUERY)
		return header_has_placeholder(&given->headers, service, grant);
	has = query_has_placeholder(&passing->query, request->query, service->inject_name, grant);
	request->query = buf_span(&passing->query);
	return has;
}

static void
add_passed_headers(struct buf *out, const struct buf *given)
{
	struct span rest = buf_span(given);

	for (struct header header; headers_next(&rest, &header);)
		if (header_is_sound(header) && !headers_keep_back(given, header.name) &&
		    !header_is_among(header.name, SPAN(NOT_PASSED)))
			headers_add(out, header);
}

/* The target is "/NAME/path?query". Gives the name. */
static struct span
read_target(struct service_request *request, struct span target)
{
	struct span path = {0}, name;

	span_next(&target, '?', &path);
	request->query = target;
	if (!span_skip(&path, "/"))
		return SPAN("");
	name = span_head(path, span_find(path, SPAN("/")));
	request->path = path.len > name.len ? span_from(path, name.len) : SPAN("/");
	return name;
}

static unsigned
check_policy(struct call *call, const struct service_request *request)
{
	struct policy policy;

	if (policy_load(&policy, call->settings, &call->error) != 0)
		return BAD_GATEWAY;
	if (policy.read_only && service_method_index(request->method) != METHOD_GET)
		return refuse(
		    call, FORBIDDEN, SETTING_READ_ONLY " is set, so only GET is passed on.");
	return policy_count_call(&policy, &call->error) == 0 ? 0 : TOO_MANY;
}

static unsigned
pass(struct passing *passing, struct call *call, const struct grants *grants,
    const struct gate_request *given, struct service_reply *reply)
{
	struct service_request *request = &passing->request;
	struct span name = read_target(request, buf_span(&given->target)), host;
	const struct grant *grant = grants_find(grants, name);
	unsigned status;

	request->method = buf_span(&given->method);
	request->body = buf_span(&given->body);
	service_note(call, grant != NULL ? name : SPAN(""), request->method);
	/* A web page can reach this port under a name of its own. */
	if (headers_find(&given->headers, SPAN("Host"), &host) != 1 || !span_is(host, grants->host))
		return refuse(
		    call, FORBIDDEN, "The Host is not ours. Use the address as it was given.");
	if (grant == NULL)
		return refuse(
		    call, FORBIDDEN, "No such service is served. Use the address as it was given.");
	if (service_choose(request, call, &passing->services, name) != 0)
		return call->error.kind == ERR_REFUSED ? FORBIDDEN : BAD_GATEWAY;
	if (!has_placeholder(passing, given, grant))
		return refuse(call, UNAUTHORIZED,
		    "The request lacks this run's placeholder. Put the token variable's value "
		    "where the service's \"inject\" line puts the secret.");
	if (given->too_large)
		return refuse(call, TOO_LARGE, "The body is over the limit of 8 MiB. Send less.");
	if ((status = check_policy(call, request)) != 0)
		return status;
	add_passed_headers(&passing->headers, &given->headers);
	request->headers = buf_span(&passing->headers);
	if (buf_check(&passing->headers, &call->error) == 0 &&
	    buf_check(&passing->query, &call->error) == 0 &&
	    service_exchange(call, request, reply) == 0)
		return 0;
	if (call->error.kind != ERR_REFUSED)
		return BAD_GATEWAY;
	return reply->wait_seconds > 0 ? TOO_MANY : FORBIDDEN;
}

unsigned
gate_pass(struct call *call, const struct grants *grants, const struct gate_request *request,
    struct service_reply *reply)
{
	int64_t started = clock_monotonic_ms();
	struct passing passing = {0};
	unsigned status;

	call->tool = &logged_as;
	call->client = "shell";
	if (settings_refresh(call->settings, &call->error) != 0)
		return BAD_GATEWAY;
	if ((status = pass(&passing, call, grants, request, reply)) == 0)
		call->error.kind = call->reported;
	activity_record(call, clock_monotonic_ms() - started);
	services_free(&passing.services);
	buf_free(&passing.query);
	buf_free(&passing.headers);
	return status;
}

void
gate_request_free(struct gate_request *request)
{
	buf_free(&request->method);
	buf_free(&request->target);
	buf_free(&request->body);
	buf_free(&request->headers);
	*request = (struct gate_request){0};
}
