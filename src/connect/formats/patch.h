/* Building a tree for document_patch. A lack of memory sticks, as in a buffer. */
#ifndef GETBASED_CONNECT_FORMATS_PATCH_H
#define GETBASED_CONNECT_FORMATS_PATCH_H

#include "document.h"

struct patch {
	struct node *root;
	bool failed;
};

/* Fills a zeroed patch with the maps along a path with dots, and gives the innermost. */
struct node *patch_start(struct patch *patch, struct span path);

struct node *patch_put(
    struct patch *patch, struct node *parent, struct span key, enum node_kind kind);

/* With NULL for the text, the key goes. */
void patch_put_string(struct patch *patch, struct node *parent, const char *key, const char *text);

/* Frees the patch. */
int patch_apply(struct patch *patch, struct document *document, struct error *err);

#endif
