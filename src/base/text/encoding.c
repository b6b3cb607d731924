/* Detects the encoding of a text file, and converts it to UTF-8. */
#include "getbased/base/text/encoding.h"

#include <stdint.h>

#include "getbased/base/text/utf8.h"

enum encoding
encoding_detect(struct span raw)
{
	struct span first = span_head(raw, 4);

	if (span_equal(first, SPAN("\xff\xfe\0\0")) || span_equal(first, SPAN("\0\0\xfe\xff")))
		return ENCODING_UTF32;
	if (span_starts(raw, UTF8_BOM))
		return ENCODING_UTF8_BOM;
	if (span_starts(raw, "\xff\xfe") || (raw.len >= 2 && raw.data[0] != 0 && raw.data[1] == 0))
		return ENCODING_UTF16_LE;
	if (span_starts(raw, "\xfe\xff") || (raw.len >= 2 && raw.data[0] == 0 && raw.data[1] != 0))
		return ENCODING_UTF16_BE;
	return ENCODING_PLAIN;
}

static long
unit_at(struct span raw, size_t at, bool big_endian)
{
	long first = (unsigned char)raw.data[at], second = (unsigned char)raw.data[at + 1];

	return big_endian ? first << 8 | second : second << 8 | first;
}

static bool
add_utf16(struct buf *out, struct span raw, bool big_endian)
{
	if (raw.len % 2 != 0)
		return false;
	for (size_t at = 0; at < raw.len; at += 2) {
		long code = unit_at(raw, at, big_endian);

		if (is_high_surrogate(code) && at + 2 < raw.len &&
		    is_low_surrogate(unit_at(raw, at + 2, big_endian))) {
			at += 2;
			code = (long)join_surrogates(code, unit_at(raw, at, big_endian));
		} else if (is_high_surrogate(code) || is_low_surrogate(code)) {
			return false;
		}
		if (at > 0 || code != 0xfeff)
			utf8_add(out, (uint32_t)code);
	}
	return true;
}

int
encoding_decode(struct buf *out, struct span raw, const char *name, struct error *err)
{
	enum encoding encoding = encoding_detect(raw);
	const char *problem = NULL;
	size_t start = out->len;

	if (encoding == ENCODING_UTF32) {
		problem = "is saved as UTF-32";
	} else if (encoding == ENCODING_UTF16_LE || encoding == ENCODING_UTF16_BE) {
		if (!add_utf16(out, raw, encoding == ENCODING_UTF16_BE))
			problem = "is damaged UTF-16";
	} else {
		span_skip(&raw, UTF8_BOM);
		buf_add_span(out, raw);
	}
	if (problem == NULL &&
	    span_find(span_from(buf_span(out), start), SPAN("\0")) != SPAN_NOT_FOUND)
		problem = "holds NUL bytes, so it is not plain text or mixes encodings";
	if (problem != NULL)
		return fail(
		    err, ERR_FILE, "%s %s. Save it again as plain text in UTF-8.", name, problem);
	return 0;
}
