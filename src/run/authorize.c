/* Checks the command's request for its host, placeholder and policy, and logs it. */
#include "authorize.h"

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

/* These headers could get a part of the secret past the scrubber, or a request past the rules. */
#define NOT_PASSED \
	"Host, Cookie, Range, Request-Range, Accept-Encoding, Forwarded, X-Forwarded-*, X-Host, " \
	"X-HTTP-Host-Override, X-HTTP-Method*, X-Method*, X-Original-*, X-Rewrite-*, X-Override-*"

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
skip_prefix(struct span *value, struct span prefix, bool needs_space)
{
	bool is_found = span_starts_nocase(*value, prefix) &&
	    (!needs_space || span_starts(span_from(*value, prefix.len), " "));

	*value = span_trim(span_from(*value, prefix.len));
	return is_found;
}

static bool
header_has_placeholder(
    const struct buf *headers, const struct service *service, const struct grant *grant)
{
	struct span value, password, user;
	struct buf pair = {0};

	if (headers_find(headers, service->inject_name, &value) != 1)
		return false;
	if (service->injection == INJECT_HEADER)
		return skip_prefix(
		           &value, service->inject_word, service_prefix_needs_space(service)) &&
		    is_placeholder(value, grant);
	if (!skip_prefix(&value, SPAN("Basic"), true) || !base64_decode(&pair, value, BASE64_ANY))
		return false;
	password = buf_span(&pair);
	return span_next(&password, ':', &user) && is_placeholder(password, grant);
}

/* Adds the query without the placeholder's pairs. Any other pair of that name is refused later. */
static bool
query_has_placeholder(
    struct buf *others, struct span query, struct span name, const struct grant *grant)
{
	bool has = false;

	for (struct span pair; span_next(&query, '&', &pair);) {
		struct span value = span_from(pair, name.len);

		if (span_equal(span_head(pair, name.len), name) && span_skip(&value, "=") &&
		    is_placeholder(value, grant))
			has = true;
		else
			buf_printf(others, "%s%.*s", others->len > 0 ? "&" : "", SPAN_ARGS(pair));
	}
	return has;
}

static bool
has_placeholder(
    struct service_request *request, const struct child_request *given, const struct grant *grant)
{
	const struct service *service = request->service;
	struct buf query = {0};
	bool has;

	if (service->injection != INJECT_QUERY)
		return header_has_placeholder(&given->headers, service, grant);
	has = query_has_placeholder(&query, request->query, service->inject_name, grant);
	request->query = buf_span(&query);
	return has;
}

static void
add_passed_headers(struct buf *out, const struct buf *given)
{
	struct span rest = buf_span(given);

	for (struct header header; headers_next(&rest, &header);)
		if (header_is_valid(header) && !headers_is_per_connection(given, header.name) &&
		    !header_is_among(header.name, SPAN(NOT_PASSED)))
			headers_add(out, header);
}

/* The target is "/NAME/path?query". Returns the name. */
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

const struct grant *
child_request_grant(const struct child_request *request, const struct grants *grants)
{
	return grants_find(
	    grants, read_target(&(struct service_request){0}, buf_span(&request->target)));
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
check_and_send(struct call *call, const struct grants *grants, const struct child_request *given,
    struct service_reply *reply)
{
	struct service_request *request = &(struct service_request){0};
	struct span name = read_target(request, buf_span(&given->target)), host;
	const struct grant *grant = grants_find(grants, name);
	struct buf headers = {0};
	unsigned status;

	request->method = buf_span(&given->method);
	request->body = buf_span(&given->body);
	service_log(call, grant != NULL ? name : SPAN(""), request->method);
	/* A web page can reach this port under a name of its own. */
	if (headers_find(&given->headers, SPAN("Host"), &host) != 1 || !span_is(host, grants->host))
		return refuse(
		    call, FORBIDDEN, "The Host is not ours. Use the address as it was given.");
	if (grant == NULL)
		return refuse(
		    call, FORBIDDEN, "No such service is served. Use the address as it was given.");
	if (service_choose(request, call, name) != 0)
		return call->error.kind == ERR_REFUSED ? FORBIDDEN : BAD_GATEWAY;
	if (!has_placeholder(request, given, grant))
		return refuse(call, UNAUTHORIZED,
		    "The request lacks this run's placeholder. Put the token variable's value "
		    "where the service's \"inject\" line puts the secret.");
	if (given->too_large)
		return refuse(call, TOO_LARGE, "The body is over the limit of 8 MiB. Send less.");
	if ((status = check_policy(call, request)) != 0)
		return status;
	add_passed_headers(&headers, &given->headers);
	request->headers = buf_span(&headers);
	if (service_exchange(call, request, reply) == 0)
		return 0;
	if (call->error.kind != ERR_REFUSED)
		return BAD_GATEWAY;
	return reply->wait_seconds > 0 ? TOO_MANY : FORBIDDEN;
}

unsigned
authorize_and_send(struct call *call, const struct grants *grants,
    const struct child_request *request, struct service_reply *reply)
{
	int64_t started = clock_monotonic_ms();
	unsigned status;

	call->tool = &logged_as;
	call->client = "shell";
	if (settings_refresh(call->settings, &call->error) != 0)
		return BAD_GATEWAY;
	if ((status = check_and_send(call, grants, request, reply)) == 0)
		call->error.kind = call->reported;
	activity_record(call, clock_monotonic_ms() - started, reply->scrubbed_bytes);
	return status;
}
