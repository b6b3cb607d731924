/* The inner loop that reading and writing JSON strings share. */
#ifndef GETBASED_BASE_JSON_PLAIN_H
#define GETBASED_BASE_JSON_PLAIN_H

#include <stdint.h>
#include <string.h>

#include "getbased/base/span.h"

#define EACH_BYTE(value) (UINT64_C(0x0101010101010101) * (value))

/* How many bytes at the start of s are ASCII that stands in a JSON string as it is. */
static inline size_t
json_plain_length(struct span s)
{
	size_t at = 0;

	/* Eight at a time: a control, quote, backslash or high byte sets its top bit. */
	for (uint64_t word; s.len - at >= sizeof(word); at += sizeof(word)) {
		memcpy(&word, s.data + at, sizeof(word));
		if ((word | (word + EACH_BYTE(1)) | (word - EACH_BYTE(' ')) |
		        ((word ^ EACH_BYTE('"')) - EACH_BYTE(1)) |
		        ((word ^ EACH_BYTE('\\')) - EACH_BYTE(1))) &
		    EACH_BYTE(0x80))
			break;
	}
	for (; at < s.len; at++) {
		unsigned char c = (unsigned char)s.data[at];

		if (c < ' ' || c >= 0x7f || c == '"' || c == '\\')
			break;
	}
	return at;
}

#endif
