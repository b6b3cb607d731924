/* Splits, compares and lists HTTP headers. */
#include "getbased/services/headers.h"

#include <stdint.h>

#include "getbased/base/settings/name_filter.h"

#define NAME_MAX_BYTES 256

struct header
header_of(struct span line)
{
	size_t colon = span_find(line, SPAN(":"));

	if (colon == SPAN_NOT_FOUND)
		return (struct header){0};
	return (struct header){span_head(line, colon), span_trim(span_from(line, colon + 1))};
}

bool
header_is_valid(struct header header)
{
	for (size_t i = 0; i < header.value.len; i++) {
		uint8_t byte = (uint8_t)header.value.data[i];

		if ((byte < ' ' && byte != '\t') || byte == 0x7f)
			return false;
	}
	return span_is_word(header.name, "!#$%&'*+-.^_`|~", NAME_MAX_BYTES);
}

static char
fold(char c)
{
	return (char)(c == '_' ? '-' : to_lower(c));
}

bool
header_names_equal(struct span a, struct span b)
{
	for (size_t i = 0; i < a.len && i < b.len; i++)
		if (fold(a.data[i]) != fold(b.data[i]))
			return false;
	return a.len == b.len;
}

bool
header_is_among(struct span name, struct span names)
{
	for (struct span pattern; name_list_next(&names, &pattern);) {
		bool any_ending = span_chop(&pattern, "*");

		if (header_names_equal(any_ending ? span_head(name, pattern.len) : name, pattern))
			return true;
	}
	return false;
}

bool
header_is_hop_by_hop(struct span name)
{
	return header_is_among(name,
	    SPAN("Connection, Keep-Alive, Proxy-*, TE, Trailer, Transfer-Encoding, Upgrade, "
	         "Content-Length, Expect"));
}

void
headers_add(struct buf *list, struct header header)
{
	buf_printf(list, "%.*s: %.*s", SPAN_ARGS(header.name), SPAN_ARGS(header.value));
	buf_add_char(list, '\0');
}

bool
headers_next(struct span *rest, struct header *header)
{
	struct span line;

	if (!span_next(rest, '\0', &line))
		return false;
	*header = header_of(line);
	return true;
}

size_t
headers_find(const struct buf *list, struct span name, struct span *value)
{
	struct span rest = buf_span(list);
	size_t count = 0;

	for (struct header header; headers_next(&rest, &header);) {
		if (!header_names_equal(header.name, name))
			continue;
		count++;
		if (value != NULL)
			*value = header.value;
	}
	return count;
}

bool
headers_is_per_connection(const struct buf *list, struct span name)
{
	struct span rest = buf_span(list);

	for (struct header header; headers_next(&rest, &header);)
		if (header_names_equal(header.name, SPAN("Connection")) &&
		    header_is_among(name, header.value))
			return true;
	return header_is_hop_by_hop(name);
}
