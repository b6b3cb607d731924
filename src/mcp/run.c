/* A call from its settings to its log line. */
#include "getbased/base/os/clock.h"
#include "getbased/base/text/utf8.h"
#include "getbased/mcp/activity.h"
#include "getbased/mcp/arguments.h"
#include "getbased/mcp/page.h"
#include "getbased/mcp/policy.h"

#define ERROR_PREFIX "Error: "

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
	if (page_load_size(&call->page_bytes, call->settings, err) == 0 &&
	    policy_load(&policy, call->settings, err) == 0 &&
	    policy_permit(&policy, call->tool, err) == 0 && arguments_read(call, arguments) == 0 &&
	    arguments_require(call) == 0 && policy_count_call(&policy, err) == 0)
		return 0;
	if (call->tool->note_stopped != NULL)
		call->tool->note_stopped(call, arguments);
	return -1;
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
		call->error.kind = call->reported;
		r = call->reported == ERR_NONE ? 0 : -1;
	} else {
		/* Whatever the tool had gathered goes: a failure carries no data. */
		call_drop_answer(call);
		call->reported = ERR_NONE;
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
