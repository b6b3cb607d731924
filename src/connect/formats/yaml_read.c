/* Reads YAML from libyaml's events into a tree, with their positions turned into byte offsets. */
#include "scanner.h"

#include <string.h>
#include <yaml.h>

#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"

#define MAX_ANCHORS 1000

struct reader {
	struct scanner *s;
	size_t line, column; /* of s->at, as libyaml counts */
	yaml_parser_t parser;
	yaml_event_t event;
	size_t event_start; /* the event ends at s->at */
	struct anchor {
		char *name;
		struct node *node; /* NULL within a key */
	} anchors[MAX_ANCHORS];
	size_t anchor_count;
};

static bool read_node(struct reader *r, struct node *node, bool is_key);

/* libyaml counts characters, not bytes, and breaks lines at three more than CR and LF. */
static size_t
advance_to(struct reader *r, yaml_mark_t mark)
{
	struct scanner *s = r->s;

	while (s->at < s->text.len &&
	    (r->line < mark.line || (r->line == mark.line && r->column < mark.column))) {
		struct span rest = scan_rest(s);
		uint32_t c = span_skip(&rest, "\r\n") ? '\n' : utf8_next(&rest);

		s->at = s->text.len - rest.len;
		r->column++;
		if (c == '\n' || c == '\r' || c == 0x85 || c == 0x2028 || c == 0x2029) {
			r->line++;
			r->column = 0;
		}
	}
	return s->at;
}

static bool
next_event(struct reader *r)
{
	yaml_event_delete(&r->event);
	if (yaml_parser_parse(&r->parser, &r->event)) {
		r->event_start = advance_to(r, r->event.start_mark);
		advance_to(r, r->event.end_mark);
		return true;
	}
	if (r->parser.error == YAML_MEMORY_ERROR)
		mem_exhausted();
	if (r->parser.error == YAML_READER_ERROR) {
		r->s->at = r->parser.problem_offset;
		return scan_stop(r->s, "there is a control character, or text that is not UTF-8");
	}
	advance_to(r, r->parser.problem_mark);
	return scan_stop(r->s,
	    scan_peek(r->s) == '\t' ? "there is a tab, and YAML indents with spaces only"
	                            : r->parser.problem);
}

static bool
note_anchor(struct reader *r, const yaml_char_t *name, struct node *node)
{
	if (name == NULL)
		return true;
	if (r->anchor_count == MAX_ANCHORS)
		return scan_stop(r->s, "there are more than 1,000 anchors");
	r->anchors[r->anchor_count++] = (struct anchor){mem_strdup((const char *)name), node};
	return true;
}

static bool
read_alias(struct reader *r, struct node *node)
{
	const char *name = (const char *)r->event.data.alias.anchor;

	node->kind = NODE_OTHER;
	node->shared = true;
	buf_printf(&node->text, "*%s", name);
	for (size_t i = r->anchor_count; i-- > 0;) {
		if (strcmp(r->anchors[i].name, name) != 0)
			continue;
		if (r->anchors[i].node != NULL)
			r->anchors[i].node->shared = true;
		return scan_keep(&node->text);
	}
	return scan_stop(r->s, "an alias names no anchor");
}

static bool
read_scalar(struct reader *r, struct node *node, bool is_key)
{
	struct span text = {(const char *)r->event.data.scalar.value, r->event.data.scalar.length};
	yaml_scalar_style_t style = r->event.data.scalar.style;

	if (style == YAML_LITERAL_SCALAR_STYLE || style == YAML_FOLDED_SCALAR_STYLE)
		node->layout = LAYOUT_BLOCK;
	if (is_key || style != YAML_PLAIN_SCALAR_STYLE ||
	    !(text.len == 0 || span_is(text, "~") || span_equal_nocase(text, SPAN("null")))) {
		node->kind = NODE_STRING;
		buf_add_span(&node->text, text);
	}
	return scan_keep(&node->text);
}

