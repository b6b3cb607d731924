#include "unit.h"

#include <openssl/evp.h>
#include <sodium.h>

#include "getbased/base/text/base64.h"
#include "getbased/base/text/utf8.h"

TEST(decodes_what_openssl_encodes)
{
	uint64_t seed = 1;

	for (int round = 0; round < 2000; round++) {
		unsigned char bytes[100], text[140];
		size_t len = random_below(&seed, sizeof(bytes));
		struct buf decoded = {0}, encoded = {0};

		for (size_t i = 0; i < len; i++)
			bytes[i] = (unsigned char)random_below(&seed, 256);
		EVP_EncodeBlock(text, bytes, (int)len);
		assert_true(base64_decode(&decoded, span_of((char *)text), BASE64_STANDARD));
		assert_true(span_equal(buf_span(&decoded), (struct span){(char *)bytes, len}));
		base64_encode(&encoded, bytes, len, BASE64_STANDARD);
		assert_string_equal(buf_text(&encoded), text);
		buf_free(&decoded);
		buf_free(&encoded);
	}
}

TEST(refuses_every_other_spelling)
{
	static const char *const bad[] = {"Q=Q=", "QQ",
	    "QQ=", "Q===", "====", "QR==", "QUJ=", "QU J", "QUJ\n", "-_-_", "QU\xc3\xa9"};
	struct buf out = {0};

	for (size_t i = 0; i < COUNT_OF(bad); i++) {
		assert_false(base64_decode(&out, span_of(bad[i]), BASE64_STANDARD));
		assert_int_equal(out.len, 0);
	}
	assert_false(base64_decode(&out, SPAN("QQ=="), BASE64_URL));
	assert_false(base64_decode(&out, SPAN("+/+/"), BASE64_URL));
	assert_false(base64_decode(&out, SPAN("QUJDQ"), BASE64_ANY));
	buf_free(&out);
}

static void
assert_judged_as_by_libsodium(struct span text, enum base64_form form)
{
	unsigned char ours[60], theirs[60];
	size_t size = text.len * 3 / 4;
	bool valid = false;

	if (form != BASE64_STANDARD)
		valid = sodium_base642bin(theirs, size, text.data, text.len, NULL, NULL, NULL,
		            sodium_base64_VARIANT_URLSAFE_NO_PADDING) == 0;
	if (!valid && (form == BASE64_ANY || (form == BASE64_STANDARD && text.len % 4 == 0)))
		valid = sodium_base642bin(theirs, size, text.data, text.len, NULL, NULL, NULL,
		            sodium_base64_VARIANT_ORIGINAL_NO_PADDING) == 0;
	/* libsodium 1.0.18 takes bytes over 0x7f for digits. */
	valid = valid && utf8_valid(text);
	assert_int_equal(base64_decode_exact(ours, size, text, form), valid);
	if (valid)
		assert_memory_equal(ours, theirs, size);
}

TEST(judges_every_byte_at_every_place)
{
	for (size_t len = 6; len <= 8; len++) {
		for (size_t change = 0; change < len * 256; change++) {
			char text[] = "QUJDQAAA";

			text[change / 256] = (char)(change % 256);
			assert_judged_as_by_libsodium((struct span){text, len}, BASE64_STANDARD);
			assert_judged_as_by_libsodium((struct span){text, len}, BASE64_URL);
			assert_judged_as_by_libsodium((struct span){text, len}, BASE64_ANY);
		}
	}
}

TEST(judges_every_byte_in_a_long_text_too)
{
	char text[80];

	for (size_t change = 0; change < sizeof(text) * 256; change++) {
		memset(text, 'Q', sizeof(text));
		text[change / 256] = (char)(change % 256);
		if (text[sizeof(text) - 1] == '=')
			continue;
		for (enum base64_form form = 0; form <= BASE64_ANY; form++)
			assert_judged_as_by_libsodium((struct span){text, sizeof(text)}, form);
	}
}

TEST(takes_keys_in_any_form_but_at_one_length)
{
	unsigned char bytes[2];

	assert_true(base64_decode_exact(bytes, 2, SPAN("-_8"), BASE64_ANY));
	assert_memory_equal(bytes, "\xfb\xff", 2);
	assert_true(base64_decode_exact(bytes, 2, SPAN("+/8="), BASE64_ANY));
	assert_memory_equal(bytes, "\xfb\xff", 2);
	assert_false(base64_decode_exact(bytes, 2, SPAN("QUJD"), BASE64_ANY));
}

TEST(hex_is_lower_case_and_exact)
{
	unsigned char bytes[2];
	char text[5];

	assert_true(hex_decode_exact(bytes, 2, SPAN("0aff")));
	hex_encode(text, bytes, 2);
	assert_string_equal(text, "0aff");
	assert_false(hex_decode_exact(bytes, 2, SPAN("0AFF")));
	assert_false(hex_decode_exact(bytes, 2, SPAN("0af")));
}

RUN_TESTS(cmocka_unit_test(decodes_what_openssl_encodes),
    cmocka_unit_test(refuses_every_other_spelling),
    cmocka_unit_test(judges_every_byte_at_every_place),
    cmocka_unit_test(judges_every_byte_in_a_long_text_too),
    cmocka_unit_test(takes_keys_in_any_form_but_at_one_length),
    cmocka_unit_test(hex_is_lower_case_and_exact))
