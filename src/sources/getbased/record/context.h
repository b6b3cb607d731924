/* A decrypted context, split into blocks. Every line that is not blank is in exactly one. */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_CONTEXT_H
#define GETBASED_SOURCES_GETBASED_RECORD_CONTEXT_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/span.h"
#include "name_set.h"
#include "tags.h"
#include "when.h"

/* Several blocks can have one name: the header's notes, for one, stand apart from it. */
struct block {
	enum block_kind kind;
	struct span name;
	struct span label;   /* the name with its attributes */
	struct span title;   /* its Markdown heading without the #s, or empty */
	struct when updated; /* its text is empty without that attribute */
	struct span body;    /* between its tags, without blank lines at either end */
	size_t start, end;   /* in the text, with its tags */
	size_t tag;          /* the one that opens it, or NO_TAG */
	bool lab;            /* a lab category: its lines are markers */
	bool header;         /* the header or the app's notes, with a tag or without */
	bool score;          /* the app's own figures from the markers */
};

struct context {
	struct buf text;
	struct tags tags;
	struct block *blocks;
	size_t count;
};

/* Splits context->text, again if it was split before. */
void context_split(struct context *context);
void context_free(struct context *context);

/* The text between two offsets; empty if they are the wrong way round. */
struct span context_slice(const struct context *context, size_t start, size_t end);

/* The first block of that kind and exact name, or NULL. */
const struct block *context_block(
    const struct context *context, enum block_kind kind, const char *name);

/* Adds the name of each block, and of the header once, one a line. */
void context_add_names(struct buf *out, const struct context *context);

/* Adds the lab categories that [index] names. */
void context_add_index(struct name_set *categories, const struct context *context);

/* A block's body without its title, and the same of the section with that name, if any. */
struct span block_lines(const struct block *block);
struct span context_section(const struct context *context, const char *name);

/* Whether the tag with that number opens a block. For tags in order, from a cursor of 0. */
bool context_tag_opens_block(const struct context *context, size_t number, size_t *cursor);

/* Whether a section holds the app's scores, judged by its name and its first lines. */
bool section_is_score(struct span name, struct span rest);

/* The notes outside the sections, which bear on every marker. */
enum top_note {
	TOP_NOTE_NONE,
	TOP_NOTE_OLD,   /* the last draw is long ago */
	TOP_NOTE_KEY,   /* explains the letters on the lines as they are written */
	TOP_NOTE_OTHER, /* such as which ranges the statuses are by */
};

enum top_note top_note_kind(struct span line);

/* Returns the name that other versions of the app give the section, or else the same name. */
struct span section_other_name(struct span name);
bool section_is_named(struct span name, struct span wanted);

/* The name of an untagged block that starts with the line. */
struct span untagged_name(struct span line);

/* How many lines are not blank. */
size_t count_filled_lines(struct span text);

/* The comma list on a line of [index] or [critical], after any "Words: " that lead to it. */
struct span listing_items(struct span line);

/* The category that an item of such a list starts with. */
struct span listing_category(struct span item);

#endif
