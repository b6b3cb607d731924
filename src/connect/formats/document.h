/* A config file's text with its tree, and changes to the data that leave all other bytes alone. */
#ifndef GETBASED_CONNECT_FORMATS_DOCUMENT_H
#define GETBASED_CONNECT_FORMATS_DOCUMENT_H

#include <stdbool.h>

#include "getbased/base/error.h"
#include "getbased/connect/config_format.h"
#include "node.h"

struct document {
	/* Set by the caller. */
	const char *name; /* for messages */
	enum config_format format;
	bool needs_utf8;   /* TOML and YAML always do */
	struct span focus; /* unless empty, the only top-level key of JSON that is kept in full */
	bool (*keeps)(const struct node *value); /* or NULL: the other values that are kept */

	bool has_bom;
	struct span text;  /* without the byte-order mark */
	struct buf edited; /* holds the text once it has been changed */
	struct node *root;
};

/* Parses the bytes, which must outlive the document. */
int document_read(struct document *document, struct span bytes, struct error *err);

/* Frees the tree and the edited text, which may be large. */
void document_free(struct document *document);

/*
 * Lays a tree of maps over the data, as JSON Merge Patch does: its strings and lists are set, and
 * its NODE_ABSENT keys are removed. It fails unless the new text reads as exactly that.
 */
int document_patch(struct document *document, const struct node *patch, struct error *err);

#endif
