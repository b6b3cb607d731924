#include "getbased/mcp/tally.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "getbased/base/json/read.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/file.h"
#include "getbased/base/os/stream.h"
#include "getbased/base/text/utf8.h"
#include "getbased/mcp/activity.h"

#define RECORD_MAX_BYTES 4096
#define MAX_ROWS 1000
#define LATEST_TIME 4e9

/* A client chooses its own name, so it is kept to one plain line. */
static void
set_name(char name[static TALLY_NAME_SIZE], const char *text)
{
	struct span cut =
	    utf8_head_bytes(span_of(text != NULL ? text : "unknown"), TALLY_NAME_SIZE - 1);

	memcpy(name, cut.data, cut.len);
	for (size_t i = 0; i < cut.len; i++)
		if ((unsigned char)name[i] < ' ')
			name[i] = ' ';
}

static int
compare_rows(const void *a, const void *b)
{
	const struct tally_row *x = a, *y = b;
	int order = strcmp(x->client, y->client);

	return order != 0 ? order : strcmp(x->tool, y->tool);
}

static struct tally_row *
find_row(struct tally *tally, const cJSON *record, double time)
{
	struct tally_row wanted = {.first = time, .last = time};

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
	struct tally_row *row;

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

int
tally_read(struct tally *tally, const char *path, struct error *err)
{
	struct buf old_path = {0};
	int r = -1;

	if ((tally->rows = mem_calloc(MAX_ROWS, sizeof(*tally->rows))) == NULL)
		return fail_memory(err);
	buf_printf(&old_path, "%s" ACTIVITY_OLD_SUFFIX, path);
	if (buf_check(&old_path, err) == 0 && count_file(tally, old_path.data, err) == 0)
		r = count_file(tally, path, err);
	qsort(tally->rows, tally->count, sizeof(*tally->rows), compare_rows);
	buf_free(&old_path);
	return r;
}
