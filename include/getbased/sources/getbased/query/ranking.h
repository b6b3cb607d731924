/* Walking over the lines of a context, and keeping some of them in order of merit. */
#ifndef GETBASED_SOURCES_GETBASED_QUERY_RANKING_H
#define GETBASED_SOURCES_GETBASED_QUERY_RANKING_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/sources/getbased/record/context.h"

/* A place in a context. It starts with only the context set. */
struct line_cursor {
	const struct context *context;
	const struct block *block;
	struct span line, rest;
};

/* Moves on to the next line that is not blank. False after the last. */
bool lines_next(struct line_cursor *at);

/* The same in the lab categories, without their titles and their warnings of old results. */
bool lines_next_lab(struct line_cursor *at);

/* Whether a line of a lab category is such a warning. */
bool line_is_staleness(struct span line);

struct ranked_line {
	const struct block *block;
	struct span line;
	int tier;     /* the higher comes first, */
	double score; /* then the higher of these, then the earlier line */
};

/* A zeroed struct is an empty list. Running out of memory sticks, as in a buffer. */
struct ranking {
	struct ranked_line *items;
	size_t count;
	bool failed;
};

void ranking_add(struct ranking *ranking, const struct line_cursor *at, int tier, double score);
int ranking_sort(struct ranking *ranking, struct error *err);
void ranking_free(struct ranking *ranking);

#endif
