/* A config file's data as a tree that remembers where each part stands in the text. */
#ifndef GETBASED_CONNECT_FORMATS_NODE_H
#define GETBASED_CONNECT_FORMATS_NODE_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/base/buf.h"
#include "getbased/base/span.h"

#define NODE_MAX_DEPTH 200

enum node_kind {
	NODE_NULL,
	NODE_STRING,
	NODE_OTHER, /* a number, a date or anything else that is only ever compared, as written */
	NODE_LIST,
	NODE_MAP,
	NODE_ABSENT, /* in a patch: this key is removed */
};

enum node_layout {
	LAYOUT_INLINE,  /* a scalar, or a collection in brackets */
	LAYOUT_BLOCK,   /* YAML: by indentation. TOML: under a [header] of its own */
	LAYOUT_DOTTED,  /* TOML: a table made by dotted keys */
	LAYOUT_IMPLIED, /* TOML: a table that only longer headers name */
};

struct node {
	enum node_kind kind;
	enum node_layout layout;
	bool shared; /* a YAML alias refers to it, so an edit would change other data too */
	bool hides;  /* in a patch: it may override a map that YAML's << brings in */
	struct buf key;
	struct buf text;
	struct span
	    source; /* of a member outside the document's focus, which is compared as text */
	size_t start, key_end, value_start, end; /* offsets; start is the key's, if there is one */
	size_t comma;                            /* of the comma after it, or 0 */
	struct node *parent, *first, *last, *next;
};

/* Returns a new last child, or with no parent a new root. */
struct node *node_new(struct node *parent, enum node_kind kind);

/* Frees a root and all below it. Accepts NULL. */
void node_free(struct node *root);
void node_free_children(struct node *node);

/* These accept NULL, and treat it as a node with no children. */
const struct node *node_first(const struct node *node);
struct node *node_find(const struct node *map, struct span key);
const struct node *node_get(const struct node *map, const char *key);

/* Returns the node that a path of keys leads to, or NULL. */
const struct node *node_follow(const struct node *map, struct span path, char separator);

/* Whether the data is the same, however it is written. */
bool node_equal(const struct node *a, const struct node *b);

/* Whether a part of a patch adds anything, rather than only removing. */
bool node_has_content(const struct node *patch);

/* Starts a tree for document_patch with the maps along a dotted path, and returns the innermost. */
struct node *patch_start(struct node **root, struct span path);
struct node *patch_put(struct node *parent, struct span key, enum node_kind kind);

/* With NULL for the text, the patch removes the key. */
void patch_put_string(struct node *parent, const char *key, const char *text);

#endif
