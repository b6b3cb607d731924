/* The supplements and medication that an answer shows beside a query's markers. */
#ifndef GETBASED_SOURCES_GETBASED_QUERY_THERAPY_CHOICE_H
#define GETBASED_SOURCES_GETBASED_QUERY_THERAPY_CHOICE_H

#include "match.h"

struct therapy_choice {
	const struct therapy **items;
	size_t count;
	bool named; /* by the query; otherwise these are all that there are */
};

/*
 * Marks each term that names a therapy as found. A lone term that names a marker too, such as
 * "iron", asks about that marker, and all therapies stay.
 */
struct therapy_choice therapies_choose(const struct therapies *all, struct matches *matches);

#endif
