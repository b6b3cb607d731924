/* A decrypted context, split into blocks. Every line that is not blank is in exactly one. */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_CONTEXT_H
#define GETBASED_SOURCES_GETBASED_RECORD_CONTEXT_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/span.h"
#include "getbased/sources/getbased/record/tags.h"

/* Several blocks can have one name: the header's notes, for one, stand apart from it. */
struct block {
	enum block_kind kind;
	struct span name;
	struct span label;   /* the name with its attributes */
	struct span title;   /* its Markdown heading without the #s, or empty */
	struct span updated; /* the attribute as written, or empty */
	struct span body;    /* between its tags, without blank lines at either end */
	size_t start, end;   /* in the text, with its tags */
	size_t tag;          /* the one that opens it, or NO_TAG */
	bool lab;            /* a lab category: its "- " lines are markers */
};

struct context {
	struct buf text;
	struct tags tags;
	struct block *blocks;
	size_t count;
};

/* Splits context->text, again if it was split before. */
int context_split(struct context *context, struct error *err);
void context_free(struct context *context);

/* The text between two offsets; empty if they are the wrong way round. */
struct span context_slice(const struct context *context, size_t start, size_t end);

/* The first block of that kind and exact name, or NULL. */
const struct block *context_block(
    const struct context *context, enum block_kind kind, const char *name);

/* Adds the name of each block, and of the header once, one a line. */
void context_add_names(struct buf *out, const struct context *context);

/* The day of the push from the header: the only date that is authenticated. */
bool context_pushed_day(const struct context *context, long *day);

/* The name of an untagged block that starts with the line. */
struct span untagged_name(struct span line);

/* How many lines are not blank. */
size_t count_filled_lines(struct span text);

/* The comma list on a line of [index] or [critical], after any "Words: " that lead to it. */
struct span listing_items(struct span line);

/* The category that an item of such a list starts with. */
struct span listing_category(struct span item);

#endif
