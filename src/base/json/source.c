/* Finds the text of an object's member or an array's element, without parsing it. */
#include "getbased/base/json/source.h"

/* Counts both quotes. Returns all of s if the string does not end. */
static size_t
string_length(struct span s)
{
	for (size_t at = 1; at < s.len; at++) {
		if (s.data[at] == '\\')
			at++;
		else if (s.data[at] == '"')
			return at + 1;
	}
	return s.len;
}

/* Takes all up to the next comma, colon or closing bracket of this level off rest. */
static struct span
take_value(struct span *rest)
{
	struct span value;
	size_t at = 0;

	for (size_t depth = 0; at < rest->len; at++) {
		char c = rest->data[at];
		bool closes = c == '}' || c == ']';

		if (depth == 0 && (closes || c == ',' || c == ':'))
			break;
		if (c == '"')
			at += string_length(span_from(*rest, at)) - 1;
		else if (c == '{' || c == '[')
			depth++;
		else if (closes)
			depth--;
	}
	value = span_trim(span_head(*rest, at));
	*rest = span_from(*rest, at);
	return value;
}

struct span
json_source_member(struct span object, const char *key)
{
	struct span rest = span_trim(object);

	for (const char *lead = "{"; span_skip(&rest, lead); lead = ",") {
		struct span name = take_value(&rest), value;

		if (!span_skip(&rest, ":"))
			break;
		value = take_value(&rest);
		if (span_skip(&name, "\"") && span_chop(&name, "\"") && span_is(name, key))
			return value;
	}
	return SPAN("");
}

bool
json_source_next_element(struct span *rest, struct span *element)
{
	*rest = span_trim(*rest);
	if (!span_skip(rest, "[") && !span_skip(rest, ","))
		return false;
	*element = take_value(rest);
	return element->len > 0;
}
