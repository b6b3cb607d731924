#include "patch.h"

struct node *
patch_put(struct patch *patch, struct node *parent, struct span key, enum node_kind kind)
{
	struct node *node = parent != NULL ? node_new(parent, kind) : NULL;

	if (node != NULL)
		buf_add_span(&node->key, key);
	patch->failed |= node == NULL || node->key.failed;
	return node;
}

void
patch_put_string(struct patch *patch, struct node *parent, const char *key, const char *text)
{
	struct node *node =
	    patch_put(patch, parent, span_of(key), text != NULL ? NODE_STRING : NODE_ABSENT);

	if (node != NULL && text != NULL) {
		buf_add_text(&node->text, text);
		patch->failed |= node->text.failed;
	}
}

struct node *
patch_start(struct patch *patch, struct span path)
{
	struct node *map = patch->root = node_new(NULL, NODE_MAP);

	for (struct span key; span_next(&path, '.', &key);)
		map = patch_put(patch, map, key, NODE_MAP);
	return map;
}

int
patch_apply(struct patch *patch, struct document *document, struct error *err)
{
	int r = patch->failed ? fail_memory(err) : document_patch(document, patch->root, err);

	node_free(patch->root);
	return r;
}
