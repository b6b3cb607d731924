/* How one marker moved between two of its measurements. */
#ifndef GETBASED_SOURCES_GETBASED_QUERY_CHANGE_H
#define GETBASED_SOURCES_GETBASED_QUERY_CHANGE_H

#include <stdbool.h>

#include "getbased/sources/getbased/record/context.h"
#include "getbased/sources/getbased/record/marker.h"

/* Dates as the context writes them. */
struct period {
	struct span from; /* empty for the measurement before the other */
	struct span to;   /* empty for the marker's latest */
};

enum comparison {
	COMPARISON_NOT_MEASURED, /* at the period's end */
	COMPARISON_NO_EARLIER,
	COMPARISON_MADE,
};

struct change {
	struct measurement from, to;
	struct range range; /* that holds for the later one */
	double amount;
	double widths; /* the amount's size in widths of the range; negative if it has none */
	/* "entered", "left" or "crossed" the range; NULL if it did not, or that is unknown. */
	const char *crossing;
};

enum comparison change_find(struct change *change, const struct marker *marker,
    const struct block *block, const struct period *period);

#endif
