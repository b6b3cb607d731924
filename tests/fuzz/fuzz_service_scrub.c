/*
 * Input: a line with the secret, a line whose bytes give the sizes of the pieces, and the stream,
 * in which $0 to $8 stand for the secret's forms. The pieces must make no difference, and a slow,
 * plain search must find nothing in the result. With no escape about, it must find all that went.
 */
#include <sodium.h>
#include <string.h>

#include "fuzz.h"
#include "getbased/base/text/utf8.h"
#include "getbased/services/scrub.h"

#define FORMS 9
#define LONGEST_SECRET 24
#define LONGEST_FORM (2 * LONGEST_SECRET)
#define LONGEST_STREAM 600
#define MAX_ENDS 64

/* The places where a reading of the text can end. */
struct ends {
	size_t at[MAX_ENDS], count;
};

static void add_character_ends(struct ends *, struct span, size_t, uint32_t, int);

static void
make_forms(struct buf forms[static FORMS], struct span secret)
{
	uint8_t bytes[2 + LONGEST_SECRET] = {0};
	char text[LONGEST_FORM + 1];

	buf_add_span(&forms[0], secret);
	for (size_t i = 0; i < secret.len; i++) {
		buf_printf(&forms[1], "%02x", (uint8_t)secret.data[i]);
		buf_printf(&forms[2], "%02X", (uint8_t)secret.data[i]);
	}
	memcpy(bytes + 2, secret.data, secret.len);
	for (size_t i = 0; i < 6; i++) {
		size_t offset = i % 3, first = offset + (offset > 0), len = offset + secret.len;

		sodium_bin2base64(text, sizeof(text), bytes + 2 - offset, len,
		    i < 3 ? sodium_base64_VARIANT_ORIGINAL : sodium_base64_VARIANT_URLSAFE);
		buf_add(&forms[3 + i], text + first, len * 4 / 3 - first);
	}
}

/* The length of the escape if the text starts with it, its digits in either case; or 0. */
static void
add_end(struct ends *ends, size_t at)
{
	for (size_t i = 0; i < ends->count; i++)
		if (ends->at[i] == at)
			return;
	if (ends->count < MAX_ENDS)
		ends->at[ends->count++] = at;
}

/* Adds where the word ends if it stands at that place, with that many layers of escapes. */
static void
add_word_ends(struct ends *out, struct span text, size_t at, struct span word, int layers)
{
	struct ends ends = {{at}, 1};

	while (word.len > 0 && ends.count > 0) {
		uint32_t code = utf8_next(&word);
		struct ends next;

		next.count = 0;
		for (size_t i = 0; i < ends.count; i++)
			add_character_ends(&next, text, ends.at[i], code, layers);
		ends = next;
	}
	for (size_t i = 0; i < ends.count; i++)
		add_end(out, ends.at[i]);
}

/* Writes each escape of the character, and looks for it: the opposite of what the scrubber does. */
static void
add_character_ends(struct ends *out, struct span text, size_t at, uint32_t code, int layers)
{
	struct span rest = span_from(text, at);
	char bytes[UTF8_MAX_BYTES];
	size_t len = utf8_encode(bytes, code);
	struct buf escapes = {0};

	if (span_equal(span_head(rest, len), (struct span){bytes, len}))
		add_end(out, at + len);
	if (layers == 0 || rest.len == 0 || strchr("%\\&+", rest.data[0]) == NULL)
		return;
	for (size_t i = 0; i < len; i++)
		buf_printf(&escapes, "%%%02x", (uint8_t)bytes[i]);
	for (size_t i = 0; i < len; i++)
		buf_printf(&escapes, "%s%%%02X", i == 0 ? " " : "", (uint8_t)bytes[i]);
	buf_printf(&escapes, " &#%u; &#x%x; &#x%04X;", code, code, code);
	if (code <= 0xffff)
		buf_printf(&escapes, " \\u%04x \\u%04X", code, code);
	if (code == '"' || code == '\\' || code == '/')
		buf_printf(&escapes, " \\%c", (char)code);
	buf_add_text(&escapes,
	    code == ' '       ? " +"
	        : code == '&' ? " &amp;"
	        : code == '+' ? " &plus;"
	                      : "");
	for (struct span all = buf_span(&escapes), escape; span_next(&all, ' ', &escape);)
		add_word_ends(out, text, at, escape, layers - 1);
	buf_free(&escapes);
}

static void
scrub_slowly(struct buf *out, const struct buf forms[static FORMS], struct span text)
{
	size_t end = 0;

	for (size_t at = 0; at < text.len; at++) {
		bool is_covered = at < end;
		struct ends ends = {0};

		for (size_t i = 0; i < FORMS; i++)
			add_word_ends(&ends, text, at, buf_span(&forms[i]), 2);
		for (size_t i = 0; i < ends.count; i++)
			end = ends.at[i] > end ? ends.at[i] : end;
		if (at >= end)
			buf_add_char(out, text.data[at]);
		else if (!is_covered)
			buf_add_text(out, SCRUB_MARK);
	}
}

static void
check(struct span secret, const struct buf forms[static FORMS], struct span sizes, struct span text)
{
	struct scrubber *scrubber = scrubber_new(secret);
	struct buf whole = {0}, in_pieces = {0}, slowly = {0};
	bool is_plain = true;

	for (size_t i = 0; i < text.len; i++)
		is_plain &= (uint8_t)text.data[i] < 0x80 && strchr("%\\&", text.data[i]) == NULL;
	scrub_last(scrubber, &whole, text);
	scrub_slowly(&slowly, forms, is_plain ? text : buf_span(&whole));
	require(span_equal(buf_span(&slowly), buf_span(&whole)));
	for (size_t i = 0, len; text.len > 0; i++, text = span_from(text, len)) {
		len = sizes.len > 0 ? (uint8_t)sizes.data[i % sizes.len] % 48U + 1 : 1;
		scrub_more(scrubber, &in_pieces, span_head(text, len));
	}
	scrub_last(scrubber, &in_pieces, text);
	require(span_equal(buf_span(&in_pieces), buf_span(&whole)));
}

void
fuzz_one(struct span input)
{
	struct span secret = span_head(take_line(&input), LONGEST_SECRET),
	            sizes = take_line(&input);
	struct buf forms[FORMS] = {0}, text = {0};

	/* A secret with a bracket could be found in the mark itself. */
	if (secret.len < SECRET_MIN_BYTES || !utf8_valid(secret) ||
	    memchr(secret.data, 0, secret.len) != NULL || contains(secret, SPAN("[")) ||
	    contains(secret, SPAN("]")))
		return;
	make_forms(forms, secret);
	for (size_t i = 0; i < input.len && text.len + LONGEST_FORM <= LONGEST_STREAM; i++) {
		if (input.data[i] == '$' && i + 1 < input.len && is_digit(input.data[i + 1]))
			buf_add_buf(&text, &forms[(input.data[++i] - '0') % FORMS]);
		else
			buf_add_char(&text, input.data[i]);
	}
	check(secret, forms, sizes, buf_span(&text));
}
