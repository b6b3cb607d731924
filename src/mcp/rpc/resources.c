/* Serves resources/list, resources/templates/list and resources/read. */
#include <string.h>

#include "getbased/base/json/write.h"
#include "getbased/base/net/url.h"
#include "getbased/mcp/page.h"
#include "getbased/mcp/policy.h"
#include "methods.h"

#define MIME_TYPE "text/plain"
#define URI_MAX_BYTES 2048

/* A place in the resources of all sources. It starts with only the sources set. */
struct cursor {
	const struct source *const *sources;
	const struct resource *resource;
};

static bool
next_resource(struct cursor *at)
{
	if (at->resource != NULL && (++at->resource)->uri != NULL)
		return true;
	while (*at->sources != NULL)
		if ((at->resource = (*at->sources++)->resources) != NULL &&
		    at->resource->uri != NULL)
			return true;
	return false;
}

static int
list(struct request *request, const struct runner *runner, bool templates)
{
	struct buf *out = &request->reply;
	struct policy policy;

	policy_load_for_listing(&policy, runner->settings);
	json_begin_array(out, templates ? "resourceTemplates" : "resources");
	for (struct cursor at = {request->sources, NULL}; next_resource(&at);) {
		const struct resource *resource = at.resource;

		if (resource->tool == NULL || (resource->params[0] != NULL) != templates ||
		    !policy_lists(&policy, resource->tool))
			continue;
		json_begin_object(out, NULL);
		json_put_string(out, templates ? "uriTemplate" : "uri", resource->uri);
		put_naming(out, resource->name, resource->title, resource->description,
		    request->peer.revision);
		json_put_string(out, "mimeType", MIME_TYPE);
		json_end_object(out);
	}
	json_end_array(out);
	return 0;
}

int
resources_list(struct request *request, const struct runner *runner)
{
	return list(request, runner, false);
}

int
resources_list_templates(struct request *request, const struct runner *runner)
{
	return list(request, runner, true);
}

const struct resource *
resources_find_template(const struct source *const *sources, const char *uri)
{
	for (struct cursor at = {sources, NULL}; next_resource(&at);)
		if (strcmp(at.resource->uri, uri) == 0)
			return at.resource;
	return NULL;
}

const char *
resource_param(const struct resource *resource, const char *variable)
{
	struct span rest = span_of(resource->uri), text, name;

	for (size_t i = 0; i < RESOURCE_MAX_VARIABLES && span_next(&rest, '{', &text) &&
	     span_next(&rest, '}', &name);
	     i++)
		if (span_is(name, variable) || strcmp(resource->params[i], variable) == 0)
			return resource->params[i];
	return NULL;
}

/* A variable stands for one whole segment of the path. */
static bool
match(const struct resource *resource, struct span path,
    struct span values[static RESOURCE_MAX_VARIABLES])
{
	struct span pattern = span_of(resource->uri), wanted, given;
	size_t count = 0;

	while (span_next(&pattern, '/', &wanted)) {
		if (!span_next(&path, '/', &given))
			return false;
		if (span_starts(wanted, "{") && given.len > 0 && count < RESOURCE_MAX_VARIABLES)
			values[count++] = given;
		else if (!span_equal(wanted, given))
			return false;
	}
	return path.len == 0;
}

static int
fail_resource(struct request *request, const char *uri, const struct error *err)
{
	enum rpc_code code = RPC_INTERNAL_ERROR;
	struct buf data = {0};

	if (err->kind == ERR_NOT_FOUND || err->kind == ERR_ARGUMENT || err->kind == ERR_REFUSED)
		code = request->peer.revision == REVISION_MODERN ? RPC_INVALID_PARAMS
		                                                 : RPC_NO_RESOURCE;
	json_begin_object(&data, NULL);
	json_put_string(&data, "uri", uri);
	json_end_object(&data);
	request_fail_with_data(request, code, err->message, &data);
	return -1;
}

static int
fail_unknown(struct error *err)
{
	return fail(err, ERR_NOT_FOUND,
	    "There is no such resource. "
	    "Ask resources/list and resources/templates/list for the addresses.");
}

static int
add_argument(cJSON *arguments, const char *name, struct span escaped, struct error *err)
{
	struct buf value = {0};

	if (!url_add_unescaped(&value, escaped))
		return fail_unknown(err);
	cJSON_AddStringToObject(arguments, name, buf_text(&value));
	return 0;
}

static int
run_resource(struct call *call, const struct source *const *sources, struct span uri)
{
	cJSON *arguments = cJSON_CreateObject();
	struct span values[RESOURCE_MAX_VARIABLES] = {0}, query = uri, path = {0};
	struct cursor at = {sources, NULL};

	span_next(&query, '?', &path);
	do {
		if (!next_resource(&at))
			return fail_unknown(&call->error);
	} while (at.resource->tool == NULL || !match(at.resource, path, values));
	if (query.len > 0 && !span_skip(&query, "page="))
		return fail_unknown(&call->error);
	if (add_argument(arguments, page_param.name, query, &call->error) != 0)
		return -1;
	for (size_t i = 0; i < RESOURCE_MAX_VARIABLES && at.resource->params[i] != NULL; i++)
		if (add_argument(arguments, at.resource->params[i], values[i], &call->error) != 0)
			return -1;
	call->resource = at.resource->uri;
	return call_run(call, at.resource->tool, arguments);
}

static void
put_contents(struct buf *out, const char *uri, const char *mime_type, struct span text)
{
	json_begin_array(out, "contents");
	json_begin_object(out, NULL);
	json_put_string(out, "uri", uri);
	json_put_string(out, "mimeType", mime_type);
	json_put_span(out, "text", text);
	if (strcmp(mime_type, APPS_MIME_TYPE) == 0)
		json_put_raw(out, "_meta", SPAN("{\"ui\":{\"prefersBorder\":true}}"));
	json_end_object(out);
	json_end_array(out);
}

int
resources_read(struct request *request, const struct runner *runner)
{
	const char *uri = json_get_string(request->params, "uri");
	const struct resource *fixed;
	struct call call = request_call(request, runner);

	if (uri == NULL || strlen(uri) > URI_MAX_BYTES)
		return request_fail(request, RPC_INVALID_PARAMS,
		    "resources/read needs a string \"uri\" of at most %d bytes.", URI_MAX_BYTES);
	if ((fixed = resources_find_template(request->sources, uri)) != NULL &&
	    fixed->tool == NULL) {
		put_contents(&request->reply, uri, fixed->mime_type, span_of(fixed->text));
		return 0;
	}
	if (run_resource(&call, request->sources, span_of(uri)) != 0)
		return fail_resource(request, uri, &call.error);
	put_contents(&request->reply, uri, MIME_TYPE, buf_span(&call.text));
	return 0;
}
