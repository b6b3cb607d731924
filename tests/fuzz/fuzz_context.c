/* Input: a line with a query, a line of sections to deny, and a decrypted context. */
#include <math.h>

#include "fuzz.h"
#include "getbased/base/json/write.h"
#include "getbased/base/text/utf8.h"
#include "getbased/sources/getbased/record/context.h"
#include "getbased/sources/getbased/record/marker.h"
#include "getbased/sources/getbased/record/series.h"

static void
check_blocks(struct span text)
{
	struct context context = {0};
	size_t lines = 0, end = 0;
	struct error err;

	buf_add_span(&context.text, text);
	require(context_split(&context, &err) == 0);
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
check_marker(struct span line)
{
	struct measurement measurement;
	struct marker marker;
	size_t count = 0;

	if (!marker_parse(line, &marker))
		return;
	require(marker.name.len > 0 && lies_within(marker.name, line));
	require(lies_within(marker.unit, line) && lies_within(marker.remark, line));
	require_written(marker.range.low, line);
	require_written(marker.range.high, line);
	for (; measurement_next(&marker.measurements, &measurement); count++) {
		require(measurement.value.len > 0 && lies_within(measurement.date, line));
		require_written(measurement.value, line);
		require_written(measurement.range.low, line);
		require_written(measurement.range.high, line);
	}
	require(count > 0 && marker.measurements.len == 0);
}

static void
check_series(struct span line)
{
	double number, min = INFINITY, max = -INFINITY;
	size_t days = 0, missing = 0;
	struct span value, latest = {0};
	struct series series;

	if (!series_parse(line, &series))
		return;
	for (; series_next_value(&series.values, &value); days++) {
		missing += value.len == 0;
		if (value.len == 0)
			continue;
		require(span_to_number(value, &number));
		min = fmin(min, number);
		max = fmax(max, number);
		latest = value;
	}
	require(days == series.days && missing == series.missing);
	require(span_equal(latest, series.latest));
	if (missing < days) {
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
	call_free(&call);
	buf_free(&arguments);
}

static void
run_tools(struct span query, struct span denied)
{
	static const char *const asked[][2] = {{"getbased_markers", "query"},
	    {"getbased_changes", "from"}, {"getbased_search", "query"},
	    {"getbased_section", "section"}, {"getbased_wearables_series", "metric"}};
	struct buf list = {0};
	struct runner runner;
	struct error err;

	buf_add_span(&list, denied);
	require(runner_open(&runner, &err) == 0);
	if (list.len > 0)
		require(settings_override(
		            runner.settings, "GETBASED_DENY_SECTIONS", list.data, &err) == 0);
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
	for (struct span rest = input; span_next_line(&rest, &line);) {
		check_marker(line);
		check_series(line);
	}
	if (utf8_valid(input)) {
		serve_context(input);
		run_tools(query, denied);
	}
}
