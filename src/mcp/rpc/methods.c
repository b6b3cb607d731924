/* The table of methods, and those that start a connection. */
#include "methods.h"

#include <string.h>

#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"
#include "getbased/mcp/policy.h"

static int initialize(struct request *, const struct runner *);
static int discover(struct request *, const struct runner *);
static int ping(struct request *, const struct runner *);

static const struct method {
	const char *name;
	int (*serve)(struct request *, const struct runner *);
	bool slow;
	bool cacheable; /* a modern result says for how long */
	bool legacy_only;
} methods[] = {
    {"initialize", initialize, .legacy_only = true},
    {"ping", ping, .legacy_only = true},
    {"server/discover", discover, .cacheable = true},
    {"tools/list", tools_list, .cacheable = true},
    {"tools/call", tools_call, .slow = true},
    {"resources/list", resources_list, .cacheable = true},
    {"resources/templates/list", resources_list_templates, .cacheable = true},
    {"resources/read", resources_read, .slow = true, .cacheable = true},
    {"prompts/list", prompts_list, .cacheable = true},
    {"prompts/get", prompts_get, .slow = false},
    {"completion/complete", completion_complete, .slow = true},
};

static void
put_server_info(struct buf *out, const char *key)
{
	json_begin_object(out, key);
	json_put_string(out, "name", SERVER_NAME);
	json_put_string(out, "version", GETBASED_VERSION);
	json_end_object(out);
}

/* Writes the capabilities and the instructions. */
static void
put_offer(struct request *request, struct settings *settings)
{
	struct buf *out = &request->reply, instructions = {0};
	const struct source *last = NULL;
	struct policy policy;

	json_begin_object(out, "capabilities");
	buf_add_text(out, "\"tools\":{},\"resources\":{},\"prompts\":{}");
	if (request->peer.revision >= REVISION_2025_03_26)
		json_put_raw(out, "completions", SPAN("{}"));
	/* The legacy revisions have no such member, so there it goes only to those who ask. */
	if (request->peer.revision == REVISION_MODERN || request->peer.shows_apps)
		json_put_raw(out, "extensions", SPAN("{\"" APPS_EXTENSION "\":{}}"));
	json_end_object(out);
	/* A source whose tools are not listed has nothing to tell the model. */
	policy_load_for_listing(&policy, settings);
	for (struct tool_cursor at = {request->sources, NULL}; policy_next_tool(&policy, &at);) {
		if (*at.sources != last && (*at.sources)->instructions != NULL)
			buf_printf(&instructions, "%s ", (*at.sources)->instructions);
		last = *at.sources;
	}
	json_put_span(out, "instructions", span_trim(buf_span(&instructions)));
}

static int
initialize(struct request *request, const struct runner *runner)
{
	json_put_string(&request->reply, "protocolVersion", revision_name(request->peer.revision));
	put_server_info(&request->reply, "serverInfo");
	put_offer(request, runner->settings);
	return 0;
}

static int
discover(struct request *request, const struct runner *runner)
{
	/* No legacy revision has a shape for this result. */
	request->peer.revision = REVISION_MODERN;
	revision_put_all(&request->reply, "supportedVersions");
	put_offer(request, runner->settings);
	return 0;
}

static int
ping(struct request *request, const struct runner *runner)
{
	(void)request;
	(void)runner;
	return 0;
}

/* A subscription gets a notification and no result. Nothing here changes by itself. */
static void
acknowledge_subscription(struct request *request)
{
	struct buf *out = &request->reply;

	buf_add_text(out,
	    "{\"jsonrpc\":\"2.0\",\"method\":\"notifications/subscriptions/acknowledged\","
	    "\"params\":{\"notifications\":{},\"_meta\":{");
	json_put_raw(out, META_PREFIX "subscriptionId", buf_span(&request->id));
	buf_add_text(out, "}}}");
}

static const struct method *
find_method(const struct request *request)
{
	for (size_t i = 0; i < COUNT_OF(methods); i++)
		if (strcmp(methods[i].name, request->method) == 0 &&
		    !(methods[i].legacy_only && request->peer.revision == REVISION_MODERN))
			return &methods[i];
	return NULL;
}

bool
method_is_slow(const struct request *request)
{
	const struct method *method = find_method(request);

	return method != NULL && method->slow;
}

static void
put_modern_fields(struct buf *out, const struct method *method)
{
	json_put_string(out, "resultType", "complete");
	if (method->cacheable) {
		json_put_integer(out, "ttlMs", 0);
		json_put_string(out, "cacheScope", "private");
	}
	json_begin_object(out, "_meta");
	put_server_info(out, META_PREFIX "serverInfo");
	json_end_object(out);
}

static void
serve_result(struct request *request, const struct runner *runner, const struct method *method)
{
	request_begin_reply(request);
	json_begin_object(&request->reply, "result");
	if (method->serve(request, runner) != 0)
		return;
	if (request->peer.revision == REVISION_MODERN)
		put_modern_fields(&request->reply, method);
	json_end_object(&request->reply);
	json_end_object(&request->reply);
}

void
method_serve(struct request *request, const struct runner *runner)
{
	const struct method *method = find_method(request);

	if (request->peer.revision == REVISION_MODERN &&
	    strcmp(request->method, "subscriptions/listen") == 0)
		acknowledge_subscription(request);
	else if (method == NULL)
		request_fail(request, RPC_NO_METHOD,
		    "This server has no such method in MCP %s. Start with tools/list.",
		    revision_name(request->peer.revision));
	else if (span_ends(span_of(method->name), "/list") &&
	    json_get(request->params, "cursor") != NULL &&
	    !json_string_is(request->params, "cursor", ""))
		request_fail(request, RPC_INVALID_PARAMS,
		    "This server gives out no cursors. "
		    "Leave \"cursor\" out to get the whole list.");
	else
		serve_result(request, runner, method);
}
