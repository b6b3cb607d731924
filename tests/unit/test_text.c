#include "unit.h"

#include <stdlib.h>
#include <utf8proc.h>

#include "getbased/base/text/date.h"
#include "getbased/base/text/fold.h"
#include "getbased/base/text/utf8.h"

TEST(utf8_agrees_with_utf8proc)
{
	static const unsigned char edges[] = {0x41, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0,
	    0xc2, 0xdf, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xf5};
	uint64_t seed = 3;

	for (int round = 0; round < 100000; round++) {
		unsigned char bytes[4];
		size_t len = 1 + random_below(&seed, sizeof(bytes));
		utf8proc_int32_t theirs;
		utf8proc_ssize_t their_len;
		uint32_t ours = 0;

		for (size_t i = 0; i < len; i++)
			bytes[i] = edges[random_below(&seed, sizeof(edges))];
		their_len = utf8proc_iterate(bytes, (utf8proc_ssize_t)len, &theirs);
		assert_int_equal(utf8_decode((struct span){(char *)bytes, len}, &ours),
		    their_len > 0 ? their_len : 0);
		if (their_len > 0)
			assert_int_equal(ours, theirs);
	}
}

TEST(utf8_finds_a_bad_byte_at_any_place)
{
	for (size_t at = 0; at < 50; at++) {
		char text[51];

		memset(text, 'a', sizeof(text));
		text[at] = '\xc2';
		assert_false(utf8_valid((struct span){text, sizeof(text)}));
		text[at + 1] = '\xb5';
		assert_true(utf8_valid((struct span){text, sizeof(text)}));
		assert_false(utf8_valid((struct span){text, at + 1}));
	}
}

TEST(finds_what_the_c_library_finds)
{
	uint64_t seed = 1;

	for (int round = 0; round < 20000; round++) {
		char text[70] = "", needle[6] = "";
		const char *found;

		for (size_t i = random_below(&seed, sizeof(text)); i-- > 0;)
			text[i] = "abc\xff"[random_below(&seed, 4)];
		for (size_t i = random_below(&seed, sizeof(needle)); i-- > 0;)
			needle[i] = "abc\xff"[random_below(&seed, 4)];
		found = strstr(text, needle);
		assert_int_equal(span_find(span_of(text), span_of(needle)),
		    found != NULL ? (size_t)(found - text) : SPAN_NOT_FOUND);
	}
}

TEST(takes_off_only_a_pair_of_quotes)
{
	assert_span(utf8_unquote(SPAN("\" key \"")), "key");
	assert_span(utf8_unquote(SPAN("''")), "");
	assert_span(utf8_unquote(SPAN("'key\"")), "'key\"");
	assert_span(utf8_unquote(SPAN("'")), "'");
}

TEST(reads_escaped_units_and_joins_them)
{
	assert_int_equal(escaped_unit(SPAN("\\uD83cx")), 0xd83c);
	assert_int_equal(escaped_unit(SPAN("\\ud83")), -1);
	assert_int_equal(escaped_unit(SPAN("\\ud83g")), -1);
	assert_int_equal(join_surrogates(0xd83c, 0xdf19), 0x1f319);
}

TEST(cuts_and_trims_whole_characters)
{
	struct buf out = {0};

	assert_span(utf8_head_bytes(SPAN("a🌙b"), 4), "a");
	assert_span(utf8_head_chars(SPAN("a🌙b"), 2), "a🌙");
	assert_span(utf8_trim(SPAN("\uFEFF \u00A0a µ\u200B\t")), "a µ");
	utf8_add_printable(&out, SPAN("a\x1b[2J\r\xc2\x9b\tb\n"));
	assert_string_equal(buf_text(&out), "a[2J\tb\n");
	buf_truncate(&out, 0);
	utf8_add_label(&out, SPAN("é\r\n🌙 and more"), 4);
	assert_string_equal(buf_text(&out), "é 🌙");
	buf_free(&out);
}

