#include "unit.h"

#include "getbased/base/json/read.h"
#include "getbased/base/json/source.h"
#include "getbased/base/json/write.h"

static enum json_fault
fault_of(struct span text, enum json_mode mode)
{
	cJSON *root;
	enum json_fault fault = json_parse(text, mode, &root);

	assert_true((root != NULL) == (fault == JSON_OK));
	json_free(root);
	return fault;
}

TEST(refuses_what_cjson_would_let_through)
{
	static const struct {
		const char *text;
		enum json_fault fault;
	} cases[] = {{"{\"a\":[1,-2.5e3,true,null,\"\\ud83d\\ude00\\/\"]} \r\n", JSON_OK},
	    {"\"ab\\u0000cd\"", JSON_BAD_ESCAPE}, {"{\"id\\u0000x\":1}", JSON_BAD_ESCAPE},
	    {"\"\\ud83d\"", JSON_BAD_ESCAPE}, {"\"\\ude00\\ud83d\"", JSON_BAD_ESCAPE},
	    {"\"ab\\uZZZZcd\"", JSON_BAD_SYNTAX}, {"\"\\x\"", JSON_BAD_SYNTAX},
	    {"\"a\tb\"", JSON_BAD_SYNTAX}, {"\"\xc3\x28\"", JSON_BAD_UTF8},
	    {"\"\xed\xa0\x80\"", JSON_BAD_UTF8}, {"\"\xc0\xaf\"", JSON_BAD_UTF8},
	    {"01", JSON_BAD_SYNTAX}, {"1.", JSON_BAD_SYNTAX}, {"-", JSON_BAD_SYNTAX},
	    {"{} x", JSON_BAD_SYNTAX}, {"{} {}", JSON_BAD_SYNTAX}, {"[1,]", JSON_BAD_SYNTAX},
	    {"\xef\xbb\xbf{}", JSON_BAD_SYNTAX}, {"[1\v]", JSON_BAD_SYNTAX}, {"", JSON_BAD_SYNTAX},
	    {"\"open", JSON_BAD_SYNTAX}, {"\"\\", JSON_BAD_SYNTAX},
	    {"[{\"a\":1,\"b\":2,\"\\u0061\":3}]", JSON_REPEATED_KEY}};

	for (size_t i = 0; i < COUNT_OF(cases); i++)
		if (fault_of(span_of(cases[i].text), JSON_STRICT) != cases[i].fault)
			fail_test("wrong verdict on %s\n", cases[i].text);
}

static enum json_fault
fault_of_repeated(const char *open, const char *middle, const char *close, size_t count)
{
	struct buf text = {0};
	enum json_fault fault;

	buf_add_char(&text, '[');
	for (size_t i = 0; i < count; i++)
		buf_add_text(&text, open);
	buf_add_text(&text, middle);
	for (size_t i = 0; i < count; i++)
		buf_add_text(&text, close);
	buf_add_char(&text, ']');
	fault = fault_of(buf_span(&text), JSON_STRICT);
	buf_free(&text);
	return fault;
}

TEST(limits_depth_and_size)
{
	assert_int_equal(fault_of_repeated("[", "", "]", JSON_MAX_DEPTH - 1), JSON_OK);
	assert_int_equal(fault_of_repeated("[", "", "]", JSON_MAX_DEPTH), JSON_TOO_DEEP);
	assert_int_equal(fault_of_repeated("0,", "0", "", JSON_MAX_VALUES - 1), JSON_OK);
	assert_int_equal(fault_of_repeated("0,", "0", "", JSON_MAX_VALUES), JSON_TOO_MANY_VALUES);
}

TEST(lenient_mode_marks_what_it_cannot_hold)
{
	cJSON *root;

	assert_int_equal(
	    json_parse(SPAN("{\"a\":\"x\\u0000y\\ud83d\",\"b\":1,\"b\":2}"), JSON_LENIENT, &root),
	    JSON_OK);
	assert_string_equal(json_get_string(root, "a"), "x\uFFFDy\uFFFD");
	assert_null(json_get(root, "A"));
	json_free(root);
}

