/* Finds the starts, ends and indentation of lines. */
#include "position.h"

static bool
is_break(char c)
{
	return c == '\n' || c == '\r';
}

size_t
line_start(struct span text, size_t at)
{
	while (at > 0 && !is_break(text.data[at - 1]))
		at--;
	return at;
}

size_t
line_end(struct span text, size_t at)
{
	while (at < text.len && !is_break(text.data[at]))
		at++;
	return at;
}

size_t
line_after(struct span text, size_t at)
{
	struct span rest = span_from(text, line_end(text, at));

	span_skip(&rest, "\r");
	span_skip(&rest, "\n");
	return text.len - rest.len;
}

size_t
before_break(struct span text, size_t at)
{
	struct span head = span_head(text, at);

	span_chop(&head, "\n");
	span_chop(&head, "\r");
	return head.len;
}

size_t
spaces_before(struct span text, size_t at)
{
	while (at > 0 && (text.data[at - 1] == ' ' || text.data[at - 1] == '\t'))
		at--;
	return at;
}

size_t
spaces_after(struct span text, size_t at)
{
	while (at < text.len && (text.data[at] == ' ' || text.data[at] == '\t'))
		at++;
	return at;
}

struct span
line_indent(struct span text, size_t at)
{
	size_t start = line_start(text, at);

	return span_from(span_head(text, spaces_after(text, start)), start);
}

bool
begins_line(struct span text, size_t at)
{
	return spaces_before(text, at) == line_start(text, at);
}

const char *
line_ending(struct span text)
{
	struct span rest = span_from(text, line_end(text, 0));

	return span_starts(rest, "\r\n") ? "\r\n" : span_starts(rest, "\r") ? "\r" : "\n";
}
