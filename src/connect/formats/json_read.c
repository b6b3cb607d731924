/* Reads JSON and its dialects into a tree with positions. cJSON knows neither. */
#include "scanner.h"

#include <stdint.h>

#include "getbased/base/text/utf8.h"

#define UNFOCUSED_TEXT_MAX_BYTES 4096

static bool read_value(struct scanner *s, struct node *node);

static bool
is_json5(const struct scanner *s)
{
	return s->format == CONFIG_JSON5;
}

static size_t
space_length(const struct scanner *s)
{
	uint32_t c;
	size_t len;

	if (scan_is_one_of(s, is_json5(s) ? " \t\r\n\v\f" : " \t\r\n"))
		return 1;
	if (!is_json5(s) || (len = utf8_decode(scan_rest(s), &c)) == 0)
		return 0;
	return c == 0xa0 || c == 0x1680 || (c >= 0x2000 && c <= 0x200a) || c == 0x2028 ||
	        c == 0x2029 || c == 0x202f || c == 0x205f || c == 0x3000 || c == 0xfeff
	    ? len
	    : 0;
}

static bool
skip_blank(struct scanner *s)
{
	for (;;) {
		size_t len;

		while (scan_peek(s) == ' ' || scan_peek(s) == '\n')
			s->at++;
		if ((len = space_length(s)) > 0) {
			s->at += len;
		} else if (scan_peek(s) != '/' ||
		    (!span_starts(scan_rest(s), "//") && !span_starts(scan_rest(s), "/*"))) {
			return true;
		} else if (s->format == CONFIG_JSON) {
			return scan_stop(
			    s, "there is a comment, which this client does not accept");
		} else if (scan_skip(s, "//")) {
			scan_to_line_end(s);
		} else {
			len = span_find(span_from(scan_rest(s), 2), SPAN("*/"));
			if (len == SPAN_NOT_FOUND)
				return scan_stop(s, "a comment is never closed");
			s->at += len + 4;
		}
	}
}

static bool
read_escape(struct scanner *s, struct buf *out)
{
	if (scan_skip(s, "u"))
		return scan_code(s, 4, out);
	if (scan_escape(s, is_json5(s) ? "\"\\/bfnrt'v0" : "\"\\/bfnrt", out))
		return true;
	if (!is_json5(s) || is_digit(scan_peek(s)))
		return scan_stop(s, "a backslash in a string must be written twice");
	if (scan_skip(s, "x"))
		return scan_code(s, 2, out);
	/* A line goes on after a backslash, and any other character stands for itself. */
	scan_skip(s, "\r");
	scan_skip(s, "\n");
	return true;
}

static bool
at_string(const struct scanner *s)
{
	return scan_is_one_of(s, is_json5(s) ? "\"'" : "\"");
}

static bool
read_string(struct scanner *s, struct buf *out)
{
	char quote = s->text.data[s->at++];

	for (;;) {
		size_t start = s->at;
		char c;

		while ((c = scan_peek(s)) != quote && c != '\\' &&
		    ((unsigned char)c >= ' ' ||
		        (is_json5(s) && c != '\0' && c != '\n' && c != '\r')))
			s->at++;
		buf_add_span(out,
		    span_head(scan_since(s, start),
		        s->outside_focus ? UNFOCUSED_TEXT_MAX_BYTES : SIZE_MAX));
		if (s->outside_focus)
			buf_truncate(out, UNFOCUSED_TEXT_MAX_BYTES);
		if (c != quote && c != '\\')
			return scan_stop(s, "a string is not closed, or holds a control character");
		s->at++;
		if (c == quote)
			return s->outside_focus || scan_keep(out);
		if (!read_escape(s, out))
			return false;
	}
}

static bool
read_key(struct scanner *s, struct node *node)
{
	if (at_string(s))
		return read_string(s, &node->key);
	while (is_json5(s) && space_length(s) == 0) {
		char c = scan_peek(s);

		if (scan_skip(s, "\\u")) {
			if (!scan_code(s, 4, &node->key))
				return false;
		} else if (is_alpha(c) || c == '_' || c == '$' || (unsigned char)c > 0x7f ||
		    (is_digit(c) && s->at > node->start)) {
			buf_add_char(&node->key, s->text.data[s->at++]);
		} else {
			break;
		}
	}
	return s->at > node->start ? scan_keep(&node->key)
	                           : scan_stop(s, "a name in straight double quotes is expected");
}

