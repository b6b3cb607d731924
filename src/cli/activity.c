#include "getbased/mcp/activity.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "getbased/base/mem.h"
#include "getbased/base/os/clock.h"
#include "getbased/base/os/file.h"
#include "getbased/base/os/lines.h"
#include "getbased/base/os/process.h"
#include "getbased/base/print.h"
#include "getbased/base/text/date.h"
#include "getbased/base/text/utf8.h"
#include "getbased/cli/commands.h"
#include "getbased/cli/shell.h"

#define RECORD_MAX_BYTES 4096
#define MAX_ROWS 1000
#define NAME_SIZE 64
#define MAX_DAYS 36500
#define LATEST_TIME 4e9

/* What one client did with one tool. */
struct row {
	char client[NAME_SIZE], tool[NAME_SIZE];
	long long calls, refused, failed, bytes;
	double first, last;
};

struct tally {
	struct row *rows;
	size_t count;
	size_t skipped;
	double since;
};

/* A client chooses its own name, so it is kept to one plain line. */
static void
set_name(char name[static NAME_SIZE], const char *text)
{
	struct span cut = utf8_head_bytes(span_of(text != NULL ? text : "unknown"), NAME_SIZE - 1);

	memcpy(name, cut.data, cut.len);
	for (size_t i = 0; i < cut.len; i++)
		if ((unsigned char)name[i] < ' ')
			name[i] = ' ';
}

static int
compare_rows(const void *a, const void *b)
{
	const struct row *x = a, *y = b;
	int order = strcmp(x->client, y->client);

	return order != 0 ? order : strcmp(x->tool, y->tool);
}

static struct row *
find_row(struct tally *tally, const cJSON *record, double time)
{
	struct row wanted = {.first = time, .last = time};

	set_name(wanted.client, json_get_string(record, "client"));
	set_name(wanted.tool, json_get_string(record, "tool"));
	for (size_t i = 0; i < tally->count; i++)
		if (compare_rows(&tally->rows[i], &wanted) == 0)
			return &tally->rows[i];
	if (tally->count == MAX_ROWS)
		return NULL;
	tally->rows[tally->count] = wanted;
	return &tally->rows[tally->count++];
}

static bool
count_record(struct tally *tally, const cJSON *record)
{
	double time = cJSON_GetNumberValue(json_get(record, "ts"));
	long long bytes;
	struct row *row;

	if (!(time >= 0 && time < LATEST_TIME))
		return false;
	if (time < tally->since)
		return true;
	if ((row = find_row(tally, record, time)) == NULL)
		return false;
	row->calls++;
	if (cJSON_IsTrue(json_get(record, "refused")))
		row->refused++;
	else if (!cJSON_IsTrue(json_get(record, "ok")))
		row->failed++;
	if (json_get_integer(record, "bytes", &bytes) && bytes > 0 && bytes <= (long long)BUF_MAX)
		row->bytes += bytes;
	row->first = time < row->first ? time : row->first;
	row->last = time > row->last ? time : row->last;
	return true;
}

static int
count_file(struct tally *tally, const char *path, struct error *err)
{
	struct line_reader reader = {.fd = file_open(path, err), .limit = RECORD_MAX_BYTES};
	enum line_status status;
	struct span line;
	int r = 0;

	if (reader.fd < 0)
		return err->kind == ERR_NOT_FOUND ? 0 : -1;
	while ((status = line_read(&reader, -1, &line)) != LINE_END && status != LINE_FAILED) {
		cJSON *record;

		if (json_parse(line, JSON_STRICT, &record) != JSON_OK ||
		    !count_record(tally, record))
			tally->skipped += line.len > 0;
		json_free(record);
	}
	if (status == LINE_FAILED)
		r = fail(err, ERR_FILE, "%s cannot be read (%s). Check its owner and permissions.",
		    path, strerror(errno));
	fd_close(reader.fd);
	line_reader_free(&reader);
	return r;
}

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
add_table(struct buf *out, struct tally *tally)
{
	int client_width = sizeof("CLIENT") - 1, tool_width = sizeof("TOOL") - 1;
	const struct row *row, *end = tally->rows + tally->count;

	qsort(tally->rows, tally->count, sizeof(*row), compare_rows);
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
	struct buf path = {0}, old_path = {0};
	int r = -1;

	if (settings_refresh(settings, err) != 0 || activity_path(&path, settings, err) != 0)
		goto out;
	buf_printf(&old_path, "%s" ACTIVITY_OLD_SUFFIX, buf_text(&path));
	if (path.len > 0 &&
	    (buf_check(&old_path, err) != 0 || count_file(tally, old_path.data, err) != 0 ||
	        count_file(tally, path.data, err) != 0))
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
	buf_free(&old_path);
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
	tally.rows = mem_calloc(MAX_ROWS, sizeof(*tally.rows));
	r = settings != NULL && tally.rows != NULL ? summarise(&out, &tally, settings, &err)
	                                           : fail_memory(&err);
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
