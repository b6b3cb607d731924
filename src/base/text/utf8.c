/* Decodes, encodes, cuts and cleans UTF-8. */
#include "getbased/base/text/utf8.h"

#define NAME_MAX_CHARS 200

static bool
is_continuation(char c)
{
	return ((unsigned char)c & 0xc0) == 0x80;
}

long
escaped_unit(struct span s)
{
	long unit = 0;

	if (s.len < ESCAPED_UNIT_BYTES || !span_skip(&s, "\\u"))
		return -1;
	for (size_t i = 0; i < 4; i++) {
		if (hex_value(s.data[i]) < 0)
			return -1;
		unit = unit * 16 + hex_value(s.data[i]);
	}
	return unit;
}

size_t
utf8_decode(struct span s, uint32_t *code)
{
	static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
	uint32_t value;
	size_t len;

	if (s.len == 0)
		return 0;
	value = (unsigned char)s.data[0];
	if (value < 0x80) {
		*code = value;
		return 1;
	}
	len = value >= 0xf0 ? 4 : value >= 0xe0 ? 3 : 2;
	if (value < 0xc0 || value > 0xf4 || len > s.len)
		return 0;
	value &= 0x7fU >> len;
	for (size_t i = 1; i < len; i++) {
		if (!is_continuation(s.data[i]))
			return 0;
		value = value << 6 | ((unsigned char)s.data[i] & 0x3fU);
	}
	if (value < smallest[len] || value > 0x10ffff || is_high_surrogate(value) ||
	    is_low_surrogate(value))
		return 0;
	*code = value;
	return len;
}

uint32_t
utf8_next(struct span *rest)
{
	uint32_t code = UTF8_REPLACEMENT;
	size_t len = utf8_decode(*rest, &code);

	*rest = span_from(*rest, len > 0 ? len : 1);
	return code;
}

size_t
utf8_encode(char bytes[static UTF8_MAX_BYTES], uint32_t code)
{
	static const unsigned char lead[] = {0, 0, 0xc0, 0xe0, 0xf0};
	size_t len = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;

	for (size_t i = len - 1; i > 0; i--, code >>= 6)
		bytes[i] = (char)(0x80 | (code & 0x3f));
	bytes[0] = (char)(lead[len] | code);
	return len;
}

void
utf8_add(struct buf *out, uint32_t code)
{
	buf_commit(out, utf8_encode(buf_reserve(out, UTF8_MAX_BYTES), code));
}

bool
utf8_valid(struct span s)
{
	uint32_t code;

	for (size_t len; s.len > 0; s.data += len, s.len -= len)
		if ((len = (unsigned char)s.data[0] < 0x80 ? 1 : utf8_decode(s, &code)) == 0)
			return false;
	return true;
}

struct span
utf8_head_bytes(struct span s, size_t max)
{
	if (s.len <= max)
		return s;
	while (max > 0 && is_continuation(s.data[max]))
		max--;
	return span_head(s, max);
}

struct span
utf8_head_chars(struct span s, size_t max)
{
	struct span rest = s;

	for (; max > 0 && rest.len > 0; max--)
		utf8_next(&rest);
	return span_head(s, s.len - rest.len);
}

static bool
is_blank(uint32_t code)
{
	return (code < 0x80 && is_space((char)code)) || code == 0xa0 ||
	    (code >= 0x2000 && code <= 0x200f) || code == 0x202f || code == 0x2060 ||
	    code == 0x3000 || code == 0xfeff;
}

struct span
utf8_trim(struct span s)
{
	struct span rest = s;

	while (rest.len > 0 && is_blank(utf8_next(&rest)))
		s = rest;
	while (s.len > 0) {
		struct span before = utf8_head_bytes(s, s.len - 1);
		struct span last = span_from(s, before.len);

		if (!is_blank(utf8_next(&last)) || last.len > 0)
			break;
		s = before;
	}
	return s;
}

struct span
utf8_unquote(struct span s)
{
	if (s.len >= 2 && (s.data[0] == '"' || s.data[0] == '\'') && s.data[s.len - 1] == s.data[0])
		return utf8_trim((struct span){s.data + 1, s.len - 2});
	return s;
}

bool
utf8_is_control(uint32_t code)
{
	bool reorders = (code >= 0x202a && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);

	return (code < 0x20 && code != '\n' && code != '\t') || (code >= 0x7f && code <= 0x9f) ||
	    reorders;
}

void
utf8_add_printable(struct buf *out, struct span s)
{
	while (s.len > 0) {
		uint32_t code = utf8_next(&s);

		if (!utf8_is_control(code))
			utf8_add(out, code);
	}
}

void
utf8_add_label(struct buf *out, struct span s, size_t max_chars)
{
	for (s = utf8_head_chars(s, max_chars); s.len > 0;) {
		uint32_t code = utf8_next(&s);

		if (code == '\n' || code == '\t' || code == 0x2028 || code == 0x2029)
			buf_add_char(out, ' ');
		else if (!utf8_is_control(code))
			utf8_add(out, code);
	}
}

void
utf8_add_name(struct buf *out, const char *name, const char *fallback)
{
	utf8_add_label(out, span_of(name != NULL ? name : fallback), NAME_MAX_CHARS);
}
