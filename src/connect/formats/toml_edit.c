/* Edits to TOML's lines: [headers], and key = value with or without dots in the key. */
#include "splice.h"

static bool
has_own_line(const struct node *node)
{
	return node->layout == LAYOUT_INLINE || node->layout == LAYOUT_BLOCK;
}

/* Where the last line of a table ends; with its sub-tables' headers and lines, or without. */
static size_t
last_end(const struct node *node, bool with_subtables)
{
	size_t end = has_own_line(node) ? node->end : 0;

	if (node->layout == LAYOUT_INLINE)
		return end;
	for (const struct node *child = node->first; child != NULL; child = child->next) {
		bool here = child->layout == LAYOUT_INLINE || child->layout == LAYOUT_DOTTED;
		size_t child_end = here || with_subtables ? last_end(child, with_subtables) : 0;

		if (child_end > end)
			end = child_end;
	}
	return end;
}

/* A patch has the shape of the file, so its parents give a key's whole path. */
static void
add_path(struct splice *s, const struct node *wanted, size_t dots)
{
	if (dots > 0 && wanted->parent->parent != NULL) {
		add_path(s, wanted->parent, dots - 1);
		buf_add_char(&s->out, '.');
	}
	splice_add_key(s, wanted);
}

static void
add_header(struct splice *s, const struct node *wanted)
{
	splice_new_line(s, SPAN(""));
	splice_new_line(s, SPAN("["));
	add_path(s, wanted, NODE_MAX_DEPTH);
	buf_add_char(&s->out, ']');
}

static void
add_pair(struct splice *s, const struct node *wanted, struct span indent, size_t dots)
{
	splice_new_line(s, indent);
	add_path(s, wanted, dots);
	buf_add_text(&s->out, " = ");
	splice_add_inline(s, wanted);
}

static void
add_table(struct splice *s, const struct node *wanted)
{
	bool has_header = false;

	for (const struct node *child = wanted->first; child != NULL; child = child->next) {
		if (child->kind == NODE_MAP || child->kind == NODE_ABSENT)
			continue;
		if (!has_header)
			add_header(s, wanted);
		has_header = true;
		add_pair(s, child, SPAN(""), 0);
	}
	for (const struct node *child = wanted->first; child != NULL; child = child->next)
		if (child->kind == NODE_MAP)
			add_table(s, child);
}

static void
add(struct splice *s, const struct node *map, const struct node *wanted)
{
	size_t dots = 0;

	if (wanted->kind != NODE_MAP && map->layout != LAYOUT_IMPLIED) {
		size_t end = last_end(map, false);

		for (; map->layout == LAYOUT_DOTTED; map = map->parent)
			dots++;
		splice_copy_to(s, line_end(s->text, end));
		add_pair(s, wanted, line_indent(s->text, end), dots);
		return;
	}
	/* A header ends the table above it, so it can only go where that one ends anyway. */
	splice_copy_to(s,
	    map->parent == NULL || map->layout == LAYOUT_DOTTED
	        ? splice_last_line_end(s)
	        : line_end(s->text, last_end(map, true)));
	if (wanted->kind == NODE_MAP) {
		add_table(s, wanted);
	} else {
		add_header(s, wanted->parent);
		add_pair(s, wanted, SPAN(""), 0);
	}
	if (s->text.len == 0)
		buf_add_text(&s->out, s->eol);
}

static void
replace(struct splice *s, const struct node *old, const struct node *wanted)
{
	if (old->layout != LAYOUT_INLINE)
		return;
	splice_cut(s, old->value_start, old->end);
	splice_add_inline(s, wanted);
}

/* The part of a node that has the first line at or after an offset. Parts may be scattered. */
static const struct node *
next_line_of(const struct node *node, size_t from)
{
	const struct node *first = has_own_line(node) && node->start >= from ? node : NULL;

	if (node->layout == LAYOUT_INLINE)
		return first;
	for (const struct node *child = node->first; child != NULL; child = child->next) {
		const struct node *found = next_line_of(child, from);

		if (found != NULL && (first == NULL || found->start < first->start))
			first = found;
	}
	return first;
}

/* A header takes the empty line above it along. */
static size_t
header_start(struct span text, const struct node *table)
{
	size_t above = before_break(text, line_start(text, table->start));

	return span_ends(span_head(text, above), "\n") ? above : table->start;
}

static void
remove_lines(struct splice *s, const struct node *old)
{
	const struct node *line;

	while ((line = next_line_of(old, s->at)) != NULL)
		splice_cut_lines(s,
		    line->layout == LAYOUT_BLOCK ? header_start(s->text, line) : line->start,
		    line->end);
}

const struct editor toml_editor = {add, replace, remove_lines};
