/* Input: a line with a query, a line of sections to deny, and a decrypted context. */
#include <math.h>

#include "fuzz.h"
#include "getbased/base/json/write.h"
#include "getbased/base/text/utf8.h"
#include "sources/getbased/record/record.h"
#include "sources/getbased/record/series.h"

static void
check_blocks(struct span text)
{
	struct context context = {0};
	size_t lines = 0, end = 0;

	buf_add_span(&context.text, text);
	context_split(&context);
	for (size_t i = 0; i < context.count; i++) {
		const struct block *block = &context.blocks[i];
		struct span whole =
		    span_from(span_head(buf_span(&context.text), block->end), block->start);

		require(end <= block->start && block->start < block->end && block->end <= text.len);
		require(block->name.len > 0 && lies_within(block->body, whole));
		lines += count_filled_lines(whole);
		end = block->end;
	}
	require(lines == count_filled_lines(text));
	context_free(&context);
}

/* No number is made up: each is a piece of the line. */
static void
require_written(struct span number, struct span line)
{
	require(lies_within(number, line) && span_number_length(number) == number.len);
}

static void
require_rating_written(const struct rating *rating, struct span line)
{
	require_written(rating->range.low, line);
	require_written(rating->range.high, line);
	require_written(rating->other.low, line);
	require_written(rating->other.high, line);
}

/* Nor is a date: each is a piece of the text, and those of one marker are in order. */
static void
check_marker(const struct marker *marker, const struct record *record)
{
	const struct reading *readings = record_readings(record, marker);
	struct span line = marker->line;
	long day = FIRST_DAY;

	require(marker->name.len > 0 && lies_within(marker->name, line));
	require(lies_within(marker->unit, line) && lies_within(marker->remark, line));
	require_rating_written(&marker->rating, line);
	require(marker->count > 0);
	for (size_t i = 0; i < marker->count; i++) {
		const struct reading *one = &readings[i];

		require(one->value.len > 0);
		require(lies_within(one->when.text, buf_span(&record->context->text)));
		require_written(one->value, line);
		require_rating_written(&one->rating, line);
		if (marker->relative && when_is_day(&one->when)) {
			require(!one->when.is_age && one->when.first > day);
			day = one->when.first;
		}
	}
}

/* No line of a lab category goes missing, and one that was not understood is owned up to. */
static void
check_record(struct span text)
{
	struct context context = {0};
	struct buf doubts = {0};
	struct record record;
	struct error err;
	size_t lines = 0;

	buf_add_span(&context.text, text);
	record_read(&record, &context);
	require(record_parse(&record, &err) == 0);
	for (const struct block *b = context.blocks; b < context.blocks + context.count; b++)
		for (struct span rest = block_lines(b), line;
		     b->lab && span_next_line(&rest, &line);)
			lines += span_trim(line).len > 0 && !line_is_staleness(line);
	require(lines == record.lab_lines);
	for (size_t i = 0; i < lines; i++)
		if (record.markers[i].parsed)
			check_marker(&record.markers[i], &record);
	record_add_incomplete_reasons(&doubts, &record);
	require(doubts.len > 0 || (record.count > 0 && record.parsed_count == lines));
	buf_free(&doubts);
	record_free(&record);
	context_free(&context);
}

static void
check_series(struct span line)
{
	double number, min = INFINITY, max = -INFINITY;
	size_t days = 0, missing = 0;
	struct span value, latest = {0};
	struct series series = series_parse(line);

	if (!series.parsed)
		return;
	for (; series_next_value(&series, &series.values, &value); days++) {
		missing += value.len == 0;
		if (value.len == 0)
			continue;
		require(span_to_number(value, &number));
		latest = value;
		if (series.running && series.values.len == 0)
			continue;
		min = fmin(min, number);
		max = fmax(max, number);
	}
	require(days == series.days && missing == series.missing);
	require(span_equal(latest, series.latest));
	if (min <= max) {
		require(span_to_number(series.min, &number) && number == min);
		require(span_to_number(series.max, &number) && number == max);
	}
}

static void
run_with(const struct runner *runner, const char *tool, const char *name, struct span value)
{
	struct buf arguments = {0};
	struct call call;

	json_begin_object(&arguments, NULL);
	if (name != NULL)
		json_put_span(&arguments, name, value);
	json_end_object(&arguments);
	(void)run_tool(&call, runner, tool, buf_text(&arguments));
	buf_free(&arguments);
}

static void
run_tools(struct span query, struct span denied)
{
	static const char *const asked[][2] = {{"getbased_markers", "query"},
	    {"getbased_markers", "to"}, {"getbased_markers", "units"},
	    {"getbased_markers", "status"}, {"getbased_markers", "order"},
	    {"getbased_changes", "steady"}, {"getbased_overview", NULL},
	    {"getbased_timeline", "query"}, {"getbased_chart", "query"},
	    {"getbased_wearables_series", "days"}, {"getbased_changes", "from"},
	    {"getbased_search", "query"}, {"getbased_section", "section"},
	    {"getbased_wearables_series", "metric"}};
	struct buf list = {0};
	struct runner runner;

	buf_add_span(&list, denied);
	runner = runner_open();
	if (list.len > 0)
		settings_override(runner.settings, "GETBASED_DENY_SECTIONS", list.data);
	for (size_t i = 0; i < COUNT_OF(asked); i++)
		run_with(&runner, asked[i][0], query.len > 0 ? asked[i][1] : NULL, query);
	runner_close(&runner);
	buf_free(&list);
}

void
fuzz_one(struct span input)
{
	struct span query = take_line(&input), denied = take_line(&input), line;

	check_blocks(input);
	check_record(input);
	for (struct span rest = input; span_next_line(&rest, &line);)
		check_series(line);
	if (utf8_valid(input)) {
		serve_context(input);
		run_tools(query, denied);
	}
}
