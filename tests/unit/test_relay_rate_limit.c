#include "unit.h"

#include "getbased/base/crypto.h"
#include "relay/http/rate_limit.h"

#define NOW INT64_C(1800000000000)

static int
admitted(struct rate_limit *limit, const char *client, int requests, int64_t now_ms)
{
	int count = 0;

	while (requests-- > 0)
		count += rate_limit_admits(limit, span_of(client), now_ms);
	return count;
}

TEST(each_client_has_its_own_minute)
{
	struct rate_limit *limit = rate_limit_new(3);

	assert_int_equal(admitted(limit, "a", 9, NOW), 3);
	assert_int_equal(admitted(limit, "b", 9, NOW + 1), 3);
	assert_int_equal(admitted(limit, "a", 9, NOW + RATE_WINDOW_MS - 1), 0);
	assert_int_equal(admitted(limit, "a", 9, NOW + RATE_WINDOW_MS), 3);
	assert_int_equal(admitted(limit, "b", 9, NOW + RATE_WINDOW_MS), 0);
	rate_limit_free(limit);
}

TEST(a_clock_set_back_locks_nobody_out)
{
	struct rate_limit *limit = rate_limit_new(3);

	assert_int_equal(admitted(limit, "a", 9, NOW), 3);
	assert_int_equal(admitted(limit, "a", 9, NOW - 3600000), 3);
	rate_limit_free(limit);
}

TEST(more_clients_than_counters_are_served_and_free_nobody)
{
	struct rate_limit *limit = rate_limit_new(3);

	assert_int_equal(admitted(limit, "loud", 9, NOW), 3);
	for (uint32_t address = 0; address < 100000; address++)
		assert_true(rate_limit_admits(limit, BYTES(&address, sizeof(address) - 1), NOW));
	assert_int_equal(admitted(limit, "loud", 9, NOW), 0);
	rate_limit_free(limit);
}

RUN_TESTS(cmocka_unit_test(each_client_has_its_own_minute),
    cmocka_unit_test(a_clock_set_back_locks_nobody_out),
    cmocka_unit_test(more_clients_than_counters_are_served_and_free_nobody))
