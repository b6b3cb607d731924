#include "unit.h"

#include <string.h>

#include "sources/getbased/record/decimal.h"
#include "sources/getbased/record/marker.h"

#define PICK(seed, list) ((list)[random_below((seed), COUNT_OF(list))])

static bool
parse(struct span line, struct marker *marker)
{
	marker_parse(marker, NULL, line);
	return marker->parsed;
}

static void
describe_rating(struct buf *out, const struct rating *rating)
{
	const struct range *range = &rating->range;

	buf_printf(out, "%s|%.*s|%.*s|%.*s", marker_status_name(rating->status),
	    SPAN_ARGS(range->label), SPAN_ARGS(range->low), SPAN_ARGS(range->high));
	if (rating->other.label.len > 0)
		buf_printf(out, "+%s|%.*s", marker_status_name(rating->by_other),
		    SPAN_ARGS(rating->other.label));
}

/* name|unit|status|label|low|high, and then {date|value} with any rating of its own. */
static void
assert_reads(const char *line, const char *expected)
{
	struct reading *readings;
	struct marker marker;
	struct buf seen = {0};

	if (!parse(span_of(line), &marker))
		fail_test("not read: %s\n", line);
	buf_printf(&seen, "%.*s|%.*s|", SPAN_ARGS(marker.name), SPAN_ARGS(marker.unit));
	describe_rating(&seen, &marker.rating);
	readings = marker_parse_readings(&marker, &(struct header){0});
	for (size_t i = 0; i < marker.count; i++) {
		const struct reading *one = &readings[i];

		buf_printf(&seen, "{%.*s|%.*s", SPAN_ARGS(one->when.text), SPAN_ARGS(one->value));
		if (one->rating.status != STATUS_NOT_GIVEN) {
			buf_add_char(&seen, '|');
			describe_rating(&seen, &one->rating);
		}
		buf_add_char(&seen, '}');
	}
	assert_string_equal(buf_text(&seen), expected);
	mem_free(readings);
	buf_free(&seen);
}

TEST(believes_the_position_and_knows_which_range_decides)
{
	assert_reads("- A: today: 690 g (latest ranges: r[app-context:AM (7–9)]=193 – 690 (above))",
	    "A|g|high|reference|193|690{today|690}");
	assert_reads(
	    "- A: yesterday: 1 (latest ranges: t[custom]=-1.50 – -0.500 (in); o[app]=≥2 (below))",
	    "A||normal|custom target|-1.50|-0.500+low|optimal{yesterday|1}");
	assert_reads("- A: ~2.0 years ago: 1 [ranges: ], 9 days ago: 3 g (latest ranges: "
	             "r[app-context:Needs fasting]=Not set (unrated); o[app]=≤2 (above))",
	    "A|g|high|optimal||2+unrated|reference{~2.0 years ago|1|unrated|||}{9 days ago|3}");
	assert_reads("- Steps: today: future-dated: 1e+21 10 9/L ↑ vs 1 on 2026-01-01",
	    "Steps: today|10 9/L|unrated|||{future-dated|1e+21}");
}

TEST(reads_each_form)
{
	assert_reads("- Zinc: 2024-02-29: 9, 2025-01-03: 12.5 µmol/l (ref: 10–18, status: normal) "
	             "↑ vs 9 on 2024-02-29",
	    "Zinc|µmol/l|normal|ref|10|18{2024-02-29|9}{2025-01-03|12.5}");
	assert_reads("- EPA C20:5: 2025-01-03: 3  (lab (B): -2–-1, status: high)",
	    "EPA C20:5||high|lab (B)|-2|-1{2025-01-03|3}");
	assert_reads("- Mercury: 1e-7 g/g (hair) (ref: ––2e+21, status: low)",
	    "Mercury|g/g (hair)|low|ref||2e+21{|1e-7}");
	assert_reads("- Gut: pH: Jan 15: 6, Mar 2026: 7, Apr 2, 2026: 8 (status: no data)",
	    "Gut: pH||no data|||{Jan 15|6}{Mar 2026|7}{Apr 2, 2026|8}");
	assert_reads(
	    "- LH: 2025-01-03: 4 [Not set, unrated], 2025-02-03: 13 [Luteal, ref 1––, high] "
	    "U/l — ↑ rising over 1 month (2 readings)",
	    "LH|U/l|high|Luteal, ref|1|{2025-01-03|4|unrated|Not set||}"
	    "{2025-02-03|13|high|Luteal, ref|1|}");
}