static bool
read_key(struct reader *r, struct node *member)
{
	struct node key = {.parent = member};
	bool ok = read_node(r, &key, true);

	/* A list or a map as a key is known by its text, so that a change inside it is seen. */
	if (key.kind == NODE_MAP || key.kind == NODE_LIST)
		buf_add_span(&key.text, span_from(span_head(r->s->text, key.end), key.value_start));
	member->key = key.text;
	member->key_end = key.end;
	node_free_children(&key);
	return ok && scan_keep(&member->key) && next_event(r);
}

/* The offset of the comma that follows in a flow collection, or 0. */
static size_t
find_comma(struct scanner s)
{
	while (scan_is_one_of(&s, " \t\r\n#")) {
		if (scan_peek(&s) == '#')
			scan_to_line_end(&s);
		else
			s.at++;
	}
	return scan_peek(&s) == ',' ? s.at : 0;
}

static bool
read_collection(struct reader *r, struct node *node, bool is_key)
{
	while (next_event(r)) {
		struct node *member;

		if (r->event.type == YAML_MAPPING_END_EVENT ||
		    r->event.type == YAML_SEQUENCE_END_EVENT) {
			/* A block's own end mark lies beyond the comments that follow it. */
			node->end = node->layout == LAYOUT_BLOCK && node->last != NULL
			    ? node->last->end
			    : r->s->at;
			return true;
		}
		if ((member = scan_node(r->s, node, NODE_NULL)) == NULL)
			return false;
		member->start = r->event_start;
		if ((node->kind == NODE_MAP && !read_key(r, member)) ||
		    !read_node(r, member, is_key))
			return false;
		if (node->layout == LAYOUT_INLINE)
			member->comma = find_comma(*r->s);
	}
	return false;
}

static bool
read_node(struct reader *r, struct node *node, bool is_key)
{
	const yaml_event_t *event = &r->event;
	struct node *lasting = is_key ? NULL : node;

	node->value_start = r->event_start;
	node->end = r->s->at;
	switch (event->type) {
	case YAML_ALIAS_EVENT:
		return read_alias(r, node);
	case YAML_SCALAR_EVENT:
		return note_anchor(r, event->data.scalar.anchor, lasting) &&
		    read_scalar(r, node, is_key);
	case YAML_SEQUENCE_START_EVENT:
		node->kind = NODE_LIST;
		if (event->data.sequence_start.style == YAML_BLOCK_SEQUENCE_STYLE)
			node->layout = LAYOUT_BLOCK;
		return note_anchor(r, event->data.sequence_start.anchor, lasting) &&
		    read_collection(r, node, is_key);
	case YAML_MAPPING_START_EVENT:
		node->kind = NODE_MAP;
		if (event->data.mapping_start.style == YAML_BLOCK_MAPPING_STYLE)
			node->layout = LAYOUT_BLOCK;
		return note_anchor(r, event->data.mapping_start.anchor, lasting) &&
		    read_collection(r, node, is_key);
	default:
		return scan_stop(r->s, "a value is expected");
	}
}

static bool
read_stream(struct reader *r, struct node *root)
{
	bool seen = false;

	root->value_start = root->end = r->s->text.len;
	while (next_event(r)) {
		if (r->event.type == YAML_STREAM_END_EVENT)
			return true;
		if (r->event.type != YAML_DOCUMENT_START_EVENT)
			continue;
		if (seen)
			return scan_stop(r->s, "a second YAML document begins");
		if (!(seen = next_event(r) && read_node(r, root, false)))
			break;
	}
	return false;
}

bool
yaml_read_tree(struct scanner *s, struct node *root)
{
	struct reader r = {.s = s};
	bool ok;

	if (!yaml_parser_initialize(&r.parser))
		mem_exhausted();
	yaml_parser_set_encoding(&r.parser, YAML_UTF8_ENCODING);
	yaml_parser_set_input_string(
	    &r.parser, (const unsigned char *)(s->text.len > 0 ? s->text.data : ""), s->text.len);
	ok = read_stream(&r, root);
	yaml_event_delete(&r.event);
	yaml_parser_delete(&r.parser);
	return ok;
}
