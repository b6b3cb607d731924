/* Checks JSON's tokens, escapes, depth and size before cJSON sees the text. */
#include "scan.h"

#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"

#define LENIENT_FACTOR 10
#define SMALL_DIVISOR 100
#define LONG_RUN_BYTES 512

struct scan {
	struct json_outline *outline;
	struct span rest;
	struct span uncopied; /* all that is not in the outline yet; rest is its end */
	bool mends_escapes;
	size_t depth_left;
	size_t values_left;
};

/* ASCII from the space to the tilde, without the quote and the backslash. */
/* clang-format off */
static const bool is_plain[256] = {
    0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
    1, 1, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 1, 1, 1,
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0,
};
/* clang-format on */

size_t
json_plain_length(struct span s)
{
	size_t at = 0;

	while (at < s.len && is_plain[(unsigned char)s.data[at]])
		at++;
	return at;
}

/* Gives the outline other text in place of the next len bytes. */
static void
replace(struct scan *scan, size_t len, const char *text)
{
	buf_add(&scan->outline->text, scan->uncopied.data, scan->uncopied.len - scan->rest.len);
	buf_add_text(&scan->outline->text, text);
	scan->uncopied = span_from(scan->rest, len);
}

static void
take_plain_run(struct scan *scan)
{
	struct span run = span_head(scan->rest, json_plain_length(scan->rest));
	struct json_outline *outline = scan->outline;

	if (run.len >= LONG_RUN_BYTES) {
		*mem_append(outline->runs, outline->run_count) = run;
		replace(scan, run.len, JSON_RUN_MARK);
	}
	scan->rest = span_from(scan->rest, run.len);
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
		replace(scan, len, "\\ufffd");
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

		take_plain_run(scan);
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
json_scan(struct json_outline *outline, struct span text, enum json_mode mode)
{
	size_t factor = mode == JSON_LENIENT ? LENIENT_FACTOR : 1;
	struct scan scan = {outline, text, text, mode == JSON_LENIENT || mode == JSON_STRICT_REPLY,
	    JSON_MAX_DEPTH * factor, JSON_MAX_VALUES * factor};
	enum json_fault fault;

	if (mode == JSON_SMALL)
		scan.values_left /= SMALL_DIVISOR;
	if ((fault = scan_tokens(&scan)) == JSON_OK && outline->text.len > 0)
		buf_add_span(&outline->text, scan.uncopied);
	return fault;
}
