/*
 * One edit: the old text is copied from front to back, with cuts and insertions on the way.
 * An editor need not be right about every layout, since its result is read again and checked.
 */
#ifndef GETBASED_CONNECT_FORMATS_SPLICE_H
#define GETBASED_CONNECT_FORMATS_SPLICE_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/connect/config_format.h"
#include "node.h"

#include "position.h"

struct splice {
	struct span text;
	size_t at; /* all before it is copied or cut */
	struct buf out;
	enum config_format format;
	const char *eol; /* as the text ends its lines */
};

/* How one kind of layout adds a member of a patch to a map, gives one its value, or drops one. */
struct editor {
	void (*add)(struct splice *s, const struct node *map, const struct node *wanted);
	void (*replace)(struct splice *s, const struct node *old, const struct node *wanted);
	void (*remove)(struct splice *s, const struct node *old);
};

extern const struct editor brace_editor; /* JSON, YAML's flow style and TOML's inline tables */
extern const struct editor toml_editor;
extern const struct editor yaml_editor;

void splice_copy_to(struct splice *s, size_t offset);
void splice_cut(struct splice *s, size_t from, size_t to);

/*
 * Lines go in after the end of a line, each starting with splice_new_line, and come out with the
 * line end before them. So a text that does not end its last line stays that way.
 */
void splice_new_line(struct splice *s, struct span indent);
void splice_cut_lines(struct splice *s, size_t from, size_t to);

/* The offset after which lines are appended to the text. */
size_t splice_last_line_end(const struct splice *s);

/* These write a key, quoted if the format needs that, and a value on one line. */
void splice_add_key(struct splice *s, const struct node *wanted);
void splice_add_inline(struct splice *s, const struct node *wanted);
void splice_add_inline_member(struct splice *s, const struct node *wanted);

#endif
