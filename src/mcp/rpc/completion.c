/* Serves completion/complete: suggests values for an argument of a prompt or a resource. */
#include "getbased/base/json/write.h"
#include "getbased/base/text/fold.h"
#include "getbased/mcp/arguments.h"
#include "getbased/mcp/policy.h"
#include "methods.h"

#define MAX_VALUES 100

/* What is being filled in: a prompt, or the tool behind a resource. */
struct target {
	const struct tool *tool;
	const struct resource *resource;
};

struct matches {
	struct span values[MAX_VALUES];
	size_t count;
	size_t total;
};

static bool
find_target(struct target *target, const struct request *request)
{
	const cJSON *ref = json_get(request->params, "ref");
	const char *name = json_get_string(ref, "name"), *uri = json_get_string(ref, "uri");

	*target = (struct target){0};
	if (json_string_is(ref, "type", "ref/prompt") && name != NULL)
		target->tool = sources_find_prompt(request->sources, name);
	else if (json_string_is(ref, "type", "ref/resource") && uri != NULL &&
	    (target->resource = resources_find_template(request->sources, uri)) != NULL)
		target->tool = target->resource->tool;
	return target->tool != NULL;
}

static int
param_index(const struct target *target, const char *name)
{
	if (target->resource != NULL && (name = resource_param(target->resource, name)) == NULL)
		return -1;
	return tool_param_index(target->tool, name);
}

/* Leaves the values on offer in the answer's body, one a line. */
static int
run_completer(struct call *call, const struct target *target, const char *name, const cJSON *known)
{
	int wanted = param_index(target, name);
	const struct completer *completer =
	    wanted >= 0 ? target->tool->params[wanted]->completer : NULL;
	struct policy policy;

	call->tool = target->tool;
	if (completer == NULL || settings_refresh(call->settings, &call->error) != 0 ||
	    policy_load(&policy, call->settings, &call->error) != 0 ||
	    policy_permit(&policy, completer->tool, &call->error) != 0)
		return -1;
	json_for_each (value, known) {
		int index = param_index(target, value->string);

		if (index >= 0 && index != wanted && !call->arguments[index].given &&
		    arguments_read_text(call, index, span_of(cJSON_GetStringValue(value))) != 0)
			return -1;
	}
	return completer->run(call);
}

static void
add_match(struct matches *matches, struct span value)
{
	for (size_t i = 0; i < matches->count; i++)
		if (span_equal(matches->values[i], value))
			return;
	matches->total++;
	if (matches->count < MAX_VALUES)
		matches->values[matches->count++] = value;
}

/* Those that start with what was typed come before those that hold it. */
static void
find_matches(struct matches *matches, struct span offered, struct span typed)
{
	struct buf wanted = {0}, folded = {0};

	fold_compact(&wanted, typed);
	for (int inside = 0; inside <= 1; inside++) {
		for (struct span rest = offered, value; span_next_line(&rest, &value);) {
			size_t at;

			buf_truncate(&folded, 0);
			fold_compact(&folded, value);
			at = span_find(buf_span(&folded), buf_span(&wanted));
			if (at != SPAN_NOT_FOUND && (at > 0) == inside)
				add_match(matches, value);
		}
	}
}

static void
put_matches(struct buf *out, const struct matches *matches)
{
	json_begin_object(out, "completion");
	json_begin_array(out, "values");
	for (size_t i = 0; i < matches->count; i++)
		json_put_span(out, NULL, matches->values[i]);
	json_end_array(out);
	json_put_integer(out, "total", (long long)matches->total);
	json_put_bool(out, "hasMore", matches->total > matches->count);
	json_end_object(out);
}

int
completion_complete(struct request *request, const struct runner *runner)
{
	const cJSON *argument = json_get(request->params, "argument");
	const cJSON *known = json_get_object(json_get(request->params, "context"), "arguments");
	const char *name = json_get_string(argument, "name");
	struct call call = request_call(request, runner);
	struct matches matches = {0};
	struct target target;

	if (!find_target(&target, request) || name == NULL)
		return request_fail(request, RPC_INVALID_PARAMS,
		    "completion/complete needs a \"ref\" to a listed prompt or template, and an "
		    "\"argument\" with a name.");
	/* Someone who is typing is better served by no suggestions than by an error. */
	if (run_completer(&call, &target, name, known) == 0)
		find_matches(&matches, buf_span(&call.answer.body),
		    span_of(json_get_string(argument, "value")));
	put_matches(&request->reply, &matches);
	return 0;
}
