/* What the readers of the config formats share. */
#ifndef GETBASED_CONNECT_FORMATS_SCANNER_H
#define GETBASED_CONNECT_FORMATS_SCANNER_H

#include <stdbool.h>
#include <stddef.h>

#include "format.h"
#include "node.h"

struct scanner {
	struct span text;
	size_t at;
	enum config_format format;
	struct span focus; /* the document's */
	/* Why the text cannot be read at that offset. Never a quote: it might be a secret. */
	const char *problem;
	bool out_of_memory;
};

/* The byte at hand; NUL at the end. */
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

/* Notes the first problem and gives false. */
bool scan_stop(struct scanner *s, const char *problem);

/* A new node that starts here. These note a lack of memory and give NULL or false. */
struct node *scan_node(struct scanner *s, struct node *parent, enum node_kind kind);
bool scan_kept(struct scanner *s, const struct buf *text);

/* Adds what one of the letters stands for after a backslash, if such a letter is at hand. */
bool scan_escape(struct scanner *s, const char *letters, struct buf *out);

/* Adds the character that so many hex digits stand for. */
bool scan_code(struct scanner *s, size_t digits, struct buf *out);

/* Each fills an empty root from the whole text. A text with no data leaves it NODE_NULL. */
bool json_read_tree(struct scanner *s, struct node *root);
bool toml_read_tree(struct scanner *s, struct node *root);
bool yaml_read_tree(struct scanner *s, struct node *root);

#endif