TEST(a_long_error_ends_between_characters)
{
	struct error err;

	error_format(&err, ERR_FILE, "x");
	for (int i = 0; i < 2000; i++)
		error_append(&err, "🌙");
	assert_true(utf8_valid(span_of(err.message)));
	assert_true(span_of(err.message).len > sizeof(err.message) - 8);
}

TEST(folds_case_accents_and_punctuation)
{
	struct buf out = {0};

	fold_words(&out, SPAN(" Železo, SpO₂ (Łódź)!"));
	buf_add_char(&out, '|');
	fold_compact(&out, SPAN("Apo A-I"));
	assert_string_equal(buf_text(&out), "zelezo spo2 lodz|apoai");
	buf_free(&out);
}

TEST(reads_numbers_whole_or_not_at_all)
{
	static const char *const bad[] = {
	    "", "1,5", "1.", ".5", "0x10", "inf", "1e999", " 1", "01"};
	double value;

	assert_true(span_to_number(SPAN("-1e-7"), &value));
	assert_true(value == -1e-7);
	for (size_t i = 0; i < COUNT_OF(bad); i++)
		assert_false(span_to_number(span_of(bad[i]), &value));
}

TEST(reads_each_number_as_the_c_library_does)
{
	uint64_t seed = 1;

	for (int round = 0; round < 200000; round++) {
		char text[24] = "-";
		size_t len = 1 + random_below(&seed, 20), point = 2 + random_below(&seed, 20);
		const char *number = text + random_below(&seed, 2);
		double ours, theirs;

		for (size_t i = 1; i <= len; i++)
			text[i] =
			    (char)(i == point && i < len ? '.' : '0' + random_below(&seed, 10));
		if (text[1] == '0' && is_digit(text[2]))
			text[1] = '1';
		theirs = strtod(number, NULL);
		assert_true(span_to_number(span_of(number), &ours));
		assert_memory_equal(&ours, &theirs, sizeof(ours));
	}
}

TEST(every_day_reads_back_as_the_c_library_writes_it)
{
	for (long day = -30000; day < 60000; day++) {
		char text[DATE_SIZE];
		long read;

		date_format(text, day);
		assert_true(date_parse(span_of(text), &read));
		assert_int_equal(read, day);
	}
}

TEST(timestamps_must_be_real_and_carry_a_zone)
{
	static const char *const bad[] = {"2026-02-29T10:00:00Z", "2026-02-28T24:00:00Z",
	    "2026-02-28T10:00Z", "2026-02-28T10:00:00", "2026-02-28 10:00:00Z",
	    "2026-02-28T10:00:00.Z", "2026-02-28T10:00:00Z do this", "2026-13-01T10:00:00Z"};
	char text[TIMESTAMP_SIZE];
	int64_t ms;

	assert_true(timestamp_parse(SPAN("2024-02-29T23:30:00.0509-01:30"), &ms));
	timestamp_format(text, ms);
	assert_string_equal(text, "2024-03-01T01:00:00.050Z");
	for (size_t i = 0; i < COUNT_OF(bad); i++)
		assert_false(timestamp_parse(span_of(bad[i]), &ms));
}

RUN_TESTS(cmocka_unit_test(utf8_agrees_with_utf8proc),
    cmocka_unit_test(utf8_finds_a_bad_byte_at_any_place),
    cmocka_unit_test(finds_what_the_c_library_finds),
    cmocka_unit_test(takes_off_only_a_pair_of_quotes),
    cmocka_unit_test(reads_escaped_units_and_joins_them),
    cmocka_unit_test(cuts_and_trims_whole_characters),
    cmocka_unit_test(a_long_error_ends_between_characters),
    cmocka_unit_test(folds_case_accents_and_punctuation),
    cmocka_unit_test(reads_numbers_whole_or_not_at_all),
    cmocka_unit_test(reads_each_number_as_the_c_library_does),
    cmocka_unit_test(every_day_reads_back_as_the_c_library_writes_it),
    cmocka_unit_test(timestamps_must_be_real_and_carry_a_zone))
