/* The table of routes, and the checks that come before any of them. */
#include "api.h"

#include "admission.h"
#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"
#include "relay/log.h"
#include "route.h"

#define TOKEN_MIN_BYTES 20

static const struct route {
	const char *method;
	const char *path; /* after a final slash comes one more segment */
	bool takes_json;
	void (*handle)(struct route_call *call);
} routes[] = {
    {"GET", "/api/context", false, route_read_context},
    {"POST", "/api/context", true, route_write_context},
    {"DELETE", "/api/context", true, route_revoke},
    {"GET", "/api/agent-proposals", false, route_list_proposals},
    {"POST", "/api/agent-proposals", true, route_propose},
    {"DELETE", "/api/agent-proposals/", false, route_acknowledge},
};

int
api_open(struct api *api, const struct config *config, struct error *err)
{
	*api = (struct api){
	    .config = config, .rate_limit = rate_limit_new(config->requests_per_minute)};
	if (config->personal)
		api->held = held_new();
	return store_open(&api->store, config->data_folder.data, err);
}

void
api_close(struct api *api)
{
	store_close(api->store);
	held_free(api->held);
	rate_limit_free(api->rate_limit);
	*api = (struct api){0};
}

static const struct route *
find_route(struct span method, struct span path, struct span *rest)
{
	for (const struct route *route = routes; route < routes + COUNT_OF(routes); route++) {
		*rest = path;
		if (span_is(method, route->method) && span_skip(rest, route->path) &&
		    span_ends(span_of(route->path), "/") == (rest->len > 0))
			return route;
	}
	return NULL;
}

/* In a list, only the last address comes from our proxy: the client wrote the others. */
static struct span
client_address(const struct api_request *request)
{
	struct span rest = request->forwarded_for, last = {0};

	while (span_next(&rest, ',', &last))
		continue;
	last = span_trim(last);
	return last.len > 0 ? last : request->peer;
}

static bool
read_token(struct route_call *call)
{
	struct span header = call->request->authorization, scheme = SPAN("Bearer ");
	struct span token = span_trim(span_from(header, scheme.len));
	struct error err;

	if (!span_starts_nocase(header, scheme) || token.len < TOKEN_MIN_BYTES)
		return route_refuse(call, 401, "Missing or invalid token");
	if (hash_to_hex(call->token_hash, token, &err) != 0)
		return route_fault(call, 500, "internal_error", &err);
	call->admitted = !call->api->config->personal;
	if (!call->admitted &&
	    admission_check(
	        call->api, call->token_hash, call->request->now_ms, &call->admitted, &err) != 0)
		return route_fault(call, 500, "storage_failed", &err);
	return true;
}

static bool
read_json(struct route_call *call)
{
	if (call->request->body_too_large)
		return route_refuse(call, 413, "Payload too large");
	if (json_parse(call->request->body, JSON_SMALL, &call->json) != JSON_OK)
		return route_refuse(call, 400, "Invalid JSON");
	return true;
}

static void
reply_health(struct route_call *call)
{
	struct buf *out = reply_begin(call->reply, 200);

	json_put_string(out, "status", "ok");
	if (call->api->config->personal)
		json_put_string(out, "mode", "personal");
}

static void
dispatch(struct route_call *call)
{
	const struct api_request *request = call->request;
	bool personal = call->api->config->personal;
	const struct route *route;
	struct span path = {0};

	call->query = request->target;
	span_next(&call->query, '?', &path);
	/* The app adds the path to its address as typed, which may end in a slash. */
	if (personal && span_starts(path, "//"))
		path = span_from(path, 1);
	if (personal && !admission_allows_host(request->host))
		route_refuse(call, 403, "host_not_loopback");
	else if (span_is(request->method, "OPTIONS"))
		call->reply->status = 204;
	else if (span_is(request->method, "GET") && span_is(path, "/health"))
		reply_health(call);
	else if (!rate_limit_admits(
	             call->api->rate_limit, client_address(request), request->now_ms))
		route_refuse(call, 429, "rate_limited");
	else if ((route = find_route(request->method, path, &call->path_rest)) == NULL)
		route_refuse(call, 404, "Not found");
	else if (read_token(call) && (!route->takes_json || read_json(call)))
		route->handle(call);
}

void
api_handle(const struct api *api, const struct api_request *request, struct api_reply *reply)
{
	struct route_call call = {.api = api, .request = request, .reply = reply};
	struct mem_scope memory = {0};

	*reply = (struct api_reply){0};
	mem_enter(&memory);
	dispatch(&call);
	if (reply->body.len > 0)
		json_end_object(&reply->body);
	mem_lasting(reply->body.data);
	mem_release(&memory);
}

void
api_sweep(const struct api *api, int64_t now_ms)
{
	struct mem_scope memory = {0};
	struct error err;

	mem_enter(&memory);
	if ((api->config->personal && admission_sweep(api, now_ms, &err) != 0) ||
	    store_sweep(api->store, now_ms, &err) != 0)
		log_line("%s", err.message);
	mem_release(&memory);
}
