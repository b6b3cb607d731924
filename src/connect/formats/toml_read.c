/* Reads TOML 1.0, and 1.1's looser inline tables and escapes, into a tree with positions. */
#include "scanner.h"

#include <sodium.h>
#include <stdint.h>
#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/text/date.h"

#define FIRST_MEMBER_SLOTS 64

static const char defined_twice[] = "a key or a table is defined a second time";

static bool read_value(struct scanner *s, struct node *node);

static void
skip_spaces(struct scanner *s)
{
	while (scan_is_one_of(s, " \t"))
		s->at++;
}

static bool
skip_newline(struct scanner *s)
{
	return scan_skip(s, "\n") || scan_skip(s, "\r\n");
}

/* False if more than a comment is left on the line. */
static bool
finish_line(struct scanner *s)
{
	skip_spaces(s);
	if (scan_peek(s) == '#')
		scan_to_line_end(s);
	return skip_newline(s) || s->at == s->text.len;
}

static void
skip_blank(struct scanner *s)
{
	while (s->at < s->text.len && finish_line(s))
		continue;
}

static bool
read_escape(struct scanner *s, struct buf *out, bool multiline)
{
	if (scan_escape(s, "\"\\befnrt", out))
		return true;
	if (scan_skip(s, "x"))
		return scan_code(s, 2, out);
	if (scan_skip(s, "u"))
		return scan_code(s, 4, out);
	if (scan_skip(s, "U"))
		return scan_code(s, 8, out);
	skip_spaces(s);
	if (!multiline || !skip_newline(s))
		return scan_stop(s, "a backslash in a string must be written twice");
	while (scan_is_one_of(s, " \t\r\n"))
		s->at++;
	return true;
}

static bool
read_string(struct scanner *s, struct buf *out)
{
	bool basic = scan_peek(s) == '"';
	const char *four = basic ? "\"\"\"\"" : "''''", *three = four + 1, *one = four + 3;
	size_t start = s->at;
	bool multiline = scan_skip(s, three);

	if (multiline)
		skip_newline(s);
	else
		s->at++;
	/* Of a longer row of quotes, the last three close the string. */
	while ((multiline && span_starts(scan_rest(s), four)) ||
	    !scan_skip(s, multiline ? three : one)) {
		if (s->at == s->text.len || (!multiline && scan_is_one_of(s, "\r\n"))) {
			s->at = start;
			return scan_stop(s, "a string is not closed");
		}
		if (!basic || !scan_skip(s, "\\"))
			buf_add_char(out, s->text.data[s->at++]);
		else if (!read_escape(s, out, multiline))
			return false;
	}
	return scan_keep(out);
}

static bool
read_key(struct scanner *s, struct buf *key)
{
	size_t start = s->at;

	if (scan_is_one_of(s, "\"'"))
		return read_string(s, key);
	while (is_alnum(scan_peek(s)) || scan_is_one_of(s, "_-"))
		s->at++;
	buf_add_span(key, scan_since(s, start));
	return s->at > start ? scan_keep(key) : scan_stop(s, "a key or a [table] is expected");
}

/* Returns the slot that holds the table's member with that key, or else the free slot for it. */
static struct node **
find_slot(const struct scanner *s, const struct node *table, struct span key)
{
	uint8_t seed[crypto_shorthash_KEYBYTES] = {0};
	uintptr_t address = (uintptr_t)table;
	uint64_t hash;

	memcpy(seed, &address, sizeof(address));
	(void)crypto_shorthash((uint8_t *)&hash, (const uint8_t *)key.data, key.len, seed);
	for (;; hash++) {
		struct node **slot = &s->members[hash % s->member_slots];

		if (*slot == NULL ||
		    ((*slot)->parent == table && span_equal(buf_span(&(*slot)->key), key)))
			return slot;
	}
}

/* At least half of the slots stay free. */
static void
make_room_for_member(struct scanner *s)
{
	struct node **old = s->members;
	size_t old_slots = s->member_slots;

	if (s->values < old_slots / 2)
		return;
	s->member_slots = s->values * 4 + FIRST_MEMBER_SLOTS;
	s->members = mem_calloc(s->member_slots, sizeof(struct node *));
	for (size_t i = 0; i < old_slots; i++)
		if (old[i] != NULL)
			*find_slot(s, old[i]->parent, buf_span(&old[i]->key)) = old[i];
	mem_free(old);
}

/* Reads one part of a key, and returns the table's member of that name: NODE_NULL if it is new. */
static struct node *
read_member(struct scanner *s, struct node *table)
{
	struct buf key = {0};
	struct node **slot;

	skip_spaces(s);
	if (!read_key(s, &key))
		return NULL;
	skip_spaces(s);
	make_room_for_member(s);
	if (*(slot = find_slot(s, table, buf_span(&key))) != NULL)
		buf_free(&key);
	else if ((*slot = scan_node(s, table, NODE_NULL)) != NULL)
		(*slot)->key = key;
	return *slot;
}

