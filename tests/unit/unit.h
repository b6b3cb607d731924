/* What the unit tests share: cmocka, assertions on spans, and seeded randomness. */
#ifndef GETBASED_TESTS_UNIT_H
#define GETBASED_TESTS_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#undef fail /* base/error.h has its own; tests use fail_test */
#undef fail_msg

#include "getbased/base/buf.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/process.h"

#define TEST(name) static void name(void **state __attribute__((unused)))

#define RUN_TESTS(...) \
	int main(void) \
	{ \
		const struct CMUnitTest tests[] = {__VA_ARGS__}; \
		return cmocka_run_group_tests(tests, start_process, NULL); \
	}

#define fail_test(...) (print_error(__VA_ARGS__), _fail(__FILE__, __LINE__))

#define assert_span(actual, expected) \
	do { \
		struct span seen_ = (actual); \
		if (!span_is(seen_, (expected))) \
			fail_test("\"%.*s\" is not \"%s\"\n", SPAN_ARGS(seen_), (expected)); \
	} while (0)

#define assert_contains(text, part) \
	do { \
		if (span_find(span_of(text), span_of(part)) == SPAN_NOT_FOUND) \
			fail_test("\"%s\" lacks \"%s\"\n", (text), (part)); \
	} while (0)

static inline int
start_process(void **state)
{
	static struct mem_scope memory;
	struct error err;

	(void)state;
	mem_enter(&memory);
	return process_start(&err);
}

/* A number below limit from SplitMix64, so that a failing case comes again on every run. */
static inline size_t
random_below(uint64_t *seed, size_t limit)
{
	uint64_t z = *seed += UINT64_C(0x9e3779b97f4a7c15);

	z = (z ^ z >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
	z = (z ^ z >> 27) * UINT64_C(0x94d049bb133111eb);
	return (size_t)((z ^ z >> 31) % limit);
}

/* Adds up to max pieces, drawn at random. */
static inline void
add_random_pieces(
    struct buf *out, uint64_t *seed, const char *const *pieces, size_t count, size_t max)
{
	for (size_t left = random_below(seed, max + 1); left > 0; left--)
		buf_add_text(out, pieces[random_below(seed, count)]);
}

#endif
