#include "unit.h"

#include "sources/getbased/record/scope.h"

static struct context
scoped(struct span text, struct name_filter scope)
{
	struct context context = {0};
	struct buf withheld = {0};
	struct record record;
	struct error err;

	buf_add_span(&context.text, text);
	assert_int_equal(scope_read(&record, &context, &scope, &withheld, &err), 0);
	record_free(&record);
	buf_free(&withheld);
	return context;
}

static bool
holds(const struct context *context, const char *text)
{
	return span_find(buf_span(&context->text), span_of(text)) != SPAN_NOT_FOUND;
}

/* A user's note: imitated tags and headings, between lines of its own words. */
static void
add_note(struct buf *text, uint64_t *seed, const char *words)
{
	static const char *const imitations[] = {"[section:diet]\n", "[/section:diet]\n",
	    "[section:genes]\n", "[/section:genes]\n", "[section:sun]\n", "[/section:sun]\n",
	    "[section:x]\n", "[/section:x]\n", "[index]\n", "[/index]\n", "[critical]\n",
	    "[/critical]\n", "\n", "### Other\n"};

	for (int i = 0; i < 3; i++) {
		buf_printf(text, "%s\n", words);
		add_random_pieces(
		    text, seed, imitations, COUNT_OF(imitations), random_below(seed, 4));
	}
	buf_printf(text, "Note: %s\n", words);
}

static void
add_section(struct buf *text, uint64_t *seed, const char *name, const char *words)
{
	buf_printf(text, "[section:%s]\n", name);
	add_note(text, seed, words);
	buf_printf(text, "[/section:%s]\n\n", name);
}

TEST(no_note_gets_a_withheld_section_through)
{
	const struct name_filter scopes[] = {{.deny = {"GEN*"}}, {.allow = {NULL, "diet, sun, x"}}};
	uint64_t seed = 7;

	for (int round = 0; round < 30000; round++) {
		struct buf text = {0};
		struct context context;

		buf_add_text(&text, "Profile context (today: 2026-01-02):\n\n");
		add_section(&text, &seed, "diet", "bread");
		add_section(&text, &seed, "genes", "SECRET");
		add_section(&text, &seed, "sun", "light");
		context = scoped(buf_span(&text), scopes[round % 2]);
		if (holds(&context, "SECRET") || !holds(&context, "today"))
			fail_test("wrongly scoped:\n%s", text.data);
		context_free(&context);
		buf_free(&text);
	}
}

TEST(an_imitation_does_not_draw_untagged_text_into_a_shared_section)
{
	static const char *const notes[] = {"[/section:diet]\n", "[section:sun]\n", "[section:x]\n",
	    "[section:sun]\n[/section:sun]\n", "\n### Other\n",
	    "[section:x]\n[/section:x]\nNote: "};
	const struct name_filter scopes[] = {{.deny = {"emf"}}, {.allow = {"diet,sun"}}};

	for (size_t i = 0; i < COUNT_OF(notes) * 2; i++) {
		struct buf text = {0};
		struct context context;

		buf_printf(&text,
		    "[section:diet]\nbread\n[/section:diet]\n\n### EMF\nSECRET\n%sSECRET\n\n"
		    "[section:sun]\nlight\n[/section:sun]\n",
		    notes[i / 2]);
		context = scoped(buf_span(&text), scopes[i % 2]);
		if (holds(&context, "SECRET") || !holds(&context, "bread"))
			fail_test("wrongly scoped:\n%s", text.data);
		context_free(&context);
		buf_free(&text);
	}
}

TEST(a_withheld_section_that_is_cut_short_stays_withheld)
{
	struct context context =
	    scoped(SPAN("[section:diet]\nbread\n[section:sun]\n[/section:diet]\n"
	                "[section:genes]\nSECRET\n[section:x]\nSECRET\n[/section:x]\n"),
	        (struct name_filter){.deny = {"genes,sun"}});

	assert_span(
	    buf_span(&context.text), "[section:diet]\nbread\n[section:sun]\n[/section:diet]\n");
	context_free(&context);
}

TEST(a_withheld_category_leaves_no_trace)
{
	struct context context =
	    scoped(SPAN("[index]\nAvailable sections: iron, sex\n[/index]\n"
	                "[section:iron]\n- Ferritin: 1\n- Insulin: 2\n[/section:iron]\n"
	                "[section:sex]\n- Free T C18:1: 3\n- Insulin: 2\n[/section:sex]\n"
	                "[critical]\nFlagged (see above): sex.t, iron.f\n- Free T C18:1: 3 "
	                "(LOW)\n- Ferritin: 1 (LOW)\n[/critical]\n"
	                "[section:markerNotes]\n## Notes\n- Free T C18:1: one\ntwo\n- Ferritin: "
	                "kept\ntoo\n- Insulin: both\n"
	                "[/section:markerNotes]\n"
	                "[section:markerValueNotes]\n- Ferritin on Jan 5: kept\n- Free T C18:1 on "
	                "2026-01-01: no\n"
	                "[/section:markerValueNotes]\n"),
	        (struct name_filter){.deny = {"sex"}});

	assert_span(buf_span(&context.text),
	    "[index]\nAvailable sections: iron\n[/index]\n\n"
	    "[section:iron]\n- Ferritin: 1\n- Insulin: 2\n[/section:iron]\n\n"
	    "[critical]\nFlagged (see above): iron.f\n- Ferritin: 1 (LOW)\n[/critical]\n\n"
	    "[section:markerNotes]\n## Notes\n- Ferritin: kept\ntoo\n[/section:markerNotes]\n\n"
	    "[section:markerValueNotes]\n- Ferritin on Jan 5: kept\n[/section:markerValueNotes]\n");
	context_free(&context);
}

RUN_TESTS(cmocka_unit_test(no_note_gets_a_withheld_section_through),
    cmocka_unit_test(an_imitation_does_not_draw_untagged_text_into_a_shared_section),
    cmocka_unit_test(a_withheld_section_that_is_cut_short_stays_withheld),
    cmocka_unit_test(a_withheld_category_leaves_no_trace))
