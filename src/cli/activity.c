#include "getbased/mcp/activity.h"

#include <string.h>
#include <time.h>

#include "commands.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/clock.h"
#include "getbased/base/print.h"
#include "getbased/base/text/date.h"
#include "getbased/mcp/tally.h"
#include "shell.h"

#define MAX_DAYS 36500

static void
add_time(struct buf *out, double seconds)
{
	char text[sizeof("2026-01-31 23:59")];
	time_t when = (time_t)seconds;
	struct tm parts;

	if (clock_local_time(when, &parts) &&
	    strftime(text, sizeof(text), "%Y-%m-%d %H:%M", &parts) > 0)
		buf_printf(out, "  %s", text);
}

static void
widen(int *width, const char *name)
{
	if ((int)strlen(name) > *width)
		*width = (int)strlen(name);
}

static void
add_table(struct buf *out, const struct tally *tally)
{
	int client_width = sizeof("CLIENT") - 1, tool_width = sizeof("TOOL") - 1;
	const struct tally_row *row, *end = tally->rows + tally->count;

	for (row = tally->rows; row < end; row++) {
		widen(&client_width, row->client);
		widen(&tool_width, row->tool);
	}
	buf_printf(out, "%-*s  %-*s  CALLS  REFUSED  FAILED      BYTES  FIRST             LAST\n",
	    client_width, "CLIENT", tool_width, "TOOL");
	for (row = tally->rows; row < end; row++) {
		buf_printf(out, "%-*s  %-*s %6lld %8lld %7lld %10lld", client_width, row->client,
		    tool_width, row->tool, row->calls, row->refused, row->failed, row->bytes);
		add_time(out, row->first);
		add_time(out, row->last);
		buf_add_char(out, '\n');
	}
}

static int
summarise(struct buf *out, struct tally *tally, struct settings *settings, struct error *err)
{
	struct buf path = {0};
	int r = -1;

	if (settings_refresh(settings, err) != 0 || activity_path(&path, settings, err) != 0 ||
	    (path.len > 0 && tally_read(tally, path.data, err) != 0))
		goto out;
	if (path.len == 0)
		buf_add_text(out,
		    "The activity log is turned off. "
		    "Remove LENS_MCP_ACTIVITY_LOG to turn it on.\n");
	else if (tally->count == 0)
		buf_printf(out, "No calls are recorded in %s%s.\n", path.data,
		    tally->since > 0 ? " for that time" : "");
	else
		add_table(out, tally);
	if (tally->skipped > 0)
		buf_printf(
		    out, "Lines of the log that could not be counted: %zu\n", tally->skipped);
	r = 0;
out:
	buf_free(&path);
	return r;
}

static int
activity(const struct invocation *invocation)
{
	const char *days_text = option_value(invocation, "days");
	struct settings *settings;
	struct tally tally = {0};
	struct buf out = {0};
	struct error err;
	long long days;
	int r;

	if (days_text != NULL) {
		if (!span_to_integer(span_of(days_text), &days) || days < 1 || days > MAX_DAYS)
			return usage_error(
			    invocation, "--days takes a whole number from 1 to %d.", MAX_DAYS);
		tally.since = (double)clock_unix_ms() / 1000 - (double)days * SECONDS_A_DAY;
	}
	settings = settings_new();
	r = settings != NULL ? summarise(&out, &tally, settings, &err) : fail_memory(&err);
	mem_free(tally.rows);
	settings_free(settings);
	return r == 0 ? print_result(&out) : print_failure(&err);
}

const struct command activity_command = {
    .name = "activity",
    .summary = "Show which client read how much, and when",
    .details = "The log holds no arguments and no health data. Times are local.",
    .options = {{"days", "N", "Only the last N days"}},
    .run = activity,
};
