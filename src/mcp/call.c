/* Gives a tool its call's arguments and connection. */
#include "getbased/mcp/call.h"

#include <limits.h>
#include <string.h>

struct runner
runner_open(void)
{
	return (struct runner){settings_new(), http_new()};
}

void
runner_close(struct runner *runner)
{
	settings_free(runner->settings);
	http_free(runner->http);
	*runner = (struct runner){0};
}

int
tool_param_index(const struct tool *tool, const char *name)
{
	for (int i = 0; tool->params[i] != NULL; i++)
		if (strcmp(tool->params[i]->name, name) == 0)
			return i;
	return -1;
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

bool
call_flag(const struct call *call, const char *name)
{
	return call_integer(call, name, 0) != 0;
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