TEST(any_text_written_reads_back)
{
	static const char *const pieces[] = {"plain ascii run", "\"", "\\", "\n", "\r", "\x01",
	    "\x7f", "µ", "🌙", "\u2028", "\xc2\x9b", "/", "{", "[", " "};
	uint64_t seed = 2;

	for (int round = 0; round < 3000; round++) {
		struct buf text = {0}, json = {0};
		cJSON *root;

		add_random_pieces(&text, &seed, pieces, COUNT_OF(pieces), 12);
		json_begin_object(&json, NULL);
		json_put_span(&json, "text", buf_span(&text));
		json_put_integer(&json, "after", 1);
		json_end_object(&json);
		assert_int_equal(json_parse(buf_span(&json), JSON_STRICT, &root), JSON_OK);
		assert_string_equal(json_get_string(root, "text"), buf_text(&text));
		assert_span(json_source_member(buf_span(&json), "after"), "1");
		json_free(root);
		buf_free(&text);
		buf_free(&json);
	}
}

TEST(long_strings_parse_as_cjson_alone_parses_them)
{
	static const char *const between[] = {
	    "", "\\n", "\\u00e9", "\\\\", "µ", "\",\"", "\",{\"", "\":1},\""};
	uint64_t seed = 9;
	int valid = 0;

	for (int round = 0; round < 2000; round++) {
		struct buf text = {0};
		cJSON *ours, *theirs;

		buf_add_text(&text, "[\"");
		for (size_t left = random_below(&seed, 6); left > 0; left--)
			buf_printf(&text, "%0*zu%s", (int)random_below(&seed, 1200), left,
			    between[random_below(&seed, COUNT_OF(between))]);
		buf_add_text(&text, "\"]");
		theirs = cJSON_Parse(text.data);
		assert_int_equal(
		    json_parse(buf_span(&text), JSON_STRICT, &ours) == JSON_OK, theirs != NULL);
		assert_true(theirs == NULL || cJSON_Compare(ours, theirs, true));
		valid += theirs != NULL;
		json_free(ours);
		json_free(theirs);
		buf_free(&text);
	}
	assert_true(valid > 500);
}

TEST(a_byte_is_written_alike_at_every_place)
{
	for (size_t change = 0; change < (size_t)70 * 256; change++) {
		struct buf alone = {0}, within = {0};
		size_t at = change / 256;
		char text[70];

		memset(text, 'a', sizeof(text));
		text[at] = (char)(change % 256);
		json_put_span(&alone, NULL, (struct span){text + at, 1});
		json_put_span(&within, NULL, (struct span){text, sizeof(text)});
		assert_int_equal(within.len, alone.len + sizeof(text) - 1);
		assert_memory_equal(within.data + 1 + at, alone.data + 1, alone.len - 2);
		buf_free(&alone);
		buf_free(&within);
	}
}

TEST(writes_only_utf8_and_exact_numbers)
{
	struct buf json = {0};

	json_begin_array(&json, NULL);
	json_put_span(&json, NULL, SPAN("a\0\xff"));
	json_put_number(&json, NULL, 0.1);
	json_put_number(&json, NULL, 0.1 + 0.2);
	json_put_number(&json, NULL, 9007199254740991.0);
	json_end_array(&json);
	assert_string_equal(
	    buf_text(&json), "[\"a\\u0000\uFFFD\",0.1,0.30000000000000004,9007199254740991]");
	buf_free(&json);
}

TEST(finds_source_text_at_the_top_level_only)
{
	struct span text =
	    SPAN("{\"p\":{\"id\":1},\"s\":\"\\\"id\\\":2,\", \"id\" : 9007199254740993 }");
	struct span rest = SPAN(" [1, {\"a\":[2,3]} ,\"]\"]"), element;

	assert_span(json_source_member(text, "id"), "9007199254740993");
	assert_span(json_source_member(text, "missing"), "");
	assert_true(json_source_next_element(&rest, &element));
	assert_span(element, "1");
	assert_true(json_source_next_element(&rest, &element));
	assert_span(element, "{\"a\":[2,3]}");
	assert_true(json_source_next_element(&rest, &element));
	assert_span(element, "\"]\"");
	assert_false(json_source_next_element(&rest, &element));
}

RUN_TESTS(cmocka_unit_test(refuses_what_cjson_would_let_through),
    cmocka_unit_test(limits_depth_and_size),
    cmocka_unit_test(lenient_mode_marks_what_it_cannot_hold),
    cmocka_unit_test(any_text_written_reads_back),
    cmocka_unit_test(long_strings_parse_as_cjson_alone_parses_them),
    cmocka_unit_test(a_byte_is_written_alike_at_every_place),
    cmocka_unit_test(writes_only_utf8_and_exact_numbers),
    cmocka_unit_test(finds_source_text_at_the_top_level_only))
