/* getbased-mcp activity: prints what the activity log says of each client. */
#include "getbased/mcp/activity.h"

#include <string.h>
#include <time.h>

#include "commands.h"
#include "getbased/base/os/clock.h"
#include "getbased/base/print.h"
#include "getbased/base/text/date.h"
#include "getbased/connect/catalog.h"
#include "sources.h"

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
add_tools(struct buf *out, const struct activity_table *table)
{
	int client_width = sizeof("CLIENT") - 1, tool_width = sizeof("TOOL") - 1;
	const struct activity_row *row, *end = table->rows + table->count;

	for (row = table->rows; row < end; row++) {
		widen(&client_width, row->client);
		widen(&tool_width, row->subject);
	}
	buf_printf(out, "%-*s  %-*s  CALLS  REFUSED  FAILED      BYTES  FIRST             LAST\n",
	    client_width, "CLIENT", tool_width, "TOOL");
	for (row = table->rows; row < end; row++) {
		buf_printf(out, "%-*s  %-*s %6lld %8lld %7lld %10lld", client_width, row->client,
		    tool_width, row->subject, row->calls, row->refused, row->failed, row->bytes);
		add_time(out, row->first);
		add_time(out, row->last);
		buf_add_char(out, '\n');
	}
}

/* "cursor read these sections of profile Dad (mk3x9q2ab) in 4 calls: iron, thyroid". */
static void
add_profiles(struct buf *out, const struct activity_table *table, const struct settings *settings)
{
	for (size_t i = 0; i < table->count; i++) {
		const struct activity_row *row = &table->rows[i];
		const char *label =
		    catalog_find_option(all_sources, "profile")->label(settings, row->subject);
		const char *separator = ": ";

		buf_printf(out, "%s%s read these sections of profile %s in %lld call%s",
		    i == 0 ? "\n" : "", row->client, label != NULL ? label : row->subject,
		    row->calls, row->calls == 1 ? "" : "s");
		for (struct span rest = buf_span(&row->sections), name;
		     span_next_line(&rest, &name); separator = ", ")
			buf_printf(out, "%s%.*s", separator, SPAN_ARGS(name));
		buf_add_char(out, '\n');
	}
}

static void
add_summary(struct buf *out, const struct activity_summary *summary, const char *path,
    const struct settings *settings)
{
	bool narrowed = summary->sections != NULL || summary->profiles != NULL;

	if (summary->by_tool.count == 0)
		buf_printf(out, "No %scalls are recorded in %s%s.\n", narrowed ? "such " : "", path,
		    summary->since > 0 ? " for that time" : "");
	else
		add_tools(out, &summary->by_tool);
	add_profiles(out, &summary->by_profile, settings);
	if (narrowed && summary->older_calls > 0)
		buf_printf(out,
		    "Earlier calls whose lines name no profile or section, and may have read it "
		    "too: "
		    "%zu\n",
		    summary->older_calls);
	if (summary->skipped > 0)
		buf_printf(
		    out, "Lines of the log that could not be counted: %zu\n", summary->skipped);
}

/* Returns what the user typed, with whatever it means to that flag of connect. Uses no network. */
static const char *
with_meanings(struct settings *settings, const char *option, const char *typed)
{
	struct call call = {.settings = settings};
	struct strings names = {0};

	if (typed == NULL)
		return NULL;
	catalog_find_option(all_sources, option)->resolve(&call, typed, true, &names);
	strings_add_once(&names, span_of(typed));
	return strings_join(&names, ",");
}

static int
describe(
    struct buf *out, struct activity_summary *summary, struct settings *settings, struct error *err)
{
	struct buf path = {0};

	if (settings_refresh(settings, err) != 0 || activity_path(&path, settings, err) != 0)
		return -1;
	if (path.len == 0) {
		buf_add_text(out,
		    "The activity log is turned off. "
		    "Remove LENS_MCP_ACTIVITY_LOG to turn it on.\n");
		return 0;
	}
	summary->sections = with_meanings(settings, "deny-sections", summary->sections);
	summary->profiles = with_meanings(settings, "profile", summary->profiles);
	if (activity_summarise(summary, path.data, err) != 0)
		return -1;
	add_summary(out, summary, path.data, settings);
	return 0;
}

static int
activity(const struct invocation *invocation)
{
	const char *days_text = option_value(invocation, "days");
	struct activity_summary summary = {.sections = option_value(invocation, "section"),
	    .profiles = option_value(invocation, "profile")};
	struct settings *settings;
	struct buf out = {0};
	struct error err;
	long long days;
	int r;

	if (days_text != NULL) {
		if (!span_to_integer(span_of(days_text), &days) || days < 1 || days > MAX_DAYS)
			return usage_error(
			    invocation, "--days takes a whole number from 1 to %d.", MAX_DAYS);
		summary.since = (double)clock_unix_ms() / 1000 - (double)days * SECONDS_A_DAY;
	}
	settings = settings_new();
	r = describe(&out, &summary, settings, &err);
	settings_free(settings);
	return r == 0 ? print_result(&out) : print_failure(&err);
}

const struct command activity_command = {
    .name = "activity",
    .summary = "Show which client read what, and when",
    .details = "The log holds the names of sections, but no arguments and no results.\n"
               "Times are local. To see who read whose genetics:\n"
               "  getbased-mcp activity --section genetics",
    .options = {{"days", "N", "Only the last N days"},
        {"section", "NAME", "Only calls that read this section"},
        {"profile", "NAME", "Only calls that read this person's data"}},
    .run = activity,
};
