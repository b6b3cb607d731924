/* The inner loop that reading and writing JSON strings share. */
#ifndef GETBASED_BASE_JSON_PLAIN_H
#define GETBASED_BASE_JSON_PLAIN_H

#include "getbased/base/lanes.h"
#include "getbased/base/span.h"

static inline lane_marks
json_mark_special(const char *text)
{
	lanes c = lanes_load(text);

	/* One higher and signed, DEL and all that is not ASCII lie below a space too. */
	return ((lane_marks)(c + 1) < ' ' + 1) | (c == '"') | (c == '\\');
}

/* How many bytes at the start of s are ASCII that stands in a JSON string as it is. */
static inline size_t
json_plain_length(struct span s)
{
	size_t at = 0;

	while (s.len - at >= 2 * sizeof(lanes) &&
	    lanes_first(json_mark_special(s.data + at) |
	        json_mark_special(s.data + at + sizeof(lanes))) == sizeof(lanes))
		at += 2 * sizeof(lanes);
	for (; at < s.len; at++) {
		unsigned char c = (unsigned char)s.data[at];

		if (c < ' ' || c >= 0x7f || c == '"' || c == '\\')
			break;
	}
	return at;
}

#endif