static bool
is_json5_number(struct span word)
{
	if (!span_skip(&word, "-"))
		span_skip(&word, "+");
	if (span_is(word, "Infinity") || span_is(word, "NaN"))
		return true;
	if (span_skip(&word, "0x") || span_skip(&word, "0X"))
		return span_is_word(word, "", SIZE_MAX);
	span_skip(&word, ".");
	for (size_t i = 0; i < word.len; i++)
		if (!is_digit(word.data[i]) &&
		    (i == 0 ||
		        span_find(SPAN(".eE+-"), (struct span){&word.data[i], 1}) ==
		            SPAN_NOT_FOUND))
			return false;
	return word.len > 0;
}

static bool
read_word(struct scanner *s, struct node *node)
{
	struct span word;

	while (is_alnum(scan_peek(s)) || scan_is_one_of(s, "+-."))
		s->at++;
	word = scan_since(s, node->value_start);
	if (span_is(word, "null"))
		return true;
	node->kind = NODE_OTHER;
	buf_add_span(&node->text, word);
	if (span_is(word, "true") || span_is(word, "false") ||
	    (word.len > 0 && span_number_length(word) == word.len) ||
	    (is_json5(s) && is_json5_number(word)))
		return scan_keep(&node->text);
	return scan_stop(s, "a value is expected, such as text in straight double quotes");
}

static bool
read_member(struct scanner *s, struct node *member)
{
	if (member->parent->kind == NODE_LIST)
		return read_value(s, member);
	if (!read_key(s, member))
		return false;
	member->key_end = s->at;
	if (!skip_blank(s) || !(scan_skip(s, ":") || scan_stop(s, "a colon is missing")) ||
	    !skip_blank(s))
		return false;
	if (member->parent->parent != NULL || s->focus.len == 0 ||
	    span_equal(buf_span(&member->key), s->focus))
		return read_value(s, member);
	/* Some clients keep megabytes of history here. It is checked, and compared as one text. */
	s->outside_focus = true;
	if (!read_value(s, member))
		return false;
	s->outside_focus = false;
	member->kind = NODE_OTHER;
	member->source = scan_since(s, member->value_start);
	return true;
}

/* Outside the focus, a member stays only if it, or something in it, is wanted. */
static void
drop_unless_wanted(struct scanner *s, struct node *member, struct node *previous)
{
	struct node *parent = member->parent;

	if (member->first != NULL || (s->keeps != NULL && s->keeps(member)))
		return;
	*(previous != NULL ? &previous->next : &parent->first) = NULL;
	parent->last = previous;
	node_free(member);
	s->values--;
}

static bool
read_collection(struct scanner *s, struct node *node, const char *closer)
{
	bool final_comma_allowed = s->format == CONFIG_JSONC || is_json5(s);
	size_t comma = 0;

	if (!skip_blank(s))
		return false;
	while (!scan_skip(s, closer)) {
		struct node *previous = node->last, *member = scan_node(s, node, NODE_NULL);

		if (member == NULL || !read_member(s, member) || !skip_blank(s))
			return false;
		member->comma = comma = scan_peek(s) == ',' ? s->at++ : 0;
		if (s->outside_focus)
			drop_unless_wanted(s, member, previous);
		if (!skip_blank(s))
			return false;
		if (comma == 0 && scan_peek(s) != closer[0])
			return scan_stop(s, "a comma or a closing bracket is missing before this");
	}
	if (comma == 0 || final_comma_allowed)
		return true;
	s->at = comma;
	return scan_stop(s, "a comma follows the last item, which this client does not accept");
}

static bool
read_value(struct scanner *s, struct node *node)
{
	bool ok;

	node->value_start = s->at;
	if (scan_skip(s, "{")) {
		node->kind = NODE_MAP;
		ok = read_collection(s, node, "}");
	} else if (scan_skip(s, "[")) {
		node->kind = NODE_LIST;
		ok = read_collection(s, node, "]");
	} else if (at_string(s)) {
		node->kind = NODE_STRING;
		ok = read_string(s, &node->text);
	} else {
		ok = read_word(s, node);
	}
	node->end = s->at;
	return ok;
}

bool
json_read_tree(struct scanner *s, struct node *root)
{
	if (!skip_blank(s))
		return false;
	root->start = root->value_start = root->end = s->at;
	if (s->at < s->text.len && (!read_value(s, root) || !skip_blank(s)))
		return false;
	return s->at == s->text.len || scan_stop(s, "more text follows the last closing bracket");
}
