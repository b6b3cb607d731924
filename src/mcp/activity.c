/* Writes each call's line to the activity log. */
#include "getbased/mcp/activity.h"

#include "getbased/base/json/write.h"
#include "getbased/base/os/file.h"
#include "getbased/base/print.h"
#include "getbased/base/text/date.h"

int
activity_path(struct buf *out, const struct settings *settings, struct error *err)
{
	const char *setting = settings_get_verbatim(settings, SETTING_ACTIVITY_LOG);

	if (setting == NULL)
		return path_xdg(
		    out, "XDG_STATE_HOME", ".local/state", "getbased/mcp/activity.jsonl", err);
	return setting[0] == '\0' || setting_is_off(setting) ? 0 : path_expand(out, setting, err);
}

static void
write_record(struct buf *line, const struct call *call, int64_t duration_ms, size_t answer_bytes)
{
	enum error_kind kind = call->error.kind;

	json_begin_object(line, NULL);
	json_put_number(line, "ts", (double)clock_unix_ms() / 1000);
	json_put_string(line, "tool", call->resource != NULL ? "resources/read" : call->tool->name);
	json_put_integer(line, "duration_ms", duration_ms);
	json_put_bool(line, "ok", kind == ERR_NONE);
	if (kind != ERR_NONE)
		json_put_string(line, "error", error_kind_name(kind));
	if (kind == ERR_REFUSED)
		json_put_bool(line, "refused", true);
	if (call->resource != NULL)
		json_put_string(line, "resource", call->resource);
	if (call->log_members.len > 0)
		json_put_raw(line, NULL, buf_span(&call->log_members));
	json_put_string(line, "client", span_of(call->client).len > 0 ? call->client : "unknown");
	json_put_integer(line, "bytes", kind == call->reported ? (long long)answer_bytes : 0);
	json_end_object(line);
	buf_add_char(line, '\n');
}

void
activity_record(const struct call *call, int64_t duration_ms, size_t answer_bytes)
{
	static atomic_flag warned = ATOMIC_FLAG_INIT;
	struct buf path = {0}, old_path = {0}, line = {0};
	struct error ignored;

	if (activity_path(&path, call->settings, &ignored) != 0 || path.len == 0)
		return;
	buf_printf(&old_path, "%s" ACTIVITY_OLD_SUFFIX, path.data);
	write_record(&line, call, duration_ms, answer_bytes);
	if (file_append(path.data, buf_span(&line), ACTIVITY_ROTATE_BYTES, old_path.data) != 0 &&
	    !atomic_flag_test_and_set(&warned))
		print_warning("Calls are not being recorded in %s. Check that it is a "
		              "regular file that you may write, and that this does not run "
		              "under sudo; if its folder is new, restart the client.",
		    path.data);
}
