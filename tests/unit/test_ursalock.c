#include "unit.h"

#include "sources/ursalock/document.h"

static bool
matches(const char *query, const char *json)
{
	cJSON *content;
	bool found;

	assert_int_equal(json_parse(span_of(json), JSON_LENIENT, &content), JSON_OK);
	found = ursalock_query_matches(span_of(query), content);
	json_free(content);
	return found;
}

TEST(a_number_or_a_date_is_one_word)
{
	assert_true(matches("2.5", "{\"dose\":2.5}"));
	assert_true(matches("2.5", "\"2,5 mg\""));
	assert_false(matches("2.5", "{\"dose\":52}"));
	assert_false(matches("2.5", "[2,5]"));
	assert_true(matches("2026-12-11", "\"2026-12-11T08:00:00Z\""));
	assert_false(matches("2026-12-11", "\"2026-11-12\""));
}

TEST(each_word_counts_wherever_it_stands)
{
	assert_true(matches("true\tDONE  café", "{\"at\":\"Cafe\",\"done\":true}"));
	assert_true(matches("dose 🐻", "{\"dose\":[\"🐻\"]}"));
	assert_false(matches("dose 🐻", "{\"dose\":[]}"));
}

RUN_TESTS(cmocka_unit_test(a_number_or_a_date_is_one_word),
    cmocka_unit_test(each_word_counts_wherever_it_stands))
