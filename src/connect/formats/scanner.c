/* The steps that the readers of JSON, TOML and YAML share. */
#include "scanner.h"

#include <stdint.h>
#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"

struct span
scan_rest(const struct scanner *s)
{
	return span_from(s->text, s->at);
}

struct span
scan_since(const struct scanner *s, size_t start)
{
	return span_from(span_head(s->text, s->at), start);
}

bool
scan_skip(struct scanner *s, const char *prefix)
{
	if (scan_peek(s) != prefix[0] || !span_starts(scan_rest(s), prefix))
		return false;
	s->at += strlen(prefix);
	return true;
}

bool
scan_is_one_of(const struct scanner *s, const char *bytes)
{
	return scan_peek(s) != '\0' && strchr(bytes, scan_peek(s)) != NULL;
}

void
scan_to_line_end(struct scanner *s)
{
	while (s->at < s->text.len && !scan_is_one_of(s, "\r\n"))
		s->at++;
}

bool
scan_stop(struct scanner *s, const char *problem)
{
	if (s->problem == NULL)
		s->problem = problem;
	return false;
}

static bool
may_nest(struct scanner *s, const struct node *node)
{
	size_t depth = 0;

	for (; node != NULL; node = node->parent)
		depth++;
	return depth <= NODE_MAX_DEPTH || scan_stop(s, "it is nested more than 200 levels deep");
}

struct node *
scan_node(struct scanner *s, struct node *parent, enum node_kind kind)
{
	struct node *node;

	if (!may_nest(s, parent))
		return NULL;
	if (++s->values > CONFIG_MAX_VALUES) {
		scan_stop(s, "it has more than 500,000 values");
		return NULL;
	}
	node = node_new(parent, kind);
	node->start = node->key_end = node->value_start = node->end = s->at;
	return node;
}

bool
scan_keep(struct buf *text)
{
	if (text->data != NULL)
		text->data = mem_realloc(text->data, text->capacity = text->len + 1);
	return true;
}

bool
scan_escape(struct scanner *s, const char *letters, struct buf *out)
{
	static const char names[] = "befnrtv0", meanings[] = "\b\033\f\n\r\t\v";
	const char *name = strchr(names, scan_peek(s));

	if (!scan_is_one_of(s, letters))
		return false;
	buf_add(out, name != NULL ? &meanings[name - names] : &s->text.data[s->at], 1);
	s->at++;
	return true;
}

bool
scan_code(struct scanner *s, size_t digits, struct buf *out)
{
	uint32_t code = 0;
	long low;

	for (; digits > 0; digits--, s->at++) {
		int value = hex_value(scan_peek(s));

		if (value < 0)
			return scan_stop(s, "a backslash in a string must be written twice");
		code = code << 4 | (uint32_t)value;
	}
	/* Half of a pair: JSON writes characters above U+FFFF as two escapes. */
	low = escaped_unit(scan_rest(s));
	if (is_high_surrogate(code) && is_low_surrogate(low)) {
		code = join_surrogates(code, low);
		s->at += ESCAPED_UNIT_BYTES;
	}
	if (code > 0x10ffff || is_high_surrogate(code) || is_low_surrogate(code))
		code = UTF8_REPLACEMENT;
	utf8_add(out, code);
	return true;
}
