/* Copies a text with cuts and insertions, and writes keys and values in its format. */
#include "splice.h"

#include <stdint.h>

#include "getbased/base/text/utf8.h"

void
splice_copy_to(struct splice *s, size_t offset)
{
	if (offset <= s->at)
		return;
	buf_add_span(&s->out, span_from(span_head(s->text, offset), s->at));
	s->at = offset;
}

void
splice_cut(struct splice *s, size_t from, size_t to)
{
	splice_copy_to(s, from);
	if (to > s->at)
		s->at = to;
}

void
splice_new_line(struct splice *s, struct span indent)
{
	if (s->out.len > 0)
		buf_add_text(&s->out, s->eol);
	buf_add_span(&s->out, indent);
}

void
splice_cut_lines(struct splice *s, size_t from, size_t to)
{
	size_t start = line_start(s->text, from);

	if (s->out.len == 0 && start <= s->at)
		splice_cut(s, start, line_after(s->text, to));
	else
		splice_cut(s, before_break(s->text, start), line_end(s->text, to));
}

size_t
splice_last_line_end(const struct splice *s)
{
	return before_break(s->text, s->text.len);
}

/* In the quotes and escapes that JSON, TOML and YAML have in common. */
static void
add_quoted(struct buf *out, struct span text)
{
	buf_add_char(out, '"');
	while (text.len > 0) {
		uint32_t c = utf8_next(&text);

		if (c == '"' || c == '\\')
			buf_printf(out, "\\%c", (char)c);
		else if (c < ' ' || (c >= 0x7f && c <= 0x9f) || c == 0x2028 || c == 0x2029 ||
		    c == 0xfeff || c == 0xfffe || c == 0xffff)
			buf_printf(out, "\\u%04x", (unsigned)c);
		else
			utf8_add(out, c);
	}
	buf_add_char(out, '"');
}

void
splice_add_key(struct splice *s, const struct node *wanted)
{
	struct span key = buf_span(&wanted->key);

	if ((s->format == CONFIG_TOML || s->format == CONFIG_YAML) &&
	    span_is_word(key, "_", SIZE_MAX))
		buf_add_span(&s->out, key);
	else
		add_quoted(&s->out, key);
}

void
splice_add_inline(struct splice *s, const struct node *wanted)
{
	const char *separator = "";

	if (wanted->kind == NODE_STRING) {
		add_quoted(&s->out, buf_span(&wanted->text));
		return;
	}
	buf_add_char(&s->out, wanted->kind == NODE_MAP ? '{' : '[');
	for (const struct node *child = wanted->first; child != NULL; child = child->next) {
		if (!node_has_content(child))
			continue;
		buf_add_text(&s->out, separator);
		separator = ", ";
		if (wanted->kind == NODE_MAP)
			splice_add_inline_member(s, child);
		else
			splice_add_inline(s, child);
	}
	buf_add_char(&s->out, wanted->kind == NODE_MAP ? '}' : ']');
}

void
splice_add_inline_member(struct splice *s, const struct node *wanted)
{
	splice_add_key(s, wanted);
	buf_add_text(&s->out, s->format == CONFIG_TOML ? " = " : ": ");
	splice_add_inline(s, wanted);
}
