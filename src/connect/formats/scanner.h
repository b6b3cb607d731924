/* What the readers of the config formats share. */
#ifndef GETBASED_CONNECT_FORMATS_SCANNER_H
#define GETBASED_CONNECT_FORMATS_SCANNER_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/connect/config_format.h"
#include "node.h"

struct scanner {
	struct span text;
	size_t at;
	enum config_format format;
	struct span focus;                       /* the document's */
	bool (*keeps)(const struct node *value); /* the document's */
	bool outside_focus;
	/* Why the text cannot be read at that offset. Never a quote: it might be a secret. */
	const char *problem;
	size_t values; /* in the tree so far */

	/* For TOML, a hash table of the members of all tables, by their table and key. */
	struct node **members;
	size_t member_slots;
};

/* Returns the current byte, or NUL at the end. */
static inline char
scan_peek(const struct scanner *s)
{
	return (char)(s->at < s->text.len ? s->text.data[s->at] : '\0');
}

struct span scan_rest(const struct scanner *s);
struct span scan_since(const struct scanner *s, size_t start);
bool scan_skip(struct scanner *s, const char *prefix);
bool scan_is_one_of(const struct scanner *s, const char *bytes);
void scan_to_line_end(struct scanner *s);

/* Records the first problem and returns false. */
bool scan_stop(struct scanner *s, const char *problem);

/* Returns a new node that starts here, or NULL if the tree is too deep or too large. */
struct node *scan_node(struct scanner *s, struct node *parent, enum node_kind kind);

/* Gives a finished key or text a block of its own size, since a tree has many. Returns true. */
bool scan_keep(struct buf *text);

/* After a backslash: if one of the letters is next, adds the character that it escapes. */
bool scan_escape(struct scanner *s, const char *letters, struct buf *out);

/* Adds the character that so many hex digits stand for. */
bool scan_code(struct scanner *s, size_t digits, struct buf *out);

/* Each fills an empty root from the whole text. A text with no data leaves it NODE_NULL. */
bool json_read_tree(struct scanner *s, struct node *root);
bool toml_read_tree(struct scanner *s, struct node *root);
bool yaml_read_tree(struct scanner *s, struct node *root);

#endif
