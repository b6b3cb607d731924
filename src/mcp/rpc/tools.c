/* Serves tools/list and tools/call. */
#include "getbased/base/json/write.h"
#include "getbased/base/options.h"
#include "getbased/mcp/policy.h"
#include "getbased/mcp/server.h"
#include "methods.h"

static const char *const type_names[] = {
    [PARAM_STRING] = "string",
    [PARAM_INTEGER] = "integer",
    [PARAM_NUMBER] = "number",
    [PARAM_OBJECT] = "object",
    [PARAM_BOOLEAN] = "boolean",
};

static void put_members(struct buf *, const struct param *const *);

/* Only what every client and model vendor accepts. Ranges are checked here, not declared. */
static void
put_param(struct buf *out, const struct param *param)
{
	json_begin_object(out, param->name);
	json_put_string(out, "type", type_names[param->type]);
	if (param->description != NULL)
		json_put_string(out, "description", param->description);
	if (param->choices != NULL) {
		json_begin_array(out, "enum");
		for (const char *const *choice = param->choices; *choice != NULL; choice++)
			json_put_string(out, NULL, *choice);
		json_end_array(out);
	}
	if (param->members != NULL)
		put_members(out, param->members);
	json_end_object(out);
}

static void
put_members(struct buf *out, const struct param *const *params)
{
	bool any_required = false;

	json_begin_object(out, "properties");
	for (size_t i = 0; params[i] != NULL; i++) {
		put_param(out, params[i]);
		any_required |= params[i]->required;
	}
	json_end_object(out);
	if (!any_required)
		return;
	json_begin_array(out, "required");
	for (size_t i = 0; params[i] != NULL; i++)
		if (params[i]->required)
			json_put_string(out, NULL, params[i]->name);
	json_end_array(out);
}

static void
put_annotations(struct buf *out, const struct tool *tool, enum revision revision)
{
	json_begin_object(out, "annotations");
	if (revision < REVISION_2025_06_18)
		json_put_string(out, "title", tool->title);
	json_put_bool(out, "readOnlyHint", tool->effect == TOOL_READS);
	if (tool->effect != TOOL_READS) {
		json_put_bool(out, "destructiveHint", tool->effect == TOOL_OVERWRITES);
		json_put_bool(out, "idempotentHint", tool->effect == TOOL_SWITCHES);
	}
	json_put_bool(out, "openWorldHint", tool->open_world);
	json_end_object(out);
}

/* Some hosts read only the older, flat key. */
static void
put_ui_resource(struct buf *out, const char *address)
{
	json_begin_object(out, "_meta");
	json_begin_object(out, "ui");
	json_put_string(out, "resourceUri", address);
	json_end_object(out);
	json_put_string(out, "ui/resourceUri", address);
	json_end_object(out);
}

static void
put_tool(struct buf *out, const struct tool *tool, enum revision revision)
{
	json_begin_object(out, NULL);
	put_naming(out, tool->name, tool->title, tool->description, revision);
	json_begin_object(out, "inputSchema");
	json_put_string(out, "type", "object");
	put_members(out, tool->params);
	json_end_object(out);
	if (tool->output_schema != NULL && revision >= REVISION_2025_06_18)
		json_put_raw(out, "outputSchema", span_of(tool->output_schema));
	if (revision >= REVISION_2025_03_26)
		put_annotations(out, tool, revision);
	if (tool->ui_resource != NULL)
		put_ui_resource(out, tool->ui_resource);
	json_end_object(out);
}

void
tools_put_list(struct buf *out, const struct source *const *sources, struct settings *settings,
    enum revision revision)
{
	struct policy policy;

	policy_load_for_listing(&policy, settings);
	json_begin_array(out, "tools");
	for (struct tool_cursor at = {sources, NULL}; policy_next_tool(&policy, &at);)
		put_tool(out, *at.tool, revision);
	json_end_array(out);
}

int
tools_list(struct request *request, const struct runner *runner)
{
	tools_put_list(&request->reply, request->sources, runner->settings, request->peer.revision);
	return 0;
}

void
tools_put_result(struct buf *out, const struct call *call, enum revision revision)
{
	json_begin_array(out, "content");
	put_text_block(out, NULL, buf_span(&call->text));
	json_end_array(out);
	if (call->structured.len > 0 && revision >= REVISION_2025_06_18)
		json_put_raw(out, "structuredContent", buf_span(&call->structured));
	json_put_bool(out, "isError", call->error.kind != ERR_NONE);
}

static int
fail_unknown_tool(struct request *request, const struct runner *runner, const char *name)
{
	struct buf suggestion = {0};

	tools_add_suggestion(&suggestion, request->sources, runner->settings, name);
	return request_fail(request, RPC_INVALID_PARAMS,
	    "Unknown tool: %s.%s Ask tools/list for those that there are.", showable_word(name),
	    buf_text(&suggestion));
}

int
tools_call(struct request *request, const struct runner *runner)
{
	const char *name = json_get_string(request->params, "name");
	const cJSON *arguments = json_get(request->params, "arguments");
	const struct tool *tool;
	struct call call;

	if (name == NULL || (arguments != NULL && !cJSON_IsObject(arguments)))
		return request_fail(request, RPC_INVALID_PARAMS,
		    "tools/call needs a string \"name\", "
		    "and \"arguments\" as an object if there are any.");
	if ((tool = sources_find_tool(request->sources, runner->settings, name)) == NULL)
		return fail_unknown_tool(request, runner, name);
	call = request_call(request, runner);
	/* A tool's failure is a result too, so that the model reads it. */
	(void)call_run(&call, tool, arguments);
	/* A page draws from the structured result, whichever revision its host speaks. */
	tools_put_result(&request->reply, &call,
	    request->peer.shows_apps ? REVISION_MODERN : request->peer.revision);
	return 0;
}
