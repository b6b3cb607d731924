#include "getbased/mcp/call.h"

#include <limits.h>

#include "getbased/base/mem.h"
#include "getbased/base/text/date.h"
#include "getbased/base/text/utf8.h"
#include "getbased/mcp/activity.h"
#include "getbased/mcp/arguments.h"
#include "getbased/mcp/page.h"
#include "getbased/mcp/policy.h"

#define ERROR_PREFIX "Error: "

int
runner_open(struct runner *runner, struct error *err)
{
	*runner = (struct runner){settings_new(), http_new()};
	if (runner->settings != NULL && runner->http != NULL)
		return 0;
	runner_close(runner);
	return fail_memory(err);
}

void
runner_close(struct runner *runner)
{
	settings_free(runner->settings);
	http_free(runner->http);
	*runner = (struct runner){0};
}

struct call
call_on(const struct runner *runner)
{
	return (struct call){
	    .settings = runner->settings, .http = runner->http, .page_bytes = PAGE_BYTES_DEFAULT};
}

static int
admit(struct call *call, const cJSON *arguments)
{
	struct error *err = &call->error;
	struct policy policy;

	settings_warn_if_exposed(call->settings);
	if (page_load_size(&call->page_bytes, call->settings, err) != 0 ||
	    policy_load(&policy, call->settings, err) != 0 ||
	    policy_permit(&policy, call->tool, err) != 0 || arguments_read(call, arguments) != 0 ||
	    arguments_require(call) != 0)
		return -1;
	return policy_count_call(&policy, err);
}

static void
drop_answer(struct call *call)
{
	buf_free(&call->heading);
	buf_free(&call->text);
	buf_free(&call->footer);
	buf_free(&call->structured);
	buf_free(&call->display);
}

int
call_run(struct call *call, const struct tool *tool, const cJSON *arguments)
{
	int64_t started = clock_monotonic_ms();
	bool settings_read = settings_refresh(call->settings, &call->error) == 0;
	int r = -1;

	call->tool = tool;
	if (settings_read && admit(call, arguments) == 0 && tool->run(call) == 0 &&
	    page_finish(call) == 0 && buf_check(&call->structured, &call->error) == 0 &&
	    buf_check(&call->display, &call->error) == 0) {
		call->error.kind = ERR_NONE;
		r = 0;
	} else {
		/* Whatever the tool had gathered goes: a failure carries no data. */
		drop_answer(call);
		buf_add_text(&call->text, ERROR_PREFIX);
		buf_add_span(&call->text,
		    utf8_head_bytes(
		        span_of(call->error.message), call->page_bytes - sizeof(ERROR_PREFIX)));
	}
	/* Settings that cannot be read may be the ones that turn the log off. */
	if (settings_read)
		activity_record(call, clock_monotonic_ms() - started);
	return r;
}

void
call_free(struct call *call)
{
	for (size_t i = 0; i < TOOL_MAX_PARAMS; i++) {
		buf_free(&call->arguments[i].text);
		json_free(call->arguments[i].parsed);
	}
	drop_answer(call);
	mem_wipe(call, sizeof(*call));
}

static const struct argument *
find_argument(const struct call *call, const char *name)
{
	int index = call->tool != NULL ? tool_param_index(call->tool, name) : -1;

	return index >= 0 && call->arguments[index].given ? &call->arguments[index] : NULL;
}

const char *
call_string(const struct call *call, const char *name)
{
	const struct argument *argument = find_argument(call, name);

	return argument != NULL ? buf_text(&argument->text) : NULL;
}

long
call_integer(const struct call *call, const char *name, long fallback)
{
	const struct argument *argument = find_argument(call, name);

	if (argument == NULL)
		return fallback;
	if (argument->number >= (double)LONG_MAX)
		return LONG_MAX;
	return argument->number <= (double)LONG_MIN ? LONG_MIN : (long)argument->number;
}

const cJSON *
call_object(const struct call *call, const char *name)
{
	const struct argument *argument = find_argument(call, name);

	return argument != NULL ? argument->object : NULL;
}

int
call_http(struct call *call, const struct http_request *request, struct http_reply *reply)
{
	struct http_request bounded = *request;

	if (call->received_ms != 0)
		bounded.latest_ms = call->received_ms + CALL_MAX_SECONDS * INT64_C(1000);
	return http_send(
	    call->http, call->settings, call->cancelled, &bounded, reply, &call->error);
}
