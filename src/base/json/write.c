/* Writes JSON values, and escapes their text. */
#include "getbased/base/json/write.h"

#include <float.h>
#include <math.h>

#include "getbased/base/text/date.h"
#include "getbased/base/text/utf8.h"
#include "scan.h"

static void
add_special(struct buf *out, uint32_t code)
{
	/* U+2028 and U+2029 end a line for some readers of lines. */
	bool needs_escape = code < ' ' || utf8_is_control(code) || code == 0x2028 || code == 0x2029;

	if (code == '"')
		buf_add_text(out, "\\\"");
	else if (code == '\\')
		buf_add_text(out, "\\\\");
	else if (code == '\n')
		buf_add_text(out, "\\n");
	else if (needs_escape)
		buf_printf(out, "\\u%04x", (unsigned)code);
	else
		utf8_add(out, code);
}

static void
add_quoted(struct buf *out, struct span text)
{
	buf_reserve(out, text.len + 2);
	buf_add_char(out, '"');
	while (text.len > 0) {
		size_t plain = json_plain_length(text);

		buf_add(out, text.data, plain);
		text = span_from(text, plain);
		if (text.len > 0)
			add_special(out, utf8_next(&text));
	}
	buf_add_char(out, '"');
}

static void
begin_value(struct buf *out, const char *key)
{
	if (out->len > 0 && out->data[out->len - 1] != '{' && out->data[out->len - 1] != '[')
		buf_add_char(out, ',');
	if (key != NULL) {
		add_quoted(out, span_of(key));
		buf_add_char(out, ':');
	}
}

void
json_begin_object(struct buf *out, const char *key)
{
	json_put_raw(out, key, SPAN("{"));
}

void
json_end_object(struct buf *out)
{
	buf_add_char(out, '}');
}

void
json_begin_array(struct buf *out, const char *key)
{
	json_put_raw(out, key, SPAN("["));
}

void
json_end_array(struct buf *out)
{
	buf_add_char(out, ']');
}

void
json_put_span(struct buf *out, const char *key, struct span text)
{
	begin_value(out, key);
	add_quoted(out, text);
}

void
json_put_string(struct buf *out, const char *key, const char *text)
{
	json_put_span(out, key, span_of(text));
}

void
json_put_time(struct buf *out, const char *key, int64_t unix_ms)
{
	char text[TIMESTAMP_SIZE];

	timestamp_format(text, unix_ms);
	json_put_string(out, key, text);
}

void
json_put_bool(struct buf *out, const char *key, bool value)
{
	json_put_raw(out, key, value ? SPAN("true") : SPAN("false"));
}

void
json_put_integer(struct buf *out, const char *key, long long value)
{
	begin_value(out, key);
	buf_printf(out, "%lld", value);
}

void
json_put_number(struct buf *out, const char *key, double value)
{
	double read_back;
	size_t start;

	if (!isfinite(value)) {
		json_put_raw(out, key, SPAN("null"));
		return;
	}
	begin_value(out, key);
	start = out->len;
	for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
		buf_truncate(out, start);
		buf_printf(out, "%.*g", digits, value);
		if (span_to_number(span_from(buf_span(out), start), &read_back) &&
		    read_back == value)
			break;
	}
}

void
json_put_raw(struct buf *out, const char *key, struct span json)
{
	begin_value(out, key);
	buf_add_span(out, json);
}
