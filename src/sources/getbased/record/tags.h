/* The lines of a context that are tags. Any of them may be an imitation in a user's note. */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_TAGS_H
#define GETBASED_SOURCES_GETBASED_RECORD_TAGS_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/base/span.h"

#define NO_TAG ((size_t)-1)

enum block_kind {
	BLOCK_SECTION,  /* [section:NAME] */
	BLOCK_INDEX,    /* [index] */
	BLOCK_CRITICAL, /* [critical] */
	BLOCK_HEADER,   /* the first line and the notes outside all tags; named "header" */
	BLOCK_UNTAGGED, /* named by the first word of its heading, or else "other" */
};

struct tag {
	enum block_kind kind;
	struct span name;
	struct span label; /* the name with its attributes */
	bool closes;
	size_t start, end; /* of its line in the text, with the line's end */
	size_t next_close; /* the next tag that closes the same name, or NO_TAG */
	size_t group;
};

/* Where all the tags of one name stand. Each is a tag's number, or NO_TAG. */
struct tag_group {
	size_t first_open, last_open, first_close, last_close;
};

struct tags {
	struct tag *items;
	size_t count;
	struct tag_group *groups;
	size_t group_count;
};

/* The tags borrow from the text. */
void tags_find(struct tags *tags, struct span text);
void tags_free(struct tags *tags);

/* Whether its name has other tags than one that opens and then one that closes. */
bool tag_is_imitated(const struct tags *tags, const struct tag *tag);

#endif
