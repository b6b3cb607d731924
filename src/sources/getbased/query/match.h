/* Finds the markers that a query names: by name, abbreviation, topic or category. */
#ifndef GETBASED_SOURCES_GETBASED_QUERY_MATCH_H
#define GETBASED_SOURCES_GETBASED_QUERY_MATCH_H

#include "ranking.h"
#include "sources/getbased/record/record.h"

/* One name or topic of a query. */
struct term {
	struct span text;
	bool found; /* it matched a marker */
};

struct matches {
	struct ranking markers; /* best first, each once */
	struct term *terms;
	size_t term_count;
	bool broad;     /* a term stands for a group of markers, and not for one by its name */
	bool has_topic; /* that group is a topic or a category */
	struct name_set missing; /* the usual tests of those topics that the record lacks */
};

/*
 * Splits the query at commas and the like. Unless categories is NULL, only markers in those count.
 * Fails only for a term with no letter or digit.
 */
int matches_find(struct matches *matches, const struct record *record, struct span query,
    const struct name_set *categories, struct error *err);

/* Whether the term names the therapy, or its kind. */
bool term_names_therapy(struct span term, const struct therapy *therapy);

#endif
