#include "getbased/base/base64.h"

#include <pthread.h>
#include <sodium.h>
#include <stdint.h>
#include <string.h>

#include "getbased/base/mem.h"

#define LETTERS_AND_DIGITS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789"

/* What four digits stand for, or one of them at its place, so that a group is their OR. */
union group {
	struct {
		uint8_t bytes[3];
		uint8_t not_a_digit;
	};
	uint32_t word;
};

struct alphabet {
	union group at_place[4][256];
};

static struct alphabet alphabets[BASE64_ANY + 1];
static pthread_once_t alphabets_once = PTHREAD_ONCE_INIT;

static void
add_digits(struct alphabet *alphabet, const char *digits)
{
	for (uint32_t place = 0; place < 4; place++) {
		for (uint32_t value = 0; value < 64; value++) {
			uint32_t bits = value << (18 - 6 * place);

			alphabet->at_place[place][(uint8_t)digits[value]] = (union group){
			    .bytes = {(uint8_t)(bits >> 16), (uint8_t)(bits >> 8), (uint8_t)bits}};
		}
	}
}

static void
fill_alphabets(void)
{
	memset(alphabets, 0xff, sizeof(alphabets));
	add_digits(&alphabets[BASE64_STANDARD], LETTERS_AND_DIGITS "+/");
	add_digits(&alphabets[BASE64_URL], LETTERS_AND_DIGITS "-_");
	alphabets[BASE64_ANY] = alphabets[BASE64_STANDARD];
	add_digits(&alphabets[BASE64_ANY], LETTERS_AND_DIGITS "-_");
}

void
base64_encode(struct buf *out, const void *bytes, size_t len, enum base64_form form)
{
	int variant = form == BASE64_URL ? sodium_base64_VARIANT_URLSAFE_NO_PADDING
	                                 : sodium_base64_VARIANT_ORIGINAL;
	size_t size = len <= BUF_MAX ? sodium_base64_encoded_len(len, variant) : SIZE_MAX;
	char *room = buf_reserve(out, size);

	if (room != NULL && len > 0)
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

static union group
decode_group(const struct alphabet *alphabet, const uint8_t in[static 4])
{
	return (union group){.word = alphabet->at_place[0][in[0]].word |
	        alphabet->at_place[1][in[1]].word | alphabet->at_place[2][in[2]].word |
	        alphabet->at_place[3][in[3]].word};
}

static bool
decode(uint8_t *out, struct span digits, enum base64_form form)
{
	const uint8_t *in = (const uint8_t *)digits.data;
	uint8_t last[4] = {'A', 'A', 'A', 'A'};
	union group group, seen = {.word = 0};
	size_t left = digits.len;

	if (pthread_once(&alphabets_once, fill_alphabets) != 0)
		return false;
	for (; left >= 4; left -= 4, in += 4, out += 3) {
		group = decode_group(&alphabets[form], in);
		seen.word |= group.word;
		memcpy(out, group.bytes, 3);
	}
	if (left == 0)
		return !seen.not_a_digit;
	memcpy(last, in, left);
	group = decode_group(&alphabets[form], last);
	memcpy(out, group.bytes, left - 1);
	/* Spare bits must be zero, or two texts would stand for the same bytes. */
	return !seen.not_a_digit && !group.not_a_digit && group.bytes[left - 1] == 0;
}

bool
base64_decode(struct buf *out, struct span text, enum base64_form form)
{
	char *room;

	if (!unpad(&text, form))
		return false;
	if ((room = buf_reserve(out, decoded_length(text))) == NULL)
		return true;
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
