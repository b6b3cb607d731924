/* Which blocks a scope frees. AddressSanitizer and LeakSanitizer are the other half of each test.
 */
#include <string.h>

#include "unit.h"

static size_t
count_blocks(const struct mem_scope *scope)
{
	size_t count = 0;

	for (const struct mem_link *link = scope->blocks.next; link != NULL; link = link->next)
		count++;
	return count;
}

TEST(a_scope_holds_its_blocks_until_they_are_freed_or_made_lasting)
{
	struct mem_scope scope = {0};
	char *early, *lasting;

	mem_enter(&scope);
	mem_strdup("left to the scope");
	early = mem_alloc(10);
	lasting = mem_strdup("lasting");
	assert_int_equal(count_blocks(&scope), 3);
	mem_free(early);
	mem_lasting(lasting);
	lasting = mem_realloc(lasting, 5000);
	assert_int_equal(count_blocks(&scope), 1);
	mem_release(&scope);
	assert_int_equal(count_blocks(&scope), 0);
	assert_string_equal(lasting, "lasting");
	mem_free(lasting);
}

TEST(a_buffer_that_grows_in_an_inner_scope_stays_in_its_own)
{
	struct mem_scope outer = {0}, inner = {0};
	struct buf text = {0};

	mem_enter(&outer);
	buf_add_text(&text, "x");
	mem_enter(&inner);
	buf_printf(&text, "%0600d", 7);
	assert_int_equal(count_blocks(&inner), 0);
	mem_release(&inner);
	assert_int_equal(strlen(text.data), 601);
	mem_alloc(1);
	assert_int_equal(count_blocks(&outer), 2);
	mem_release(&outer);
}

RUN_TESTS(cmocka_unit_test(a_scope_holds_its_blocks_until_they_are_freed_or_made_lasting),
    cmocka_unit_test(a_buffer_that_grows_in_an_inner_scope_stays_in_its_own))
