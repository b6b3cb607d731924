/*
 * Input: a line with the secret, a line whose bytes give the sizes of the pieces, and the stream,
 * in which $0 to $8 stand for the secret's forms. The result must be that of a slow, plain search.
 */
#include <sodium.h>
#include <stdio.h>
#include <string.h>

#include "fuzz.h"
#include "getbased/base/text/utf8.h"
#include "getbased/services/scrub.h"

#define FORMS 9
#define LONGEST_SECRET 24
#define LONGEST_FORM (2 * LONGEST_SECRET)
#define LONGEST_STREAM 600

struct search {
	struct span form, text;
	unsigned round, seen[LONGEST_FORM + 1][LONGEST_STREAM + 1];
	size_t end;
};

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
static size_t
escape_at(struct span text, const char *lead, uint32_t value, int digits)
{
	char hex[sizeof("ffffffff")];

	if (!span_skip(&text, lead))
		return 0;
	require(snprintf(hex, sizeof(hex), "%0*x", digits, value) > 0);
	return span_starts_nocase(text, span_of(hex)) ? strlen(lead) + strlen(hex) : 0;
}

/* Follows every way to read the text from `at` on as the form from `done` on. */
static void
follow(struct search *search, size_t done, size_t at)
{
	struct span form = span_from(search->form, done), text = span_from(search->text, at);
	uint32_t code = 0;
	size_t width, len;

	if (form.len == 0 && at > search->end)
		search->end = at;
	if (form.len == 0 || text.len == 0 || search->seen[done][at] == search->round)
		return;
	search->seen[done][at] = search->round;
	if (text.data[0] == form.data[0] || (form.data[0] == ' ' && text.data[0] == '+'))
		follow(search, done + 1, at + 1);
	if ((len = escape_at(text, "%", (uint8_t)form.data[0], 2)) > 0)
		follow(search, done + 1, at + len);
	if (text.data[0] != '\\' || (width = utf8_decode(form, &code)) == 0)
		return;
	if (text.len > 1 && text.data[1] == form.data[0] && strchr("\"\\/", form.data[0]) != NULL)
		follow(search, done + 1, at + 2);
	if (code <= 0xffff && escape_at(text, "\\u", code, 4) > 0)
		follow(search, done + width, at + 6);
	if (code > 0xffff && escape_at(text, "\\u", 0xd800 + ((code - 0x10000) >> 10), 4) > 0 &&
	    escape_at(span_from(text, 6), "\\u", 0xdc00 + code % 0x400, 4) > 0)
		follow(search, done + width, at + 12);
}

static void
scrub_slowly(struct buf *out, const struct buf forms[static FORMS], struct span text)
{
	static struct search search;

	search.text = text;
	search.end = 0;
	for (size_t at = 0; at < text.len; at++) {
		bool is_covered = at < search.end;

		for (size_t i = 0; i < FORMS; i++) {
			search.form = buf_span(&forms[i]);
			search.round++;
			follow(&search, 0, at);
		}
		if (at >= search.end)
			buf_add_char(out, text.data[at]);
		else if (!is_covered)
			buf_add_text(out, SCRUB_MARK);
	}
}

static void
check(struct span secret, struct span sizes, struct span text, struct span expected)
{
	struct scrubber *scrubber = scrubber_new(secret);
	struct buf out = {0};

	require(scrubber != NULL);
	scrub_last(scrubber, &out, text);
	require(span_equal(buf_span(&out), expected));
	buf_truncate(&out, 0);
	for (size_t i = 0, len; text.len > 0; i++, text = span_from(text, len)) {
		len = sizes.len > 0 ? (uint8_t)sizes.data[i % sizes.len] % 48U + 1 : 1;
		scrub_more(scrubber, &out, span_head(text, len));
	}
	scrub_last(scrubber, &out, text);
	require(span_equal(buf_span(&out), expected));
	scrubber_free(scrubber);
	buf_free(&out);
}

void
fuzz_one(struct span input)
{
	struct span secret = span_head(take_line(&input), LONGEST_SECRET),
	            sizes = take_line(&input);
	struct buf forms[FORMS] = {0}, text = {0}, expected = {0};

	if (secret.len < SECRET_MIN_BYTES || !utf8_valid(secret) ||
	    memchr(secret.data, 0, secret.len) != NULL)
		return;
	make_forms(forms, secret);
	for (size_t i = 0; i < input.len && text.len + LONGEST_FORM <= LONGEST_STREAM; i++) {
		if (input.data[i] == '$' && i + 1 < input.len && is_digit(input.data[i + 1]))
			buf_add_buf(&text, &forms[(input.data[++i] - '0') % FORMS]);
		else
			buf_add_char(&text, input.data[i]);
	}
	scrub_slowly(&expected, forms, buf_span(&text));
	check(secret, sizes, buf_span(&text), buf_span(&expected));
	for (size_t i = 0; i < FORMS; i++)
		buf_free(&forms[i]);
	buf_free(&text);
	buf_free(&expected);
}
