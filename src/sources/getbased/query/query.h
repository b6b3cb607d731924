/* What a person asked for, held against marker names and lines of text. */
#ifndef GETBASED_SOURCES_GETBASED_QUERY_QUERY_H
#define GETBASED_SOURCES_GETBASED_QUERY_QUERY_H

#include <stddef.h>

#include "getbased/base/buf.h"
#include "getbased/base/span.h"

#define QUERY_MAX_CHARS 200
#define QUERY_IS_EMPTY "The argument \"query\" has no letter or digit. Call again with a word."

/* How a word stands in a text, where spaces and punctuation do not count. Best last. */
enum presence {
	PRESENCE_NONE,
	PRESENCE_INSIDE, /* "globin" in "Hemoglobin"; a short word does not count there */
	PRESENCE_START,  /* "hemo" */
	PRESENCE_WHOLE,  /* "apob" in "Apo B" */
};

/* Best last. */
enum name_rank {
	RANK_NONE,
	RANK_INSIDE,
	RANK_EACH_WORD,
	RANK_START,
	RANK_ALIAS_WORDS,
	RANK_WORDS,
	RANK_BRACKET, /* "bun" for "Urea (BUN)" */
	RANK_ALIAS,
	RANK_SAME,
	RANK_AS_TYPED,
};

struct query {
	struct span typed;
	struct buf words, compact;
	struct span aliases;
	struct buf subject; /* the words of the current text */
};

/* Returns false for text with no letter or digit. Closing frees its memory early. */
bool query_open(struct query *query, struct span text);
void query_close(struct query *query);

/* Makes text the subject, and then tells how a folded word stands in it. */
void query_look_at(struct query *query, struct span text);
enum presence query_find(const struct query *query, struct span word);

/* As query_find, but "allergies" also finds "allergic", as PRESENCE_INSIDE. */
enum presence query_find_any_form(const struct query *query, struct span word);

/* This and query_nearness make the name the subject. */
enum name_rank query_rank_name(struct query *query, struct span name);

/*
 * For a name that does not match: above 0 if a few typing mistakes explain that, or if it has some
 * of the query's words, as "Ferritin" has of "ferritin level". Nearer is higher.
 */
int query_nearness(struct query *query, struct span name);

#endif
