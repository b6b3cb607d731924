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

/*
 * Finds each way to decode the start of the text: as a plain byte, %XX, a JSON escape or an HTML
 * entity. Each character of an escape may itself be written as one of those.
 */
void escape_decode(struct decodings *found, struct span text);

#endif
