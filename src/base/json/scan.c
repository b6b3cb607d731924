/* Checks JSON's tokens, escapes, depth and size before cJSON sees the text. */
#include "scan.h"

#include <string.h>

#include "getbased/base/text/utf8.h"

#define LENIENT_FACTOR 10
#define SMALL_DIVISOR 100

struct scan {
	struct buf *mended;
	struct span rest;
	struct span uncopied; /* all that is not in the mended text yet; rest is its end */
	bool mends_escapes;
	size_t depth_left;
	size_t values_left;
};

/* Puts U+FFFD in place of the escape that comes next. */
static void
mend_escape(struct scan *scan)
{
	buf_add(scan->mended, scan->uncopied.data, scan->uncopied.len - scan->rest.len);
	buf_add_text(scan->mended, "\\ufffd");
	scan->uncopied = span_from(scan->rest, ESCAPED_UNIT_BYTES);
}

size_t
json_plain_length(struct span s)
{
	size_t at = 0;

	for (; at < s.len; at++) {
		unsigned char c = (unsigned char)s.data[at];

		if (c < ' ' || c >= 0x7f || c == '"' || c == '\\')
			break;
	}
	return at;
}

static enum json_fault
scan_escape(struct scan *scan)
{
	long unit = escaped_unit(scan->rest);
	size_t len = ESCAPED_UNIT_BYTES;

	if (unit < 0) {
		if (scan->rest.len < 2 ||
		    span_find(SPAN("\"\\/bfnrt"), (struct span){scan->rest.data + 1, 1}) ==
		        SPAN_NOT_FOUND)
			return JSON_BAD_SYNTAX;
		len = 2;
	} else if (is_high_surrogate(unit) &&
	    is_low_surrogate(escaped_unit(span_from(scan->rest, len)))) {
		len *= 2;
	} else if (unit == 0 || is_high_surrogate(unit) || is_low_surrogate(unit)) {
		if (!scan->mends_escapes)
			return JSON_BAD_ESCAPE;
		mend_escape(scan);
	}
	scan->rest = span_from(scan->rest, len);
	return JSON_OK;
}

static enum json_fault
scan_string(struct scan *scan)
{
	enum json_fault fault = JSON_OK;

	while (fault == JSON_OK) {
		uint32_t code;
		size_t len;

		scan->rest = span_from(scan->rest, json_plain_length(scan->rest));
		if (span_skip(&scan->rest, "\""))
			break;
		if (scan->rest.len == 0 || (unsigned char)scan->rest.data[0] < ' ')
			fault = JSON_BAD_SYNTAX;
		else if (scan->rest.data[0] == '\\')
			fault = scan_escape(scan);
		else if ((len = utf8_decode(scan->rest, &code)) == 0)
			fault = JSON_BAD_UTF8;
		else
			scan->rest = span_from(scan->rest, len);
	}
	return fault;
}

static enum json_fault
scan_scalar(struct scan *scan)
{
	size_t len;

	if (span_skip(&scan->rest, "\""))
		return scan_string(scan);
	if (span_skip(&scan->rest, "true") || span_skip(&scan->rest, "false") ||
	    span_skip(&scan->rest, "null"))
		return JSON_OK;
	if ((len = span_number_length(scan->rest)) == 0)
		return utf8_valid(scan->rest) ? JSON_BAD_SYNTAX : JSON_BAD_UTF8;
	scan->rest = span_from(scan->rest, len);
	return JSON_OK;
}

static enum json_fault
scan_tokens(struct scan *scan)
{
	enum json_fault fault = JSON_OK;

	while (fault == JSON_OK && scan->rest.len > 0) {
		char c = scan->rest.data[0];
		bool opens = c == '{' || c == '[';

		if (c == '\0' || strchr("{}[],: \t\r\n", c) == NULL) {
			fault = scan_scalar(scan);
			continue;
		}
		if (opens && scan->depth_left-- == 0)
			return JSON_TOO_DEEP;
		if ((opens || c == ',') && scan->values_left-- == 0)
			return JSON_TOO_MANY_VALUES;
		scan->depth_left += c == '}' || c == ']';
		scan->rest = span_from(scan->rest, 1);
	}
	return fault;
}

enum json_fault
json_scan(struct buf *mended, struct span text, enum json_mode mode)
{
	size_t factor = mode == JSON_LENIENT ? LENIENT_FACTOR : 1;
	struct scan scan = {mended, text, text, mode == JSON_LENIENT || mode == JSON_STRICT_REPLY,
	    JSON_MAX_DEPTH * factor, JSON_MAX_VALUES * factor};
	enum json_fault fault;

	if (mode == JSON_SMALL)
		scan.values_left /= SMALL_DIVISOR;
	if ((fault = scan_tokens(&scan)) == JSON_OK && mended->len > 0)
		buf_add_span(mended, scan.uncopied);
	return fault;
}
