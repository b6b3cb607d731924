#include "unit.h"

#include <stdio.h>
#include <time.h>

#include "getbased/base/text/date.h"
#include "getbased/base/text/nearest.h"

TEST(the_nearest_word_is_the_one_with_the_fewest_slips)
{
	static const char *const known[] = {"disconnect", "connect", "call", "tools", "dry-run"};
	static const char *const cases[][2] = {{"conect", "connect"}, {"cnonect", "connect"},
	    {"sconnect", "connect"}, {"disconect", "disconnect"}, {"CALL", "call"},
	    {"dryrun", "dry-run"}, {"dis", "disconnect"}, {"d", ""}, {"cat", ""}, {"", ""}};

	for (size_t i = 0; i < COUNT_OF(cases); i++) {
		struct nearest nearest = {.typed = span_of(cases[i][0])};

		for (size_t k = 0; k < COUNT_OF(known); k++)
			nearest_consider(&nearest, known[k]);
		assert_span(span_of(nearest.word), cases[i][1]);
	}
}

TEST(times_are_written_as_the_c_library_has_them)
{
	const int64_t year_1 = INT64_C(-62135596800), year_10000 = INT64_C(253402300800);
	const int64_t outside[] = {INT64_MIN, year_1 * 1000 - 1, year_10000 * 1000, INT64_MAX};
	char ours[TIMESTAMP_SIZE], theirs[80];
	uint64_t seed = 1;

	for (int round = 0; round < 20000; round++) {
		time_t when = year_1 + (time_t)random_below(&seed, (size_t)(year_10000 - year_1));
		struct tm at;

		assert_non_null(gmtime_r(&when, &at));
		assert_true(snprintf(theirs, sizeof(theirs), "%04d-%02d-%02dT%02d:%02d:%02d.%03dZ",
		                at.tm_year + 1900, at.tm_mon + 1, at.tm_mday, at.tm_hour, at.tm_min,
		                at.tm_sec, round % 1000) > 0);
		timestamp_format(ours, when * 1000 + round % 1000);
		assert_string_equal(ours, theirs);
	}
	for (size_t i = 0; i < COUNT_OF(outside); i++) {
		timestamp_format(ours, outside[i]);
		assert_string_equal(ours, "");
	}
}

RUN_TESTS(cmocka_unit_test(the_nearest_word_is_the_one_with_the_fewest_slips),
    cmocka_unit_test(times_are_written_as_the_c_library_has_them))
