/* Finds the lines of a whole context that hold some words. */
#ifndef GETBASED_SOURCES_GETBASED_QUERY_SEARCH_H
#define GETBASED_SOURCES_GETBASED_QUERY_SEARCH_H

#include "ranking.h"
#include "sources/getbased/record/record.h"

struct search {
	/*
	 * Those that have the most of the words, best first. A hit has several lines where one
	 * alone would say too little: a heading with its list, or a medication with its schedule.
	 */
	struct ranking hits;
	int words, most_found;
};

/* Fails for a query with no letter or digit. */
int search_record(
    struct search *search, const struct record *record, struct span query, struct error *err);

#endif
