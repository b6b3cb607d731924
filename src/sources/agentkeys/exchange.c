/* Sends one request to the broker or the worker, and explains their refusals. */
#include "client.h"
#include "getbased/base/json/write.h"

#define NOT_THIS_DEVICE \
	"The AgentKeys broker does not accept this device for that owner: it was revoked, or its " \
	"pairing is incomplete (HTTP 403). " ADVICE_PAIR
#define WRONG_CLOCK \
	"AgentKeys refused this device's signature or cap as invalid or out of date (HTTP 403). " \
	"Check this computer's clock, then try again."

static const struct http_service broker = {"the AgentKeys broker", AGENTKEYS_BROKER_URL};
static const struct http_service worker = {"the AgentKeys memory worker", AGENTKEYS_WORKER_URL};

static const struct http_refusal poll_refusals[] = {
    {401, NULL, ERR_UNAUTHORIZED,
        "The pairing request has expired or was declined. Run `getbased-mcp pair` again."},
    {0},
};

static const struct http_refusal resolve_refusals[] = {
    {403, "forbidden", ERR_UNAUTHORIZED,
        "The owner has revoked this device, or has not approved it yet (HTTP 403). The user must "
        "look in the owner's AgentKeys app."},
    {0},
};

static const struct http_refusal cap_refusals[] = {
    {403, "device_not_active", ERR_UNAUTHORIZED, NOT_THIS_DEVICE},
    {403, "device_revoked", ERR_UNAUTHORIZED, NOT_THIS_DEVICE},
    {403, "device_binding_mismatch", ERR_UNAUTHORIZED, NOT_THIS_DEVICE},
    {403, "device_role_missing", ERR_UNAUTHORIZED, NOT_THIS_DEVICE},
    {403, "operator_mismatch", ERR_UNAUTHORIZED, NOT_THIS_DEVICE},
    {403, "cap_pop_invalid", ERR_UNAUTHORIZED, WRONG_CLOCK},
    {403, "cap_freshness_failed", ERR_UNAUTHORIZED, WRONG_CLOCK},
    {0},
};

static const struct http_refusal worker_refusals[] = {
    {403, "cap_pop_invalid", ERR_UNAUTHORIZED, WRONG_CLOCK},
    {403, "cap_freshness_failed", ERR_UNAUTHORIZED, WRONG_CLOCK},
    {403, "chain_check_failed", ERR_UNAUTHORIZED,
        "The owner has just revoked this device or its grant (HTTP 403). The user must look in the "
        "owner's AgentKeys app."},
    {0},
};

static const struct route {
	const struct http_service *service;
	const char *path;
	const char *code_member; /* where a refusal has its code */
	const struct http_refusal *refusals;
} routes[] = {
    [ROUTE_PAIR] = {&broker, "/v1/agent/pairing/request", "error", NULL},
    [ROUTE_POLL] = {&broker, "/v1/agent/pairing/poll", "error", poll_refusals},
    [ROUTE_RESOLVE] = {&broker, "/v1/agent/resolve", "error", resolve_refusals},
    [ROUTE_READ_CAP] = {&broker, "/v1/cap/memory-canonical-get", "reason", cap_refusals},
    [ROUTE_APPEND_CAP] = {&broker, "/v1/cap/memory-append", "reason", cap_refusals},
    [ROUTE_READ] = {&worker, "/v1/memory/canonical-get", "reason", worker_refusals},
    [ROUTE_APPEND] = {&worker, "/v1/memory/inbox-append", "reason", worker_refusals},
};

static int
fail_refused(struct agentkeys *agent, enum agentkeys_route which, const char *code)
{
	const struct route *route = &routes[which];
	struct error *err = &agent->call->error;
	long status = agent->reply.status;
	const struct http_refusal *row;

	if (route->refusals != NULL &&
	    (row = http_find_refusal(route->refusals, status, code)) != NULL)
		return fail(err, row->kind, "%s", row->message);
	if (route->refusals == cap_refusals && status == 403 &&
	    span_is(span_of(code), "service_not_in_scope"))
		return fail(err, ERR_UNAUTHORIZED,
		    "This device has no grant for %s:%s (HTTP 403). Check the namespace; the "
		    "owner can grant that name in the AgentKeys app.",
		    which == ROUTE_READ_CAP ? "memory" : "inbox", agent->namespace);
	if (which == ROUTE_READ && status == 404 && span_is(span_of(code), "s3_no_such_key"))
		return fail(err, ERR_NOT_FOUND, "The namespace is empty.");
	if (status == 400 || status == 401 || status == 403)
		return fail(err, status == 400 ? ERR_BAD_REPLY : ERR_UNAUTHORIZED,
		    "The request was refused by %s (HTTP %ld). Check %s and the owner's app. If "
		    "both are right, the server may be of a version that this program does not "
		    "know.",
		    route->service->name, status, route->service->setting);
	return http_fail_status(route->service, &agent->reply, err);
}

/* A cap is checked here and read again by the worker, so no reply may have two readings. */
static int
read_reply(struct agentkeys *agent, enum agentkeys_route which)
{
	const struct route *route = &routes[which];
	struct error *err = &agent->call->error;
	enum json_fault fault = json_parse(buf_span(&agent->reply.body), JSON_STRICT, &agent->json);

	if (agent->reply.status != 200)
		return fail_refused(agent, which, json_get_string(agent->json, route->code_member));
	if (fault == JSON_OK)
		return 0;
	return fail(err, ERR_BAD_REPLY,
	    "The reply from %s %s. Check that %s is the right address, and that no login page "
	    "stands in between.",
	    route->service->name, json_fault_text(fault), route->service->setting);
}

int
agentkeys_post(struct agentkeys *agent, enum agentkeys_route which)
{
	const struct route *route = &routes[which];
	struct call *call = agent->call;
	struct buf url = {0};
	struct http_request request = {.service = route->service, .method = "POST"};
	int r;

	json_free(agent->json);
	agent->json = NULL;
	buf_free(&agent->reply.body);
	agent->reply.status = 0;

	json_end_object(&agent->request);
	buf_add_buf(&url, route->service == &broker ? &agent->broker_url : &agent->worker_url);
	buf_add_text(&url, route->path);
	request.url = url.data;
	request.bearer = agent->session.data;
	request.body = buf_span(&agent->request);
	r = call_http(call, &request, &agent->reply);
	buf_free(&agent->request);
	buf_free(&url);
	return r == 0 ? read_reply(agent, which) : -1;
}

int
agentkeys_fail_broker(struct agentkeys *agent, const char *because)
{
	return fail(&agent->call->error, ERR_BAD_REPLY,
	    "The reply from the AgentKeys broker was discarded, because it %s. The user must "
	    "check " AGENTKEYS_BROKER_URL
	    "; if it is right, that broker is faulty or cannot be trusted.",
	    because);
}
