/* Edits between { and }, in the manner of the members that are there. */
#include "splice.h"

struct indent {
	struct span base, step;
	size_t steps;
};

static void
new_line(struct splice *s, struct indent indent)
{
	splice_new_line(s, indent.base);
	for (size_t i = 0; i < indent.steps; i++)
		buf_add_span(&s->out, indent.step);
}

/* Whether a map's members stand on lines of their own, or in an empty one would. */
static bool
is_spread(const struct splice *s, const struct node *map)
{
	if (map != NULL && map->last != NULL)
		return begins_line(s->text, map->last->start);
	return s->format != CONFIG_TOML && s->format != CONFIG_YAML &&
	    (map == NULL || is_spread(s, map->parent));
}

/* The indentation of the line that holds a node, and the step that the file indents by. */
static struct indent
indent_of(const struct splice *s, const struct node *node)
{
	struct indent indent = {line_indent(s->text, node->start), SPAN("  "), 0};

	while (node->parent != NULL)
		node = node->parent;
	if (node->first != NULL && line_indent(s->text, node->first->start).len > 0)
		indent.step = line_indent(s->text, node->first->start);
	return indent;
}

static void add_spread_member(struct splice *s, const struct node *wanted, struct indent indent);

static void
add_spread(struct splice *s, const struct node *wanted, struct indent indent)
{
	struct indent inner = {indent.base, indent.step, indent.steps + 1};
	const char *separator = "{";

	if (wanted->kind != NODE_MAP || s->format == CONFIG_TOML) {
		splice_add_inline(s, wanted);
		return;
	}
	for (const struct node *child = wanted->first; child != NULL; child = child->next) {
		if (node_has_content(child)) {
			buf_add_text(&s->out, separator);
			separator = ",";
			add_spread_member(s, child, inner);
		}
	}
	new_line(s, indent);
	buf_add_char(&s->out, '}');
}

static void
add_spread_member(struct splice *s, const struct node *wanted, struct indent indent)
{
	new_line(s, indent);
	splice_add_key(s, wanted);
	buf_add_text(&s->out, s->format == CONFIG_TOML ? " = " : ": ");
	add_spread(s, wanted, indent);
}

static void
add_on_new_line(struct splice *s, const struct node *map, const struct node *wanted)
{
	const struct node *last = map->last;
	struct indent indent = indent_of(s, last != NULL ? last : map), outer = indent;
	size_t closer = map->end - 1, after_comments = closer;
	bool closer_alone = begins_line(s->text, closer);

	while (is_space(s->text.data[after_comments - 1]))
		after_comments--;
	if (last == NULL) {
		indent.steps = 1;
	} else if (last->comma == 0) {
		splice_copy_to(s, last->end);
		buf_add_char(&s->out, ',');
	}
	splice_copy_to(s, closer_alone ? line_end(s->text, after_comments) : after_comments);
	add_spread_member(s, wanted, indent);
	if (last != NULL && last->comma != 0)
		buf_add_char(&s->out, ',');
	if (last == NULL && !closer_alone) {
		new_line(s, outer);
		splice_cut(s, after_comments, closer);
	}
}

static void
add(struct splice *s, const struct node *map, const struct node *wanted)
{
	if (is_spread(s, map)) {
		add_on_new_line(s, map, wanted);
		return;
	}
	splice_copy_to(s, map->last != NULL ? map->last->end : map->end - 1);
	if (map->last != NULL)
		buf_add_text(&s->out, ", ");
	splice_add_inline_member(s, wanted);
}

static void
replace(struct splice *s, const struct node *old, const struct node *wanted)
{
	bool no_data = old->value_start == s->text.len;

	splice_cut(s, old->value_start, old->end);
	if (no_data && !begins_line(s->text, old->value_start))
		buf_add_text(&s->out, s->eol);
	if (is_spread(s, old->parent))
		add_spread(s, wanted, indent_of(s, old));
	else
		splice_add_inline(s, wanted);
	if (no_data)
		buf_add_text(&s->out, s->eol);
}

static bool
is_blank(struct span text, size_t from, size_t to)
{
	return span_trim(span_from(span_head(text, to), from)).len == 0;
}

static void
remove_member(struct splice *s, const struct node *old)
{
	const struct node *map = old->parent, *previous = NULL;
	bool comma_follows = old->comma != 0 && is_blank(s->text, old->end, old->comma);
	size_t end = comma_follows ? old->comma + 1 : old->end;

	for (const struct node *other = map->first; other != old; other = other->next)
		previous = other;
	if (is_blank(s->text, map->value_start + 1, old->start) &&
	    is_blank(s->text, end, map->end - 1)) {
		splice_cut(s, map->value_start + 1, map->end - 1);
		return;
	}
	if (old->comma == 0 && previous != NULL)
		splice_cut(s, previous->comma, previous->comma + 1);
	if (!begins_line(s->text, old->start))
		splice_cut(s, spaces_before(s->text, old->start), end);
	else if (is_blank(s->text, end, line_end(s->text, end)))
		splice_cut_lines(s, old->start, end);
	else
		splice_cut(s, old->start, spaces_after(s->text, end));
	if (old->comma != 0 && !comma_follows)
		splice_cut(s, old->comma, old->comma + 1);
}

const struct editor brace_editor = {add, replace, remove_member};
