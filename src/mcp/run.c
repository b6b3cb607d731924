/* Runs one call, from reading the settings to writing its line of the log. */
#include "getbased/base/os/clock.h"
#include "getbased/base/settings/bundle.h"
#include "getbased/mcp/activity.h"
#include "getbased/mcp/arguments.h"
#include "getbased/mcp/page.h"
#include "getbased/mcp/policy.h"
#include "pages/pager.h"

struct call
call_on(const struct runner *runner)
{
	return (struct call){.settings = runner->settings, .http = runner->http};
}

static int
admit(struct call *call, const cJSON *arguments, size_t *page_bytes)
{
	struct error *err = &call->error;
	struct policy policy;

	settings_warn_if_exposed(call->settings);
	if (call->tool->log_arguments != NULL)
		call->tool->log_arguments(call, arguments);
	if (page_load_size(page_bytes, call->settings, err) == 0 &&
	    policy_load(&policy, call->settings, err) == 0 &&
	    policy_permit(&policy, call->tool, err) == 0 && arguments_read(call, arguments) == 0 &&
	    arguments_require(call) == 0 && policy_count_call(&policy, err) == 0)
		return 0;
	return -1;
}

static void
reword_for_bundle(struct error *err)
{
	struct buf message = {0};

	bundle_add_message(&message, err->message, err->kind);
	error_format(err, err->kind, "%s", buf_text(&message));
}

int
call_run(struct call *call, const struct tool *tool, const cJSON *arguments)
{
	int64_t started = clock_monotonic_ms();
	bool settings_read = settings_refresh(call->settings, &call->error) == 0;
	size_t page_bytes = PAGE_BYTES_DEFAULT;
	int r = -1;

	call->tool = tool;
	call->raw_arguments = arguments;
	if (settings_read && admit(call, arguments, &page_bytes) == 0 && tool->run(call) == 0 &&
	    pager_write(call, call->unpaged ? BUF_MAX : page_bytes) == 0) {
		call->error.kind = call->reported;
		r = call->reported == ERR_NONE ? 0 : -1;
	} else {
		call->reported = ERR_NONE;
		reword_for_bundle(&call->error);
		pager_write_error(call, page_bytes);
	}
	/* Settings that cannot be read may be the ones that turn the log off. */
	if (settings_read)
		activity_record(call, clock_monotonic_ms() - started,
		    call->structured.len > call->text.len ? call->structured.len : call->text.len);
	return r;
}
