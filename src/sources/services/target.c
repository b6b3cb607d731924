#include "target.h"

#include <stdint.h>
#include <string.h>

static bool
is_control(int byte)
{
	return byte < ' ' || byte == 0x7f;
}

/* The byte that a %XX at the start of the text stands for, or -1. */
static int
escaped_byte(struct span text)
{
	if (text.len < 3 || text.data[0] != '%' || hex_value(text.data[1]) < 0 ||
	    hex_value(text.data[2]) < 0)
		return -1;
	return hex_value(text.data[1]) * 16 + hex_value(text.data[2]);
}

static const char *
fault_at(struct span rest)
{
	int byte = (uint8_t)rest.data[0];

	if (byte <= ' ' || byte >= 0x7f)
		return "has a space or a character that is not visible ASCII: write it as %XX";
	if (byte == '?' || byte == '#')
		return "has a ? or a #: give a query apart from it";
	if (byte == '@')
		return "has an @: write it as %40";
	if (byte == '\\' || byte == ';')
		return "has a \\ or a ;";
	if (span_starts(rest, "..") || span_starts(rest, "//") || span_starts(rest, "/./") ||
	    span_is(rest, "/."))
		return "has .., // or a segment that is only a dot";
	if (byte != '%')
		return NULL;
	if ((byte = escaped_byte(rest)) < 0)
		return "has a % that is not followed by two hex digits";
	if (is_control(byte) || strchr("./\\;%", byte) != NULL)
		return "has an escape of . / \\ ; % or of a control character";
	return NULL;
}

const char *
target_path_fault(struct span path)
{
	const char *fault = NULL;

	if (!span_starts(path, "/"))
		return "does not start with /";
	if (path.len > TARGET_MAX_BYTES)
		return "is longer than 8192 bytes";
	for (; fault == NULL && path.len > 0; path = span_from(path, 1))
		fault = fault_at(path);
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
		uint8_t byte = (uint8_t)query.data[i];

		if (byte == ' ' || byte == '#' || byte >= 0x80)
			buf_printf(url, "%%%02X", byte);
		else
			buf_add_char(url, query.data[i]);
	}
}
