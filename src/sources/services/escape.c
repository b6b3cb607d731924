/* The escapes of URLs, JSON and HTML, one inside another or alone. */
#include "escape.h"

#include <stdint.h>
#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"

#define ENTITY_MAX_CHARS 32 /* HTML's longest name has 31 */
#define LAST_CODE_POINT 0x10ffff

/* Every name that HTML has for ASCII. */
static const struct entity {
	const char *name, *text;
} entities[] = {{"amp", "&"}, {"quot", "\""}, {"lt", "<"}, {"gt", ">"}, {"apos", "'"}, {"AMP", "&"},
    {"QUOT", "\""}, {"LT", "<"}, {"GT", ">"}, {"excl", "!"}, {"num", "#"}, {"dollar", "$"},
    {"percnt", "%"}, {"lpar", "("}, {"rpar", ")"}, {"ast", "*"}, {"midast", "*"}, {"plus", "+"},
    {"comma", ","}, {"period", "."}, {"sol", "/"}, {"colon", ":"}, {"semi", ";"}, {"equals", "="},
    {"quest", "?"}, {"commat", "@"}, {"lsqb", "["}, {"lbrack", "["}, {"bsol", "\\"}, {"rsqb", "]"},
    {"rbrack", "]"}, {"Hat", "^"}, {"lowbar", "_"}, {"UnderBar", "_"}, {"grave", "`"},
    {"DiacriticalGrave", "`"}, {"lcub", "{"}, {"lbrace", "{"}, {"verbar", "|"}, {"vert", "|"},
    {"VerticalLine", "|"}, {"rcub", "}"}, {"rbrace", "}"}, {"fjlig", "fj"}};

struct cursor {
	struct span text;
	size_t at;
	bool decodes_inner;  /* whether the characters of this escape may be escapes themselves */
	bool saw_introducer; /* whether decodes_inner would have made a difference */
	bool *needs_more;
};

static bool parse_escape(struct cursor *cursor, char introducer, struct decoding *out);

/* An introducer that begins no escape of one byte stands for itself, as in \ud83d\ude00. */
static char
next_inner_escape(struct cursor *cursor, char introducer)
{
	struct cursor inner = {cursor->text, cursor->at, .needs_more = cursor->needs_more};
	struct decoding decoded;

	if (!parse_escape(&inner, introducer, &decoded) || decoded.byte_count != 1)
		return introducer;
	cursor->at = inner.at;
	return decoded.bytes[0];
}

/* Returns the next character of an escape. If there is none it returns NUL, which no escape has. */
static inline char
next_char(struct cursor *cursor)
{
	char c;

	if (cursor->at == cursor->text.len) {
		*cursor->needs_more = true;
		return '\0';
	}
	c = cursor->text.data[cursor->at++];
	if (!escape_is_introducer(c))
		return c;
	cursor->saw_introducer = true;
	return (char)(cursor->decodes_inner ? next_inner_escape(cursor, c) : c);
}

/* Returns the value of that many hex digits, or -1. */
static inline long
parse_hex(struct cursor *cursor, int digits)
{
	long value = 0;

	for (; digits > 0; digits--) {
		int digit = escape_hex_value(next_char(cursor));

		if (digit < 0)
			return -1;
		value = value * 16 + digit;
	}
	return value;
}

static bool
set_code_point(struct decoding *out, long code)
{
	if (code < 0 || code > LAST_CODE_POINT)
		return false;
	out->byte_count = utf8_encode(out->bytes, (uint32_t)code);
	return true;
}

/* Parses what follows the backslash of a surrogate pair's second half. */
static bool
parse_low_surrogate(struct cursor *cursor, long high, struct decoding *out)
{
	long low;

	return next_char(cursor) == 'u' && is_low_surrogate(low = parse_hex(cursor, 4)) &&
	    set_code_point(out, (long)join_surrogates(high, low));
}

