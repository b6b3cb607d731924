/* The checks that keep a request's path beneath its rule, and the secret's name out of its query.
 */
#include "target.h"

#include <stdint.h>
#include <string.h>

static bool
is_control(int byte)
{
	return byte < ' ' || byte == 0x7f;
}

/* Returns the byte that a %XX at the start of the text stands for, or -1. */
static int
escaped_byte(struct span text)
{
	if (text.len < 3 || text.data[0] != '%' || hex_value(text.data[1]) < 0 ||
	    hex_value(text.data[2]) < 0)
		return -1;
	return hex_value(text.data[1]) * 16 + hex_value(text.data[2]);
}

static const char *
written_path_fault(struct span rest)
{
	for (; rest.len > 0; rest = span_from(rest, 1)) {
		int byte = (uint8_t)rest.data[0];

		if (byte <= ' ' || byte >= 0x7f)
			return "has a space or a character that is not visible ASCII: write it as "
			       "%XX";
		if (byte == '?' || byte == '#')
			return "has a ? or a #: give a query apart from it";
		if (byte == '%' && escaped_byte(rest) < 0)
			return "has a % that is not followed by two hex digits: write it as %25";
		if (span_starts(rest, "/@"))
			return "has a segment that starts with @: write that as %40";
	}
	return NULL;
}

/* A server that parses a decoded path again ends it at ? or #, and some drop final spaces. */
static bool
starts_with_dot_segment(struct span rest)
{
	if (!span_skip(&rest, "/."))
		return false;
	span_skip(&rest, ".");
	while (span_skip(&rest, " "))
		continue;
	return rest.len == 0 || rest.data[0] == '/' || rest.data[0] == '?' || rest.data[0] == '#';
}

static const char *
decoded_path_fault(struct span rest)
{
	for (; rest.len > 0; rest = span_from(rest, 1)) {
		int byte = (uint8_t)rest.data[0];

		if (byte == '\\' || byte == ';' || is_control(byte))
			return "has a \\, a ; or a control character, as written or once decoded";
		if (byte == '/' && (span_starts(rest, "//") || starts_with_dot_segment(rest)))
			return "has // or a segment that is . or .., as written or once decoded";
		if (byte == '%' && span_starts_nocase(rest, SPAN("%u00")))
			return "decodes to a %u escape, which some servers would decode again";
	}
	return NULL;
}

/* Decodes in place, and leaves a broken escape as it is. Returns the new length. */
static size_t
decode_once(char *text, size_t len)
{
	size_t decoded = 0;

	for (size_t at = 0; at < len; decoded++) {
		int byte = escaped_byte((struct span){text + at, len - at});

		text[decoded] = (char)(byte >= 0 ? byte : text[at]);
		at += byte >= 0 ? 3 : 1;
	}
	return decoded;
}

const char *
target_path_fault(struct span path)
{
	char text[TARGET_MAX_BYTES];
	const char *fault;

	if (!span_starts(path, "/"))
		return "does not start with /";
	if (path.len > sizeof(text))
		return "is longer than 8192 bytes";
	fault = written_path_fault(path);
	memcpy(text, path.data, path.len);
	for (size_t len = path.len, before = 0; fault == NULL && len != before;) {
		fault = decoded_path_fault((struct span){text, len});
		before = len;
		len = decode_once(text, len);
	}
	return fault;
}

bool
target_is_beneath(struct span path, struct span prefix)
{
	return span_equal(span_head(path, prefix.len), prefix) &&
	    (path.len == prefix.len || span_ends(prefix, "/") || path.data[prefix.len] == '/');
}

/* Takes one byte off a query, as a server would read it. */
static char
take_decoded(struct span *rest)
{
	int escaped = escaped_byte(*rest);
	int byte = escaped >= 0 ? escaped : rest->data[0] == '+' ? ' ' : rest->data[0];

	*rest = span_from(*rest, escaped >= 0 ? 3 : 1);
	return (char)byte;
}

/* PHP reads all of these as _. */
static char
fold(char c)
{
	return (char)(c == '.' || c == ' ' || c == '[' ? '_' : to_lower(c));
}

/* Whether some server would take the pair at the start of the text for one with that name. */
static bool
has_name(struct span rest, struct span name)
{
	for (struct span after = rest; after.len > 0 && take_decoded(&after) == ' ';)
		rest = after;
	for (size_t i = 0; i < name.len; i++)
		if (rest.len == 0 || fold(take_decoded(&rest)) != fold(name.data[i]))
			return false;
	return rest.len == 0 || strchr("=&;[", take_decoded(&rest)) != NULL;
}

const char *
target_query_fault(struct span query, struct span reserved)
{
	if (query.len > TARGET_MAX_BYTES)
		return "is longer than 8192 bytes";
	for (size_t at = 0; at < query.len; at++) {
		bool starts_pair =
		    at == 0 || query.data[at - 1] == '&' || query.data[at - 1] == ';';

		if (is_control((uint8_t)query.data[at]))
			return "has a control character";
		if (starts_pair && reserved.len > 0 && has_name(span_from(query, at), reserved))
			return "has the name under which the secret is added: leave that out";
	}
	return NULL;
}

void
target_add_query(struct buf *url, struct span query)
{
	for (size_t i = 0; i < query.len; i++) {
		struct span rest = span_from(query, i);

		if (!span_is_word(span_head(rest, 1), "-._~!$&'()*+,;=:@/?", 1) &&
		    escaped_byte(rest) < 0)
			buf_printf(url, "%%%02X", (uint8_t)query.data[i]);
		else
			buf_add_char(url, query.data[i]);
	}
}
