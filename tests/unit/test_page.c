#include "unit.h"

#include "getbased/base/text/utf8.h"
#include "mcp/pages/cut.h"

TEST(cuts_at_the_best_place_in_reach)
{
	struct span text = SPAN("first line\nsecond\n\n[next]\nthird\n\nlast 🌙🌙");

	assert_span(first_page(text, 34), "first line\nsecond\n\n");
	assert_span(first_page(text, 14), "first line\n");
	assert_span(first_page(SPAN("🌙🌙🌙"), 11), "🌙🌙");
}

TEST(pages_fit_and_join_to_the_whole)
{
	static const char *const pieces[] = {
	    "word ", "🌙", "é", "\n", "\n\n", "[tag]", "a long run without any break"};
	uint64_t seed = 8;

	for (int round = 0; round < 3000; round++) {
		size_t room = 4 + random_below(&seed, 80);
		struct buf text = {0}, joined = {0};

		add_random_pieces(&text, &seed, pieces, COUNT_OF(pieces), 60);
		while (joined.len < text.len) {
			struct span page = first_page(span_from(buf_span(&text), joined.len), room);

			assert_in_range(page.len, 1, room);
			assert_true(utf8_valid(page));
			buf_add_span(&joined, page);
		}
		assert_string_equal(buf_text(&joined), buf_text(&text));
		buf_free(&text);
		buf_free(&joined);
	}
}

RUN_TESTS(cmocka_unit_test(cuts_at_the_best_place_in_reach),
    cmocka_unit_test(pages_fit_and_join_to_the_whole))
