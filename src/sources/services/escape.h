/*
 * Decodes one character of a reply in which the encoding is not known. A place can be decoded in
 * several ways: "%2541" starts with "%", with "%25" for %, and with "%2541" for A escaped twice.
 */
#ifndef GETBASED_SOURCES_SERVICES_ESCAPE_H
#define GETBASED_SOURCES_SERVICES_ESCAPE_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/base/span.h"

#define ESCAPE_INTRODUCERS "%\\&"
#define ESCAPE_MAX_DECODINGS 5

struct decoding {
	size_t length; /* of the text that was decoded */
	char bytes[4];
	/* 0 for a named entity beyond ASCII, such as &auml;. It may stand for any such character.
	 */
	size_t byte_count;
};

struct decodings {
	struct decoding items[ESCAPE_MAX_DECODINGS];
	size_t count;
	bool needs_more; /* the text ends where an escape could still follow or go on */
};

static inline bool
escape_is_introducer(char c)
{
	return c == '%' || c == '\\' || c == '&';
}

/* As hex_value, but by a table: in escapes, digits and letters alternate unpredictably. */
static inline int
escape_hex_value(char c)
{
	/* clang-format off */
	static const signed char plus_one[256] = {['0'] = 1, 2, 3, 4, 5, 6, 7, 8, 9, 10,
	    ['A'] = 11, 12, 13, 14, 15, 16, ['a'] = 11, 12, 13, 14, 15, 16};
	/* clang-format on */

	return plus_one[(unsigned char)c] - 1;
}

/* Returns the byte of a %XX at the start of the text. Returns -1 for none, or for an introducer. */
static inline int
escape_simple_byte(struct span text)
{
	int high, low;

	if (text.len < 3 || text.data[0] != '%' || (high = escape_hex_value(text.data[1])) < 0 ||
	    (low = escape_hex_value(text.data[2])) < 0 ||
	    escape_is_introducer((char)(high * 16 + low)))
		return -1;
	return high * 16 + low;
}

/*
 * Finds each way to decode the start of the text: as a plain byte, %XX, a JSON escape or an HTML
 * entity. Each character of an escape may itself be written as one of those.
 */
void escape_decode(struct decodings *found, struct span text);

#endif
