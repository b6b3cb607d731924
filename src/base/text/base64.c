/* Encodes base64 and hex with libsodium, and decodes them strictly. */
#include "getbased/base/text/base64.h"

#include <pthread.h>
#include <sodium.h>
#include <stdint.h>
#include <string.h>

#include "getbased/base/mem.h"

#define NOT_A_DIGIT 0xff
#define LETTERS_AND_DIGITS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789"

static uint8_t digit_values[BASE64_ANY + 1][256];
static pthread_once_t digit_values_once = PTHREAD_ONCE_INIT;

static void
fill_digit_values(void)
{
	memset(digit_values, NOT_A_DIGIT, sizeof(digit_values));
	for (uint8_t value = 0; value < 64; value++) {
		uint8_t standard = (uint8_t)(LETTERS_AND_DIGITS "+/")[value];
		uint8_t url = (uint8_t)(LETTERS_AND_DIGITS "-_")[value];

		digit_values[BASE64_STANDARD][standard] = digit_values[BASE64_ANY][standard] =
		    value;
		digit_values[BASE64_URL][url] = digit_values[BASE64_ANY][url] = value;
	}
}

void
base64_encode(struct buf *out, const void *bytes, size_t len, enum base64_form form)
{
	int variant = form == BASE64_URL ? sodium_base64_VARIANT_URLSAFE_NO_PADDING
	                                 : sodium_base64_VARIANT_ORIGINAL;
	size_t size = len <= BUF_MAX ? sodium_base64_encoded_len(len, variant) : SIZE_MAX;
	char *room = buf_reserve(out, size);

	if (len > 0)
		buf_commit(out, strlen(sodium_bin2base64(room, size, bytes, len, variant)));
}

/* Drops the padding, and says whether it and the length are right for the form. */
static bool
unpad(struct span *text, enum base64_form form)
{
	if (text->len % 4 != 0)
		return form != BASE64_STANDARD && text->len % 4 != 1;
	if (form != BASE64_URL && span_chop(text, "="))
		span_chop(text, "=");
	return true;
}

static size_t
decoded_length(struct span digits)
{
	return digits.len / 4 * 3 + digits.len % 4 * 3 / 4;
}

static bool
decode(uint8_t *out, struct span digits, enum base64_form form)
{
	const uint8_t *in = (const uint8_t *)digits.data, *values = digit_values[form];
	uint32_t seen = 0, bits = 0;
	size_t left = digits.len;

	if (pthread_once(&digit_values_once, fill_digit_values) != 0)
		return false;
	for (; left >= 4; left -= 4, in += 4) {
		uint32_t a = values[in[0]], b = values[in[1]], c = values[in[2]], d = values[in[3]];

		seen |= a | b | c | d;
		*out++ = (uint8_t)(a << 2 | b >> 4);
		*out++ = (uint8_t)(b << 4 | c >> 2);
		*out++ = (uint8_t)(c << 6 | d);
	}
	for (size_t i = 0; i < left; i++) {
		seen |= values[in[i]];
		bits |= (uint32_t)values[in[i]] << (18 - 6 * i);
	}
	for (size_t i = 1; i < left; i++, bits = bits << 8 & 0xffffff)
		*out++ = (uint8_t)(bits >> 16);
	/* Spare bits must be zero, or two texts would stand for the same bytes. */
	return seen < 64 && bits == 0;
}

bool
base64_decode(struct buf *out, struct span text, enum base64_form form)
{
	char *room;

	if (!unpad(&text, form))
		return false;
	room = buf_reserve(out, decoded_length(text));
	if (!decode((uint8_t *)room, text, form)) {
		mem_wipe(room, decoded_length(text));
		return false;
	}
	buf_commit(out, decoded_length(text));
	return true;
}

bool
base64_decode_exact(void *bytes, size_t len, struct span text, enum base64_form form)
{
	if (unpad(&text, form) && decoded_length(text) == len && decode(bytes, text, form))
		return true;
	mem_wipe(bytes, len);
	return false;
}

void
hex_encode(char *text, const void *bytes, size_t len)
{
	sodium_bin2hex(text, len * 2 + 1, bytes, len);
}

bool
hex_decode_exact(void *bytes, size_t len, struct span text)
{
	if (text.len != len * 2)
		return false;
	for (size_t i = 0; i < text.len; i++)
		if (!is_digit(text.data[i]) && (text.data[i] < 'a' || text.data[i] > 'f'))
			return false;
	return sodium_hex2bin(bytes, len, text.data, text.len, NULL, NULL, NULL) == 0;
}