TEST(guesses_nothing)
{
	static const char *const lines[] = {
	    "",
	    "- : 5 g (status: low)",
	    "A: 5 g (status: low)",
	    "- A: 5 g",
	    "- A: <5 g (status: low)",
	    "- A: 1,5 g (status: low)",
	    "- A: 1, 5 g (status: low)",
	    "- A: 1 200 g (status: low)",
	    "- A: 3 - 5 g (status: low)",
	    "- A: 3–5 g (status: low)",
	    "- A: 1:160 (status: high)",
	    "- A: 05 g (status: low)",
	    "- A: NaN g (status: low)",
	    "- A: 1e999 g (status: high)",
	    "- A: 5 g (status: critical)",
	    "- A: 5 g (status: low",
	    "- A: 5 g (ref: <7, status: low)",
	    "- A: 5 g (ref: 1–2–3, status: low)",
	    "- A: 10.2.2026: 5 g (status: low)",
	    "- A: 2026-02-30: 5 g (status: low)",
	    "- A: 2026-01-01: <5, 2026-02-01: 7 g (status: low)",
	    "- A: 2026-01-01: 5 g, 2026-02-01: 7 mg (status: low)",
	    "- A: 2026-02-01: 5, 2026-01-01: 7 g (status: low)",
	    "- A: 2026-01-01: 5 [ref 1–2, low], 2026-02-01: 7 g",
	    "- A: 2026-01-01: 5 [ref 1–2, odd] g",
	    "- A: today: <0.01 g (latest ranges: r[lab]=≤1 (in))",
	    "- A: 9 days ago: <1, today: 2 g (latest ranges: r[lab]=≤1 (above))",
	    "- A: 3 hours ago: 2 g (latest ranges: r[lab]=≤1 (above))",
	    "- A: today: 2 g (latest ranges: r[lab]=≤1 (critical))",
	    "- A: today: 2 g (latest ranges: x[lab]=≤1 (above))",
	    "- A: today: 2 g (latest ranges: r[lab]=≤1 (above); t[lab]=≤3 (in))",
	    "- A: today: 2 g (latest ranges: r[lab]=Not set (above))",
	    "- A: today: 2 g (ranges: r[lab]=≤1 (above))",
	    "- A: today: 2 g (ref: 0–1, status: high)",
	    "- A: today: 2 g (HIGH)",
	    "- A: today: 2 g [above range]",
	    "- A: today: 2 g — out of range",
	};
	struct marker marker;

	for (size_t i = 0; i < COUNT_OF(lines); i++)
		if (parse(span_of(lines[i]), &marker))
			fail_test("read: %s\n", lines[i]);
}

TEST(keeps_an_ending_that_is_no_trend)
{
	struct marker marker;

	assert_true(parse(SPAN("- A: 5 g (status: low) sample haemolysed"), &marker));
	assert_span(marker.remark, "sample haemolysed");
	assert_true(parse(SPAN("- A: 5 g (status: low) → vs 5 on Jan 15"), &marker));
	assert_span(marker.remark, "");
}

static const char *const numbers[] = {
    "0", "7", "-0.3", "154.07", "1e-7", "1.5e+21", "0.30000000000000004", "9007199254740993"};

static void
add_random_rating(struct buf *line, struct buf *expected, uint64_t *seed, bool bracketed)
{
	static const char *const labels[] = {"ref", "optimal", "?, ref", "Morning range", "a (b)"};
	static const char *const statuses[] = {"normal", "high", "low", "unrated", "no data"};
	const char *label = PICK(seed, labels), *status = PICK(seed, statuses);
	const char *low = random_below(seed, 4) > 0 ? PICK(seed, numbers) : "";
	const char *high = random_below(seed, 4) > 0 ? PICK(seed, numbers) : "";

	buf_printf(line, bracketed ? " [%s %s–%s, %s]" : " (%s: %s–%s, status: %s)", label,
	    *low != '\0' ? low : "–", *high != '\0' ? high : "–", status);
	buf_truncate(expected, 0);
	buf_printf(expected, "%s|%s|%s|%s", status, label, low, high);
}

