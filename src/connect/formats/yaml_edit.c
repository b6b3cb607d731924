/* Edits to YAML's block mappings. */
#include "splice.h"

#define DEFAULT_STEP 2

static size_t
column_of(const struct splice *s, const struct node *member)
{
	return line_indent(s->text, member->start).len;
}

/* By how much the file indents, going by its first nested mapping. */
static size_t
step_of(const struct splice *s, const struct node *node)
{
	while (node->parent != NULL)
		node = node->parent;
	for (node = node->first; node != NULL; node = node->next)
		if (node->kind == NODE_MAP && node->layout == LAYOUT_BLOCK && node->first != NULL &&
		    column_of(s, node->first) > column_of(s, node))
			return column_of(s, node->first) - column_of(s, node);
	return DEFAULT_STEP;
}

static void add_members(struct splice *s, const struct node *wanted, size_t column, size_t step);

static void
add_member(struct splice *s, const struct node *wanted, size_t column, size_t step)
{
	splice_new_line(s, SPAN(""));
	buf_printf(&s->out, "%*s", (int)column, "");
	if (wanted->kind != NODE_MAP) {
		splice_add_inline_member(s, wanted);
		return;
	}
	splice_add_key(s, wanted);
	buf_add_char(&s->out, ':');
	add_members(s, wanted, column + step, step);
}

static void
add_members(struct splice *s, const struct node *wanted, size_t column, size_t step)
{
	for (const struct node *child = wanted->first; child != NULL; child = child->next)
		if (node_has_content(child))
			add_member(s, child, column, step);
}

/* A block scalar ends only where the next line starts. */
static size_t
end_of(const struct splice *s, const struct node *node)
{
	return before_break(s->text, node->end);
}

/* The end of a line, or of the comments below it that are indented to the column or further. */
static size_t
after_comments(const struct splice *s, size_t at, size_t column)
{
	size_t end = line_end(s->text, at);

	for (at = line_after(s->text, at); at < s->text.len; at = line_after(s->text, at)) {
		size_t first = spaces_after(s->text, at);

		if (first == line_end(s->text, at))
			continue;
		if (s->text.data[first] != '#' || first - at < column)
			break;
		end = line_end(s->text, at);
	}
	return end;
}

/* Whether the text stops in a block scalar, which a line end after it would lengthen. */
static bool
ends_in_open_scalar(const struct splice *s, const struct node *node)
{
	while (node->layout == LAYOUT_BLOCK && node->last != NULL)
		node = node->last;
	return node->layout == LAYOUT_BLOCK && end_of(s, node) == s->text.len;
}

static void
add(struct splice *s, const struct node *map, const struct node *wanted)
{
	size_t column = column_of(s, map->last), step = step_of(s, map);

	if (ends_in_open_scalar(s, map)) {
		size_t above = line_start(s->text, map->last->start);

		splice_copy_to(s, before_break(s->text, above));
		add_member(s, wanted, column, step);
		if (above == 0)
			buf_add_text(&s->out, s->eol);
		return;
	}
	splice_copy_to(s, after_comments(s, end_of(s, map), map->parent != NULL ? column + 1 : 0));
	add_member(s, wanted, column, step);
}

static size_t
after_colon(const struct splice *s, const struct node *member)
{
	return spaces_after(s->text, member->key_end) + 1;
}

static void
replace(struct splice *s, const struct node *old, const struct node *wanted)
{
	size_t step = step_of(s, old);

	if (old->parent == NULL) {
		splice_cut(s, old->value_start < old->end ? old->value_start : 0,
		    old->value_start < old->end ? old->end : 0);
		splice_copy_to(s, splice_last_line_end(s));
		add_members(s, wanted, 0, step);
		if (s->text.len == 0)
			buf_add_text(&s->out, s->eol);
		return;
	}
	splice_cut(s, after_colon(s, old), end_of(s, old));
	if (wanted->kind == NODE_MAP) {
		splice_copy_to(s, line_end(s->text, s->at));
		add_members(s, wanted, column_of(s, old) + step, step);
	} else {
		buf_add_char(&s->out, ' ');
		splice_add_inline(s, wanted);
	}
}

static void
remove_member(struct splice *s, const struct node *old)
{
	const struct node *map = old->parent;

	/* With no member left, a block would be null and no longer a mapping. */
	if (map->first == map->last && map->parent != NULL) {
		splice_copy_to(s,
		    spaces_after(s->text, after_colon(s, map)) == map->value_start
		        ? line_end(s->text, map->value_start)
		        : after_colon(s, map));
		buf_add_text(&s->out, " {}");
	}
	splice_cut_lines(s, old->start, end_of(s, old));
}

const struct editor yaml_editor = {add, replace, remove_member};
