#include "unit.h"

#include "sources/getbased/record/header.h"

static struct context
split(struct span text)
{
	struct context context = {0};

	buf_add_span(&context.text, text);
	context_split(&context);
	return context;
}

/* Each block's name, with * after a lab category's. */
static void
assert_outline(const char *text, const char *expected)
{
	struct context context = split(span_of(text));
	struct buf outline = {0};

	for (size_t i = 0; i < context.count; i++)
		buf_printf(&outline, "%s%.*s%s", i > 0 ? " " : "",
		    SPAN_ARGS(context.blocks[i].name), context.blocks[i].lab ? "*" : "");
	assert_string_equal(buf_text(&outline), expected);
	buf_free(&outline);
	context_free(&context);
}

TEST(knows_each_kind_of_block)
{
	assert_outline("Profile context (today: 2026-01-02):\n\nNOTE: old\n\n"
	               "[index]\nAvailable sections: iron\n[/index]\nNote: ranges\n"
	               "[section:iron]\n[/section:iron]\r\n"
	               "[section:My Panel updated:2026-01-01]\r\n[/section:My Panel]\n"
	               "[critical]\n[/critical]\nloose\n"
	               "### EMF Assessment\nNote: mine\n\n### Mould Check\n",
	    "header index header iron* My Panel* critical other EMF Mould");
	assert_outline("", "");
}

TEST(a_note_that_imitates_a_tag_stays_a_note)
{
	assert_outline("[section:notes]\nsee [/section:notes] and\n [/section:notes]\n"
	               "[section:iron updated:2026-01-01]\n[/section:iron]\n[/section:notes]\n",
	    "notes");
	assert_outline("[section:notes]\n[/section:notes]\n[section:x]\n[/section:x]\nmore\n"
	               "[/section:notes]\n[section:diet]\n[/section:diet]\n",
	    "notes diet");
	assert_outline(
	    "[section:iron updated:1]\n[/section:iron]\n[section:tsh updated:1]\n[/section:tsh]\n"
	    "[section:notes]\n[/section:iron]\n[/section:notes]\n",
	    "iron* tsh* notes");
	assert_outline(
	    "[section:goals]\n[/section:goals]\n[section:iron updated:1]\n[/section:iron]\n"
	    "### EMF\n[/section:iron]\n[/section:goals]\n",
	    "goals iron* EMF");
	assert_outline("[section:notes]\n[/section:notes]\n[section:sun]\n[/section:notes]\n"
	               "[section:diet]\n[/section:diet]\n[section:sun]\n[/section:sun]\n",
	    "notes diet sun");
	assert_outline("[section:a]\nnever closed\n[section:b]\n[/section:b]\n", "a b");
}

TEST(reads_a_title_a_date_and_a_body)
{
	struct context context =
	    split(SPAN("Lab data for x (today: 2026-01-02, dates: 2025-01-01):\n"
	               "[section:iron updated:2025-01-01]\n\n## Iron\n- A\n\n[/section:iron]"));
	const struct block *iron = context_block(&context, BLOCK_SECTION, "iron");
	struct header header;

	assert_span(iron->title, "Iron");
	assert_span(iron->updated.text, "2025-01-01");
	assert_span(iron->body, "## Iron\n- A");
	header_read(&header, &context);
	assert_true(header.dated);
	assert_int_equal(header.today, 20455);
	mem_free(header.draws);
	context_free(&context);
}

TEST(every_line_is_in_exactly_one_block)
{
	static const char *const pieces[] = {"[section:a]\n", "[/section:a]\n",
	    "[section:b updated:1]\r\n", "[/section:b]\n", "[index]\n", "[/index]\n",
	    "[/critical]\n", "### Head\n", "Note: n\n", "text", "\n"};
	uint64_t seed = 6;

	for (int round = 0; round < 20000; round++) {
		struct buf text = {0};
		struct context context;
		size_t at = 0;

		add_random_pieces(&text, &seed, pieces, COUNT_OF(pieces), 16);
		context = split(buf_span(&text));
		for (size_t i = 0; i <= context.count; i++) {
			size_t start = i < context.count ? context.blocks[i].start : text.len;

			assert_true(start >= at);
			assert_span(
			    span_trim(span_from(span_head(buf_span(&text), start), at)), "");
			at = i < context.count ? context.blocks[i].end : at;
		}
		context_free(&context);
		buf_free(&text);
	}
}

RUN_TESTS(cmocka_unit_test(knows_each_kind_of_block),
    cmocka_unit_test(a_note_that_imitates_a_tag_stays_a_note),
    cmocka_unit_test(reads_a_title_a_date_and_a_body),
    cmocka_unit_test(every_line_is_in_exactly_one_block))
