#include "unit.h"

#include "getbased/base/settings/envfile.h"
#include "getbased/base/text/encoding.h"

#define ONE_OF(seed, ...) \
	(((const char *[]){ \
	    __VA_ARGS__})[random_below((seed), COUNT_OF(((const char *[]){__VA_ARGS__})))])

static void
assert_next_setting(struct span *rest, const char *name, const char *value)
{
	struct envfile_line line;
	struct buf read = {0};

	do
		assert_true(envfile_next(rest, &line));
	while (line.kind == ENVFILE_BLANK);
	assert_int_equal(line.kind, ENVFILE_SETTING);
	assert_span(line.name, name);
	envfile_add_value(&read, &line);
	assert_string_equal(buf_text(&read), value);
	buf_free(&read);
}

TEST(a_setting_reads_the_same_however_it_is_typed)
{
	static const char *const quotes[][2] = {
	    {"", ""}, {"\"", "\""}, {"'", "'"}, {"“", "”"}, {"\" ", " \""}};
	uint64_t seed = 4;

	for (int round = 0; round < 5000; round++) {
		const char *value =
		    ONE_OF(&seed, "abc", "a#b=c", "https://h/p?x=1", "two words", "µ");
		const char *const *quote = quotes[random_below(&seed, COUNT_OF(quotes))];
		const char *end = ONE_OF(&seed, "\n", "\r\n", "\r");
		struct buf text = {0};
		struct span rest;

		buf_printf(&text, "# NAME=no%s%s", end, end);
		buf_add_text(&text, ONE_OF(&seed, "", "  ", "export ", "\texport\t", "\u00A0"));
		buf_add_text(&text, ONE_OF(&seed, "NAME=", "NAME = ", "NAME\t="));
		buf_printf(&text, "%s%s%s", quote[0], value, quote[1]);
		buf_printf(&text, "%s%sNEXT=1", ONE_OF(&seed, "", " \t", " # why", "\u00A0"), end);
		rest = buf_span(&text);
		assert_next_setting(&rest, "NAME", value);
		assert_next_setting(&rest, "NEXT", "1");
		buf_free(&text);
	}
}

TEST(only_double_quotes_have_escapes)
{
	struct span rest = SPAN("A=\"x\\\"y\\\\z\\n\"\nB='x\\y'\nC=\nexport A\nD= # nothing");

	assert_next_setting(&rest, "A", "x\"y\\z\\n");
	assert_next_setting(&rest, "B", "x\\y");
	assert_next_setting(&rest, "C", "");
	assert_next_setting(&rest, "D", "");
}

TEST(a_line_that_is_unclear_is_not_guessed)
{
	struct span rest = SPAN("A: 1\nA 1\nA=\"open\nA=\"x\" y\n=1\nA-B=1");
	struct envfile_line line;
	size_t count = 0;

	for (; envfile_next(&rest, &line); count++)
		assert_int_equal(line.kind, ENVFILE_MALFORMED);
	assert_int_equal(count, 6);
}

TEST(decodes_each_way_of_saving)
{
	const struct span saved[] = {SPAN("A=🌙"),
	    SPAN("\xef\xbb\xbf"
	         "A=🌙"),
	    SPAN("\xff\xfe"
	         "A\0=\0\x3c\xd8\x19\xdf"),
	    SPAN("\xfe\xff\0A\0=\xd8\x3c\xdf\x19"), SPAN("A\0=\0\x3c\xd8\x19\xdf")};
	struct error err;

	for (size_t i = 0; i < COUNT_OF(saved); i++) {
		struct buf text = {0};

		assert_int_equal(encoding_decode(&text, saved[i], "env", &err), 0);
		assert_string_equal(buf_text(&text), "A=🌙");
		buf_free(&text);
	}
}

TEST(names_an_encoding_that_it_cannot_read)
{
	const struct {
		struct span saved;
		const char *cause;
	} cases[] = {{SPAN("\xff\xfe\0\0A\0\0\0"), "UTF-32"},
	    {SPAN("\xff\xfe"
	          "A\0="),
	        "damaged UTF-16"},
	    {SPAN("\xff\xfe\x3c\xd8"), "damaged UTF-16"}, {SPAN("A=1\nB\0=\0"), "NUL"}};
	struct error err;

	for (size_t i = 0; i < COUNT_OF(cases); i++) {
		struct buf text = {0};

		assert_int_equal(encoding_decode(&text, cases[i].saved, "env", &err), -1);
		assert_contains(err.message, cases[i].cause);
		buf_free(&text);
	}
}

RUN_TESTS(cmocka_unit_test(a_setting_reads_the_same_however_it_is_typed),
    cmocka_unit_test(only_double_quotes_have_escapes),
    cmocka_unit_test(a_line_that_is_unclear_is_not_guessed),
    cmocka_unit_test(decodes_each_way_of_saving),
    cmocka_unit_test(names_an_encoding_that_it_cannot_read))
