/* Reads the lines of an env file as shells, systemd and editors write them. */
#include "getbased/base/settings/envfile.h"

#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"

/* Editors that "smarten" quotes do it in env files too. */
static const struct quote {
	const char *open, *close;
} quotes[] = {{"\"", "\""}, {"'", "'"}, {"“", "”"}, {"‘", "’"}, {"„", "“"}, {"”", "”"}};

static struct span
take_line(struct span *rest)
{
	struct span line = {rest->data, 0};

	while (line.len < rest->len && line.data[line.len] != '\n' && line.data[line.len] != '\r')
		line.len++;
	*rest = span_from(*rest, line.len);
	span_skip(rest, "\r");
	span_skip(rest, "\n");
	return line;
}

static bool
is_name_byte(char c)
{
	return is_alnum(c) || c == '_';
}

static struct span
take_name(struct span *rest)
{
	struct span name = {rest->data, 0};

	while (name.len < rest->len && is_name_byte(name.data[name.len]))
		name.len++;
	*rest = utf8_trim(span_from(*rest, name.len));
	return name;
}

static bool
is_escape(struct span s)
{
	return s.len >= 2 && s.data[0] == '\\' &&
	    span_find(SPAN("\\\"$`"), span_head(span_from(s, 1), 1)) != SPAN_NOT_FOUND;
}

static bool
read_quoted(struct envfile_line *line, struct span inside, const char *close)
{
	struct span rest = inside;

	line->escaped = close[0] == '"';
	while (rest.len > 0 && !span_starts(rest, close))
		rest = span_from(rest, line->escaped && is_escape(rest) ? 2 : 1);
	line->value = span_head(inside, inside.len - rest.len);
	if (!span_skip(&rest, close))
		return false;
	rest = utf8_trim(rest);
	return rest.len == 0 || rest.data[0] == '#';
}

static bool
read_value(struct envfile_line *line, struct span after_equals)
{
	struct span value = utf8_trim(after_equals);
	size_t len = 0;

	for (size_t i = 0; i < COUNT_OF(quotes); i++)
		if (span_skip(&value, quotes[i].open))
			return read_quoted(line, value, quotes[i].close);
	/* As in a shell, # starts a comment only after a space. */
	while (len < after_equals.len &&
	    !(len > 0 && after_equals.data[len] == '#' && is_space(after_equals.data[len - 1])))
		len++;
	line->value = utf8_trim(span_head(after_equals, len));
	return true;
}

bool
envfile_next(struct span *rest, struct envfile_line *line)
{
	struct span text;

	if (rest->len == 0)
		return false;
	*line = (struct envfile_line){.kind = ENVFILE_BLANK, .text = take_line(rest)};
	text = utf8_trim(line->text);
	if (text.len == 0 || text.data[0] == '#' || text.data[0] == ';')
		return true;
	line->name = take_name(&text);
	if (span_is(line->name, "export") && !span_starts(text, "=")) {
		line->name = take_name(&text);
		if (text.len == 0)
			return true;
	}
	if (line->name.len > 0 && span_skip(&text, "=") && read_value(line, text))
		line->kind = ENVFILE_SETTING;
	else
		line->kind = ENVFILE_MALFORMED;
	return true;
}

void
envfile_add_value(struct buf *out, const struct envfile_line *line)
{
	for (struct span rest = utf8_trim(line->value); rest.len > 0; rest = span_from(rest, 1)) {
		if (line->escaped && is_escape(rest))
			rest = span_from(rest, 1);
		buf_add_char(out, rest.data[0]);
	}
}

void
envfile_list(struct strings *variables, struct span text)
{
	struct buf item = {0};

	for (struct envfile_line line; envfile_next(&text, &line); buf_truncate(&item, 0)) {
		if (line.kind == ENVFILE_SETTING) {
			buf_printf(&item, "%.*s=", SPAN_ARGS(line.name));
			envfile_add_value(&item, &line);
		}
		strings_add(variables, buf_span(&item));
	}
	buf_free(&item);
}