static void
make_line(struct buf *line, struct buf *expected, uint64_t *seed)
{
	static const char *const names[] = {
	    "Iron", "C18:1", "A: B", "N #", "x (y) [z] %", "铁", "25"};
	static const char *const units[] = {"", "%", "10^9/l", "ml/s/1.73m²", "mg/g (cr)", "mm Hg"};
	static const char *const trends[] = {
	    "", " ↓ vs 3 on 2020-01-01", " — ↑ rising (2 readings)"};
	const char *name = PICK(seed, names), *unit = PICK(seed, units);
	bool bracketed = random_below(seed, 2) > 0;
	struct buf values = {0}, rating = {0};

	buf_printf(line, "- %s: ", name);
	for (size_t i = 0, count = 1 + random_below(seed, 6); i < count; i++) {
		const char *value = PICK(seed, numbers);

		buf_printf(line, "%s202%zu-03-01: %s", i > 0 ? ", " : "", i, value);
		if (bracketed)
			add_random_rating(line, &rating, seed, true);
		buf_printf(&values, "{202%zu-03-01|%s%s%s}", i, value, bracketed ? "|" : "",
		    buf_text(&rating));
	}
	buf_printf(line, " %s", unit);
	if (!bracketed)
		add_random_rating(line, &rating, seed, false);
	buf_add_text(line, PICK(seed, trends));
	buf_printf(expected, "%s|%s|%s%s", name, unit, buf_text(&rating), buf_text(&values));
	buf_free(&values);
	buf_free(&rating);
}

TEST(reads_back_whatever_the_app_could_write)
{
	uint64_t seed = 1;

	for (int round = 0; round < 5000; round++) {
		struct buf line = {0}, expected = {0};

		make_line(&line, &expected, &seed);
		assert_reads(buf_text(&line), buf_text(&expected));
		buf_free(&line);
		buf_free(&expected);
	}
}

/* The line has a block of its own size, so that the sanitizer sees a read past its end. */
static bool
check_damaged(struct span text)
{
	char *copy = mem_alloc(text.len);
	struct reading *readings;
	struct marker marker;
	double value;
	bool read;

	assert_non_null(copy);
	memcpy(copy, text.data, text.len);
	read = parse((struct span){copy, text.len}, &marker);
	readings = marker_parse_readings(&marker, &(struct header){0});
	assert_true(read == (marker.count > 0) && marker.count == marker.count);
	for (size_t i = 0; i < marker.count; i++) {
		assert_true(span_to_number(readings[i].value, &value));
		assert_int_equal(readings[i].value.data[-1], ' ');
	}
	mem_free(readings);
	mem_free(copy);
	return read;
}

TEST(a_damaged_line_gives_whole_numbers_or_nothing)
{
	static const char *const pieces[] = {
	    ": ", ", ", " [", "]", "(", ")", "–", "1", "e", " ", "\xe2"};
	size_t read = 0, rounds = 20000;
	uint64_t seed = 2;

	for (size_t round = 0; round < rounds; round++) {
		struct buf line = {0}, unused = {0}, damaged = {0};
		size_t at;

		make_line(&line, &unused, &seed);
		at = 1 + random_below(&seed, line.len);
		buf_add_span(&damaged, span_head(buf_span(&line), at));
		add_random_pieces(&damaged, &seed, pieces, COUNT_OF(pieces), 3);
		buf_add_span(&damaged, span_from(buf_span(&line), at + random_below(&seed, 12)));
		read += check_damaged(buf_span(&damaged));
		buf_free(&line);
		buf_free(&unused);
		buf_free(&damaged);
	}
	assert_in_range(read, 1, rounds - 1);
}

TEST(decimals_know_their_places)
{
	assert_int_equal(decimal_places(SPAN("12")), 0);
	assert_int_equal(decimal_places(SPAN("-0.25")), 2);
	assert_int_equal(decimal_places(SPAN("1.5e-7")), 8);
	assert_int_equal(decimal_places(SPAN("1.5e+21")), 0);
	assert_true(decimal_round(4.8 - 5.1, 1) == -0.3);
	assert_true(decimal_round(1e300, 2) == 1e300);
}

RUN_TESTS(cmocka_unit_test(believes_the_position_and_knows_which_range_decides),
    cmocka_unit_test(reads_each_form), cmocka_unit_test(guesses_nothing),
    cmocka_unit_test(keeps_an_ending_that_is_no_trend),
    cmocka_unit_test(reads_back_whatever_the_app_could_write),
    cmocka_unit_test(a_damaged_line_gives_whole_numbers_or_nothing),
    cmocka_unit_test(decimals_know_their_places))
