/* These only judge addresses; nothing is contacted. */
#include "unit.h"

#include "getbased/base/net/url.h"
#include "getbased/protocol/setup.h"

TEST(takes_an_address_as_users_type_it)
{
	static const char *const cases[][2] = {
	    {" https://relay.example/ ", "https://relay.example"},
	    {"wss://relay.example/api/", "https://relay.example"},
	    {"HTTPS://relay.example:8443/health/api", "https://relay.example:8443/health"},
	    {"ws://localhost:1", "http://localhost:1"}, {"https://api", "https://api"},
	    {"http://127.9.0.1", "http://127.9.0.1"}, {"http://[::1]:2", "http://[::1]:2"},
	    {"http://10.0.0.1", "http://10.0.0.1"}, {"http://172.31.0.1", "http://172.31.0.1"},
	    {"http://192.168.1.1", "http://192.168.1.1"},
	    {"http://169.254.1.1", "http://169.254.1.1"},
	    {"http://100.127.0.1", "http://100.127.0.1"}, {"http://[fe80::1]", "http://[fe80::1]"},
	    {"http://nas.LOCAL", "http://nas.LOCAL"}, {"http://[fd00::1]", "http://[fd00::1]"},
	    {"http://[fc00::1]", "http://[fc00::1]"},
	    {"http://host.docker.internal", "http://host.docker.internal"},
	    {"http://x.home.arpa", "http://x.home.arpa"}};
	struct error err;

	for (size_t i = 0; i < COUNT_OF(cases); i++) {
		struct buf base = {0};

		assert_int_equal(gateway_add_base(&base, cases[i][0], "GATEWAY", &err), 0);
		assert_string_equal(buf_text(&base), cases[i][1]);
		buf_free(&base);
	}
}

TEST(refuses_an_address_that_would_expose_the_token)
{
	static const char *const bad[] = {"relay.example", "file:///etc/passwd", "https://",
	    "https:///x", "https://user:hunter2@relay.example", "https://relay.example?hunter2",
	    "https://relay.example#x", "https://a b", "http://relay.example", "http://172.32.0.1",
	    "http://100.128.0.1", "http://127.0.0.1.example", "http://localhost.example",
	    "http://local", "http://nas.local.example", "http://127.0.0.1@relay.example",
	    "http://relay.example/.local", "http://[2001:db8::1]", "http://010.0.0.1",
	    "http://[fe00::1]", "http://internal", "http://x.internal.example", "http://x.arpa",
	    "${GATEWAY}"};
	struct error err;

	for (size_t i = 0; i < COUNT_OF(bad); i++) {
		struct buf base = {0};

		if (url_add_base(&base, bad[i], "GATEWAY", &err) == 0)
			fail_test("%s was accepted\n", bad[i]);
		assert_contains(err.message, "GATEWAY");
		assert_true(span_find(span_of(err.message), SPAN("hunter2")) == SPAN_NOT_FOUND);
		buf_free(&base);
	}
}

TEST(text_stays_text_in_a_url)
{
	struct buf escaped = {0}, back = {0};

	url_add_escaped(&escaped, SPAN("a/../b?c=é#"));
	assert_string_equal(buf_text(&escaped), "a%2F..%2Fb%3Fc%3D%C3%A9%23");
	assert_true(url_add_unescaped(&back, buf_span(&escaped)));
	assert_string_equal(buf_text(&back), "a/../b?c=é#");
	assert_false(url_add_unescaped(&back, SPAN("%0")));
	assert_false(url_add_unescaped(&back, SPAN("%00")));
	assert_false(url_add_unescaped(&back, SPAN("%zz")));
	buf_free(&escaped);
	buf_free(&back);
}

RUN_TESTS(cmocka_unit_test(takes_an_address_as_users_type_it),
    cmocka_unit_test(refuses_an_address_that_would_expose_the_token),
    cmocka_unit_test(text_stays_text_in_a_url))
