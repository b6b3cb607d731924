/* Builds, searches and compares the trees of config files and of patches. */
#include "node.h"

#include "getbased/base/mem.h"

struct node *
node_new(struct node *parent, enum node_kind kind)
{
	struct node *node = mem_calloc(1, sizeof(*node));

	node->kind = kind;
	node->parent = parent;
	if (parent != NULL) {
		*(parent->last != NULL ? &parent->last->next : &parent->first) = node;
		parent->last = node;
	}
	return node;
}

void
node_free_children(struct node *node)
{
	while (node->first != NULL) {
		struct node *child = node->first;

		node->first = child->next;
		node_free(child);
	}
	node->last = NULL;
}

void
node_free(struct node *root)
{
	if (root == NULL)
		return;
	node_free_children(root);
	buf_free(&root->key);
	buf_free(&root->text);
	mem_free(root);
}

const struct node *
node_first(const struct node *node)
{
	return node != NULL ? node->first : NULL;
}

struct node *
node_find(const struct node *map, struct span key)
{
	struct node *child = map != NULL && map->kind == NODE_MAP ? map->first : NULL;

	while (child != NULL && !span_equal(buf_span(&child->key), key))
		child = child->next;
	return child;
}

const struct node *
node_get(const struct node *map, const char *key)
{
	return node_find(map, span_of(key));
}

const struct node *
node_follow(const struct node *map, struct span path, char separator)
{
	for (struct span key; span_next(&path, separator, &key);)
		map = node_find(map, key);
	return map;
}

bool
node_equal(const struct node *a, const struct node *b)
{
	if (a->source.len > 0 || b->source.len > 0)
		return span_equal(a->source, b->source);
	if (a->kind != b->kind || !span_equal(buf_span(&a->text), buf_span(&b->text)))
		return false;
	for (a = a->first, b = b->first; a != NULL && b != NULL; a = a->next, b = b->next)
		if (!span_equal(buf_span(&a->key), buf_span(&b->key)) || !node_equal(a, b))
			return false;
	return a == b;
}

bool
node_has_content(const struct node *patch)
{
	if (patch->kind != NODE_MAP)
		return patch->kind != NODE_ABSENT;
	for (const struct node *child = patch->first; child != NULL; child = child->next)
		if (node_has_content(child))
			return true;
	return false;
}

struct node *
patch_start(struct node **root, struct span path)
{
	struct node *map = *root = node_new(NULL, NODE_MAP);

	for (struct span key; span_next(&path, '.', &key);)
		map = patch_put(map, key, NODE_MAP);
	return map;
}

struct node *
patch_put(struct node *parent, struct span key, enum node_kind kind)
{
	struct node *node = node_new(parent, kind);

	buf_add_span(&node->key, key);
	return node;
}

void
patch_put_string(struct node *parent, const char *key, const char *text)
{
	struct node *node =
	    patch_put(parent, span_of(key), text != NULL ? NODE_STRING : NODE_ABSENT);

	buf_add_span(&node->text, span_of(text));
}
