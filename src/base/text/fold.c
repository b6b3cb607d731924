/* Folds text for comparison, with utf8proc. */
#include "getbased/base/text/fold.h"

#include <utf8proc.h>

#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"

/* No character decomposes into more. */
#define MAX_PARTS 18

struct folder {
	struct buf *out;
	bool spaced;
	bool started;
	bool at_gap;
};

/* Kana's voicing marks, and the vowel signs from India to Cambodia, make another word. */
static bool
is_spelling_mark(utf8proc_int32_t code)
{
	return (code >= 0x900 && code <= 0x109f) || (code >= 0x1780 && code <= 0x17ff) ||
	    code == 0x3099 || code == 0x309a;
}

static bool
is_mark(utf8proc_int32_t code)
{
	utf8proc_category_t category = utf8proc_category(code);

	return category >= UTF8PROC_CATEGORY_MN && category <= UTF8PROC_CATEGORY_ME;
}

static bool
is_letter_or_digit(utf8proc_int32_t code)
{
	utf8proc_category_t category;

	if (code < 0x80)
		return is_alnum((char)code);
	category = utf8proc_category(code);
	return (category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LO) ||
	    (category >= UTF8PROC_CATEGORY_ND && category <= UTF8PROC_CATEGORY_NO);
}

/* Unicode counts a stroke as part of the letter; people who search do not. */
static utf8proc_int32_t
without_stroke(utf8proc_int32_t code)
{
	static const utf8proc_int32_t plain[][2] = {
	    {0xf8, 'o'}, {0x111, 'd'}, {0x131, 'i'}, {0x142, 'l'}};

	for (size_t i = 0; code >= 0x80 && i < COUNT_OF(plain); i++)
		if (code == plain[i][0])
			return plain[i][1];
	return code;
}

static void
add_part(struct folder *f, utf8proc_int32_t code)
{
	if (is_mark(code) && !is_spelling_mark(code))
		return;
	if (!is_mark(code) && !is_letter_or_digit(code)) {
		f->at_gap = true;
		return;
	}
	if (f->spaced && f->started && f->at_gap)
		buf_add_char(f->out, ' ');
	utf8_add(f->out, (uint32_t)without_stroke(code));
	f->started = true;
	f->at_gap = false;
}

/* As add_part for each byte of the ASCII that the text starts with, which is nearly all of it. */
static void
add_ascii(struct folder *f, struct span *text)
{
	char *room = buf_reserve(f->out, text->len + 1);
	size_t len = 0, at = 0;

	for (; at < text->len && (unsigned char)text->data[at] < 0x80; at++) {
		bool kept = is_alnum(text->data[at]);

		if (kept && f->spaced && f->started && f->at_gap)
			room[len++] = ' ';
		if (kept)
			room[len++] = to_lower(text->data[at]);
		f->started |= kept;
		f->at_gap = !kept;
	}
	buf_commit(f->out, len);
	*text = span_from(*text, at);
}

/* Character by character, because utf8proc_map would leave a copy on its own heap. */
static void
fold(struct folder *f, struct span text)
{
	while (text.len > 0) {
		utf8proc_int32_t parts[MAX_PARTS];
		utf8proc_ssize_t count;
		int boundary = 0;

		add_ascii(f, &text);
		if (text.len == 0)
			break;
		count = utf8proc_decompose_char((utf8proc_int32_t)utf8_next(&text), parts,
		    COUNT_OF(parts),
		    UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_IGNORE,
		    &boundary);
		for (utf8proc_ssize_t i = 0; i < count && i < MAX_PARTS; i++)
			add_part(f, parts[i]);
	}
}

void
fold_words(struct buf *out, struct span text)
{
	fold(&(struct folder){.out = out, .spaced = true}, text);
}

void
fold_compact(struct buf *out, struct span text)
{
	fold(&(struct folder){.out = out}, text);
}

void
split_camel_case(struct buf *out, struct span name)
{
	for (size_t i = 0; i < name.len; i++) {
		if (i > 0 && to_lower(name.data[i]) != name.data[i] &&
		    to_lower(name.data[i - 1]) == name.data[i - 1])
			buf_add_char(out, ' ');
		buf_add_char(out, name.data[i]);
	}
}