/* Follows a.b.c from a table to c, making a and b tables of that layout if they are new. */
static struct node *
read_path(struct scanner *s, struct node *table, enum node_layout layout)
{
	bool within_braces = table->layout == LAYOUT_INLINE;
	struct node *node;

	while ((node = read_member(s, table)) != NULL && scan_skip(s, ".")) {
		if (node->kind == NODE_NULL) {
			node->kind = NODE_MAP;
			node->layout = layout;
			table->shared |= within_braces;
		}
		if (node->layout == LAYOUT_INLINE ||
		    (layout == LAYOUT_DOTTED && node->layout != LAYOUT_DOTTED)) {
			scan_stop(s, defined_twice);
			return NULL;
		}
		table = node->kind == NODE_LIST ? node->last : node;
	}
	return node;
}

static struct node *
read_pair(struct scanner *s, struct node *table)
{
	size_t start = s->at;
	struct node *node = read_path(s, table, LAYOUT_DOTTED);

	if (node == NULL || !(node->kind == NODE_NULL || scan_stop(s, defined_twice)) ||
	    !(scan_skip(s, "=") || scan_stop(s, "an = is missing after a key")))
		return NULL;
	node->start = start;
	skip_spaces(s);
	return read_value(s, node) ? node : NULL;
}

static bool
read_collection(struct scanner *s, struct node *node, const char *closer)
{
	for (skip_blank(s); !scan_skip(s, closer); skip_blank(s)) {
		struct node *member =
		    node->kind == NODE_MAP ? read_pair(s, node) : scan_node(s, node, NODE_NULL);

		if (member == NULL || (node->kind == NODE_LIST && !read_value(s, member)))
			return false;
		skip_blank(s);
		if (scan_peek(s) == ',')
			member->comma = s->at++;
		else if (scan_peek(s) != closer[0])
			return scan_stop(s, "a comma or a closing bracket is missing before this");
	}
	return true;
}

/* A number, a date or a truth value. A date may have a space before its time. */
static bool
read_word(struct scanner *s, struct node *node)
{
	static const char *const words[] = {"true", "false", "inf", "nan"};
	struct span word;
	bool known;

	while (is_alnum(scan_peek(s)) || scan_is_one_of(s, "+-_.:") ||
	    (scan_peek(s) == ' ' && s->at - node->value_start == DATE_SIZE - 1 &&
	        s->at + 1 < s->text.len && is_digit(s->text.data[s->at + 1])))
		s->at++;
	word = scan_since(s, node->value_start);
	buf_add_span(&node->text, word);
	if (!span_skip(&word, "-"))
		span_skip(&word, "+");
	known = word.len > 0 && is_digit(word.data[0]);
	for (size_t i = 0; i < COUNT_OF(words); i++)
		known |= span_is(word, words[i]);
	return known ? scan_keep(&node->text)
	             : scan_stop(s, "a value is expected, such as text in straight double quotes");
}

static bool
read_value(struct scanner *s, struct node *node)
{
	bool ok;

	node->value_start = s->at;
	if (scan_is_one_of(s, "{[")) {
		node->kind = s->text.data[s->at++] == '{' ? NODE_MAP : NODE_LIST;
		ok = read_collection(s, node, node->kind == NODE_MAP ? "}" : "]");
	} else {
		node->kind = scan_is_one_of(s, "\"'") ? NODE_STRING : NODE_OTHER;
		ok = node->kind == NODE_STRING ? read_string(s, &node->text) : read_word(s, node);
	}
	node->end = s->at;
	return ok;
}

/* The table that a [header] or [[header]] opens. Its offsets are those of the header. */
static struct node *
read_header(struct scanner *s, struct node *root)
{
	size_t start = s->at++;
	bool in_list = scan_skip(s, "[");
	struct node *node = read_path(s, root, LAYOUT_IMPLIED);

	if (node == NULL ||
	    !(scan_skip(s, in_list ? "]]" : "]") || scan_stop(s, "a [table] is not closed")))
		return NULL;
	if (node->kind != NODE_NULL &&
	    (in_list ? node->kind != NODE_LIST || node->layout == LAYOUT_INLINE
	             : node->kind != NODE_MAP || node->layout != LAYOUT_IMPLIED)) {
		scan_stop(s, defined_twice);
		return NULL;
	}
	if (in_list) {
		node->kind = NODE_LIST;
		node->layout = LAYOUT_IMPLIED;
		if ((node = scan_node(s, node, NODE_MAP)) == NULL)
			return NULL;
	}
	node->kind = NODE_MAP;
	node->layout = LAYOUT_BLOCK;
	node->start = start;
	node->end = s->at;
	return node;
}

bool
toml_read_tree(struct scanner *s, struct node *root)
{
	struct node *table = root;

	root->kind = NODE_MAP;
	root->layout = LAYOUT_BLOCK;
	for (skip_blank(s); s->at < s->text.len; skip_blank(s)) {
		if (scan_peek(s) == '\r')
			break;
		if (scan_peek(s) == '[' ? (table = read_header(s, root)) == NULL
		                        : read_pair(s, table) == NULL)
			return false;
		if (!finish_line(s))
			break;
	}
	mem_free(s->members);
	return s->at == s->text.len ||
	    scan_stop(s,
	        scan_peek(s) == '\r' ? "a line ends in a lone CR, which TOML does not allow"
	                             : "more text follows where the line should end");
}
