/* A list of lines of a context that can be sorted best first. */
#ifndef GETBASED_SOURCES_GETBASED_QUERY_RANKING_H
#define GETBASED_SOURCES_GETBASED_QUERY_RANKING_H

#include "sources/getbased/record/marker.h"

struct ranked_line {
	const struct block *block;
	struct span line;
	const struct marker *marker; /* or NULL, outside the lab results */
	int tier;                    /* the higher comes first, */
	double score;                /* then the higher of these, then the earlier line */
};

/* A zeroed struct is an empty list. */
struct ranking {
	struct ranked_line *items;
	size_t count;
};

void ranking_add(struct ranking *ranking, struct ranked_line item);
void ranking_add_marker(
    struct ranking *ranking, const struct marker *marker, int tier, double score);
void ranking_sort(struct ranking *ranking);

#endif
