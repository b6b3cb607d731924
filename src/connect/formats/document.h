/* A config file's text with its tree, and changes to the data that leave all other bytes alone. */
#ifndef GETBASED_CONNECT_FORMATS_DOCUMENT_H
#define GETBASED_CONNECT_FORMATS_DOCUMENT_H

#include <stdbool.h>

#include "format.h"
#include "getbased/base/error.h"
#include "node.h"

struct document {
	const char *name; /* for messages */
	enum config_format format;
	struct span focus; /* unless empty, the only top-level key that is read or changed */
	bool needs_utf8;   /* TOML and YAML always do */
	bool has_bom;
	struct buf text; /* without the mark */
	struct node *root;
};

/* Fills a document whose first four members are set. Free it after a failure too. */
int document_read(struct document *document, struct span bytes, struct error *err);
void document_free(struct document *document);

/*
 * Lays a tree of maps over the data, as JSON Merge Patch does: its strings and lists are set, and
 * its NODE_ABSENT keys go. It fails unless the new text reads as exactly that.
 */
int document_patch(struct document *document, const struct node *patch, struct error *err);

#endif
