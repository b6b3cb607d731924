#include "unit.h"

#include "sources/vault1984/totp.h"

#define TEN_DIGITS "GEZDGNBVGY3TQOJQ" /* 1234567890 */

/* RFC 6238, appendix B. Each hash has a key of its own length. */
TEST(the_codes_are_those_of_the_rfc)
{
	static const char *const seeds[] = {
	    "SHA1&secret=" TEN_DIGITS TEN_DIGITS,
	    "SHA256&secret=" TEN_DIGITS TEN_DIGITS TEN_DIGITS "GEZA====",
	    "SHA512&secret=" TEN_DIGITS TEN_DIGITS TEN_DIGITS TEN_DIGITS TEN_DIGITS TEN_DIGITS
	    "GEZDGNA%3D",
	};
	static const struct {
		int64_t time;
		const char *codes[COUNT_OF(seeds)], *left;
	} rows[] = {
	    {59, {"94287082", "46119246", "90693936"}, "1 more seconds"},
	    {1111111109, {"07081804", "68084774", "25091201"}, "1 more seconds"},
	    {1111111111, {"14050471", "67062674", "99943326"}, "29 more seconds"},
	    {1234567890, {"89005924", "91819424", "93441116"}, "30 more seconds"},
	    {2000000000, {"69279037", "90698825", "38618901"}, "10 more seconds"},
	    {20000000000, {"65353130", "77737706", "47863826"}, "10 more seconds"},
	};

	for (size_t i = 0; i < COUNT_OF(rows) * COUNT_OF(seeds); i++) {
		size_t row = i / COUNT_OF(seeds), hash = i % COUNT_OF(seeds);
		struct buf uri = {0}, out = {0}, expected = {0};
		struct error err;

		buf_printf(&uri, "otpauth://totp/a?digits=8&algorithm=%s", seeds[hash]);
		buf_printf(
		    &expected, "Code %s, valid for %s.", rows[row].codes[hash], rows[row].left);
		assert_int_equal(
		    totp_add_code(&out, buf_span(&uri), SPAN(""), rows[row].time, &err), 0);
		assert_span(buf_span(&out), expected.data);
	}
}

RUN_TESTS(cmocka_unit_test(the_codes_are_those_of_the_rfc))
