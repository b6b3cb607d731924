/* Reads the activity log, and adds it up for each client: by tool, and by profile. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "getbased/base/json/read.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/file.h"
#include "getbased/base/os/stream.h"
#include "getbased/base/settings/name_filter.h"
#include "getbased/base/text/utf8.h"
#include "getbased/mcp/activity.h"

#define LINE_MAX_BYTES ((size_t)256 << 10)
#define MAX_ROWS 1000
#define MAX_SECTIONS_BYTES 4096
#define LATEST_TIME 4e9

/* A client chooses its own name, so a name is kept to one line. */
static void
set_name(char name[static ACTIVITY_NAME_SIZE], const char *text)
{
	struct span cut =
	    utf8_head_bytes(span_of(text != NULL ? text : "unknown"), ACTIVITY_NAME_SIZE - 1);

	memcpy(name, cut.data, cut.len);
	for (size_t i = 0; i < cut.len; i++)
		if ((unsigned char)name[i] < ' ')
			name[i] = ' ';
}

static int
compare_rows(const void *a, const void *b)
{
	const struct activity_row *x = a, *y = b;
	int order = strcmp(x->client, y->client);

	return order != 0 ? order : strcmp(x->subject, y->subject);
}

/* Returns the row for the line's client and the member with that key, or NULL if there is no room.
 */
static struct activity_row *
find_row(struct activity_table *table, const cJSON *line, const char *key, double time)
{
	struct activity_row wanted = {.first = time, .last = time}, *row;

	set_name(wanted.client, json_get_string(line, "client"));
	set_name(wanted.subject, json_get_string(line, key));
	for (size_t i = 0; i < table->count; i++)
		if (compare_rows(&table->rows[i], &wanted) == 0)
			return &table->rows[i];
	if (table->count == MAX_ROWS)
		return NULL;
	row = mem_append(table->rows, table->count);
	*row = wanted;
	return row;
}

static void
count_call(struct activity_row *row, const cJSON *line, double time)
{
	long long bytes;

	row->calls++;
	if (cJSON_IsTrue(json_get(line, "refused")))
		row->refused++;
	else if (!cJSON_IsTrue(json_get(line, "ok")))
		row->failed++;
	if (json_get_integer(line, "bytes", &bytes) && bytes > 0 && bytes <= (long long)BUF_MAX)
		row->bytes += bytes;
	row->first = time < row->first ? time : row->first;
	row->last = time > row->last ? time : row->last;
}

static void
add_section(struct activity_row *row, const char *text)
{
	char name[ACTIVITY_NAME_SIZE] = "";

	set_name(name, text);
	for (struct span rest = buf_span(&row->sections), known; span_next_line(&rest, &known);)
		if (span_is(known, name))
			return;
	if (row->sections.len < MAX_SECTIONS_BYTES)
		buf_printf(&row->sections, "%s\n", name);
}

static bool
is_wanted(const struct activity_summary *summary, const cJSON *line)
{
	bool has_section = summary->sections == NULL;

	json_for_each (section, json_get_array(line, "sections"))
		has_section |= name_list_matches(
		    summary->sections, span_of(cJSON_GetStringValue(section)), false);
	return has_section &&
	    (summary->profiles == NULL ||
	        name_list_matches(
	            summary->profiles, span_of(json_get_string(line, "profile")), true));
}

/* Returns false for a line that cannot be counted. */
static bool
count_line(struct activity_summary *summary, const cJSON *line)
{
	double time = cJSON_GetNumberValue(json_get(line, "ts"));
	const cJSON *sections = json_get_array(line, "sections");
	struct activity_row *row;

	if (!(time >= 0 && time < LATEST_TIME))
		return false;
	summary->has_sections |= sections != NULL;
	if (time < summary->since)
		return true;
	summary->older_calls += !summary->has_sections && cJSON_IsTrue(json_get(line, "ok"));
	if (!is_wanted(summary, line))
		return true;
	if ((row = find_row(&summary->by_tool, line, "tool", time)) == NULL)
		return false;
	count_call(row, line, time);
	if (json_first(sections) == NULL)
		return true;
	if ((row = find_row(&summary->by_profile, line, "profile", time)) == NULL)
		return false;
	count_call(row, line, time);
	json_for_each (section, sections)
		add_section(row, cJSON_GetStringValue(section));
	return true;
}

static int
count_file(struct activity_summary *summary, const char *path, struct error *err)
{
	struct line_reader reader = {.fd = file_open(path, err), .limit = LINE_MAX_BYTES};
	enum line_status status;
	struct span text;
	int r = 0;

	if (reader.fd < 0)
		return err->kind == ERR_NOT_FOUND ? 0 : -1;
	while ((status = line_read(&reader, -1, &text)) != LINE_END && status != LINE_FAILED) {
		cJSON *line;

		if (json_parse(text, JSON_STRICT, &line) != JSON_OK || !count_line(summary, line))
			summary->skipped += text.len > 0;
		json_free(line);
	}
	if (status == LINE_FAILED)
		r = fail(err, ERR_FILE, "%s cannot be read (%s). Check its owner and permissions.",
		    path, strerror(errno));
	fd_close(reader.fd);
	return r;
}

static void
sort_rows(struct activity_table *table)
{
	if (table->count > 0)
		qsort(table->rows, table->count, sizeof(*table->rows), compare_rows);
}

int
activity_summarise(struct activity_summary *summary, const char *path, struct error *err)
{
	struct buf old_path = {0};

	buf_printf(&old_path, "%s" ACTIVITY_OLD_SUFFIX, path);
	if (count_file(summary, old_path.data, err) != 0 || count_file(summary, path, err) != 0)
		return -1;
	sort_rows(&summary->by_tool);
	sort_rows(&summary->by_profile);
	return 0;
}
