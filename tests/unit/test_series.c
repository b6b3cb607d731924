#include "unit.h"

#include <math.h>

#include "sources/getbased/record/decimal.h"
#include "sources/getbased/record/series.h"

TEST(a_label_has_one_id)
{
	assert_string_equal(series_parse(SPAN("Body temp °C (a): 1")).id, "body_temp");
	assert_string_equal(series_parse(SPAN("Body temp (Δ) °C (a): 1")).id, "body_temp_delta");
	assert_string_equal(series_parse(SPAN("HRV (overnight) ms (a): 1")).id, "hrv_rmssd");
	assert_string_equal(series_parse(SPAN("Steps (a): 1")).id, "steps");
	assert_null(series_parse(SPAN("Body temp (core) (a): 1")).id);
	assert_null(series_parse(SPAN("Water intake ml (a): 1")).id);
	assert_null(series_parse(SPAN("Waterline (a): 1")).id);
	assert_span(series_parse(SPAN("Sleep (score) (oura): 1")).label, "Sleep (score)");
}

TEST(refuses_what_is_not_plain_values)
{
	static const char *const lines[] = {"", "Steps: 1→2", "(a): 1", "A (a): ", "A (a): 1→",
	    "A (a): 1→→2", "A (a): 1,200→3", "A (a): 1→x", "A (a): 1—", "## A (a): 1"};

	for (size_t i = 0; i < COUNT_OF(lines); i++)
		if (series_parse(span_of(lines[i])).parsed)
			fail_test("read: %s\n", lines[i]);
}

static void
check_random_series(uint64_t *seed)
{
	size_t days = 1 + random_below(seed, 90), count = 0, latest_day = 0;
	double min = INFINITY, max = -INFINITY, sum = 0, latest = 0;
	struct buf line = {0};
	struct series series;

	buf_add_text(&line, "Body temp (Δ) °C (oura): ");
	for (size_t day = 1; day <= days; day++) {
		buf_add_text(&line, day > 1 ? "→" : "");
		if (random_below(seed, 3) == 0) {
			buf_add_text(&line, "—");
			continue;
		}
		latest = ((double)random_below(seed, 2000) - 1000) / 10;
		latest_day = day;
		min = latest < min ? latest : min;
		max = latest > max ? latest : max;
		sum += latest;
		count++;
		buf_printf(&line, "%g", latest);
	}
	series = series_parse(buf_span(&line));
	assert_true(series.parsed);
	assert_int_equal(series.days, days);
	assert_int_equal(series.missing, days - count);
	if (count > 0) {
		assert_int_equal(series.latest_age, days - latest_day);
		assert_true(decimal_value(series.latest) == latest);
		assert_true(decimal_value(series.min) == min && decimal_value(series.max) == max);
		assert_true(fabs(series.mean - sum / (double)count) < 0.00501);
	}
	buf_free(&line);
}

TEST(sums_up_any_series)
{
	uint64_t seed = 1;

	for (int round = 0; round < 2000; round++)
		check_random_series(&seed);
}

RUN_TESTS(cmocka_unit_test(a_label_has_one_id), cmocka_unit_test(refuses_what_is_not_plain_values),
    cmocka_unit_test(sums_up_any_series))