/* Parses what follows the backslash of \/, \u002f or \ud83d\ude00. */
static bool
parse_json(struct cursor *cursor, struct decoding *out)
{
	char c = next_char(cursor);
	size_t second_at;
	long high;

	if (c == '"' || c == '\\' || c == '/')
		return set_code_point(out, c);
	if (c != 'u')
		return false;
	if (!is_high_surrogate(high = parse_hex(cursor, 4)))
		return set_code_point(out, high);
	second_at = cursor->at;
	if (next_char(cursor) != '\\')
		return false;
	if (parse_low_surrogate(cursor, high, out))
		return true;
	/* In \\u0075de00, the two backslashes are no escape of one: the second begins that of u. */
	cursor->at = second_at + 1;
	return cursor->text.data[second_at] == '\\' && parse_low_surrogate(cursor, high, out);
}

/* Parses what follows the "&#" of &#43; or &#x2B;. */
static bool
parse_numeric_entity(struct cursor *cursor, struct decoding *out)
{
	char c = next_char(cursor);
	long base = to_lower(c) == 'x' ? 16 : 10, code = 0;
	size_t digits = 0;

	if (base == 16)
		c = next_char(cursor);
	for (; c != ';'; c = next_char(cursor)) {
		int digit = escape_hex_value(c);

		if (digit < 0 || digit >= base || code > LAST_CODE_POINT ||
		    ++digits > ENTITY_MAX_CHARS)
			return false;
		code = code * base + digit;
	}
	return digits > 0 && set_code_point(out, code);
}

/* Parses what follows the ampersand of &plus; or of a numeric entity. */
static bool
parse_entity(struct cursor *cursor, struct decoding *out)
{
	char name[ENTITY_MAX_CHARS], c = next_char(cursor);
	size_t len = 0;

	if (c == '#')
		return parse_numeric_entity(cursor, out);
	for (; is_alnum(c) && len < sizeof(name); c = next_char(cursor))
		name[len++] = c;
	if (c != ';' || len == 0)
		return false;
	out->byte_count = 0;
	for (const struct entity *e = entities; e < entities + COUNT_OF(entities); e++) {
		if (e->name[0] == name[0] && span_is((struct span){name, len}, e->name)) {
			out->byte_count = strlen(e->text);
			memcpy(out->bytes, e->text, out->byte_count);
			break;
		}
	}
	return true;
}

static bool
parse_escape(struct cursor *cursor, char introducer, struct decoding *out)
{
	long byte;

	if (introducer != '%')
		return introducer == '&' ? parse_entity(cursor, out) : parse_json(cursor, out);
	byte = parse_hex(cursor, 2);
	out->bytes[0] = (char)byte;
	out->byte_count = 1;
	return byte >= 0;
}

static bool
add_escape(struct decodings *found, struct cursor *cursor, char introducer)
{
	struct decoding *out = &found->items[found->count];

	if (!parse_escape(cursor, introducer, out))
		return false;
	out->length = cursor->at;
	found->count++;
	return true;
}

/*
 * If a decoding gave an introducer, adds the escape that begins with it: with the rest of it as
 * written, and with the rest decoded. Returns whether the first of those is an escape.
 */
static bool
add_escapes_after(struct decodings *found, struct span text, const struct decoding *first)
{
	struct cursor cursor = {text, first->length, .needs_more = &found->needs_more};
	bool is_plain_escape;

	if (first->byte_count != 1 || !escape_is_introducer(first->bytes[0]))
		return false;
	is_plain_escape = add_escape(found, &cursor, first->bytes[0]);
	if (cursor.saw_introducer) {
		cursor.at = first->length;
		cursor.decodes_inner = true;
		add_escape(found, &cursor, first->bytes[0]);
	}
	return is_plain_escape;
}

void
escape_decode(struct decodings *found, struct span text)
{
	found->needs_more = text.len == 0;
	found->count = 0;
	if (text.len == 0)
		return;
	found->items[found->count++] = (struct decoding){1, {text.data[0]}, 1};
	if (add_escapes_after(found, text, &found->items[0]))
		add_escapes_after(found, text, &found->items[1]);
}
