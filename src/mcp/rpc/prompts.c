/* Serves prompts/list and prompts/get. */
#include "getbased/base/json/write.h"
#include "getbased/mcp/arguments.h"
#include "getbased/mcp/page.h"
#include "mcp/pages/pager.h"
#include "methods.h"

static void
put_prompt(struct buf *out, const struct tool *prompt, enum revision revision)
{
	json_begin_object(out, NULL);
	put_naming(out, prompt->name, prompt->title, prompt->description, revision);
	json_begin_array(out, "arguments");
	for (const struct param *const *param = prompt->params; *param != NULL; param++) {
		json_begin_object(out, NULL);
		put_naming(out, (*param)->name, NULL, (*param)->description, revision);
		json_put_bool(out, "required", (*param)->required);
		json_end_object(out);
	}
	json_end_array(out);
	json_end_object(out);
}

int
prompts_list(struct request *request, const struct runner *runner)
{
	(void)runner;
	json_begin_array(&request->reply, "prompts");
	for (const struct source *const *source = request->sources; *source != NULL; source++)
		for (const struct tool *const *prompt = (*source)->prompts;
		     prompt != NULL && *prompt != NULL; prompt++)
			put_prompt(&request->reply, *prompt, request->peer.revision);
	json_end_array(&request->reply);
	return 0;
}

static void
put_messages(struct buf *out, const struct call *call)
{
	json_put_string(out, "description", call->tool->description);
	json_begin_array(out, "messages");
	json_begin_object(out, NULL);
	json_put_string(out, "role", "user");
	put_text_block(out, "content", buf_span(&call->text));
	json_end_object(out);
	json_end_array(out);
}

int
prompts_get(struct request *request, const struct runner *runner)
{
	const char *name = json_get_string(request->params, "name");
	const cJSON *arguments = json_get(request->params, "arguments");
	struct call call = request_call(request, runner);

	if (name == NULL || (call.tool = sources_find_prompt(request->sources, name)) == NULL)
		return request_fail(request, RPC_INVALID_PARAMS,
		    "Unknown prompt. Ask prompts/list for those that there are.");
	if (arguments != NULL && !cJSON_IsObject(arguments))
		return request_fail(
		    request, RPC_INVALID_PARAMS, "The \"arguments\" must be an object.");
	if (arguments_read(&call, arguments) != 0 || arguments_require(&call) != 0 ||
	    call.tool->run(&call) != 0 || pager_write(&call, PAGE_BYTES_DEFAULT) != 0)
		return request_fail(request,
		    call.error.kind == ERR_ARGUMENT ? RPC_INVALID_PARAMS : RPC_INTERNAL_ERROR, "%s",
		    call.error.message);
	put_messages(&request->reply, &call);
	return 0;
}
