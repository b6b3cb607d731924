/* How markers moved: between two of their results, or the same way step after step. */
#ifndef GETBASED_SOURCES_GETBASED_QUERY_CHANGE_H
#define GETBASED_SOURCES_GETBASED_QUERY_CHANGE_H

#include "selection.h"

#define STEADY_MIN_STEPS 3

/* Which two results of each marker are compared. */
struct comparison {
	enum {
		FROM_PREVIOUS, /* the result before the later one */
		FROM_DRAW,     /* the result at `from` */
		FROM_FIRST,    /* the first result at `from` or after it */
	} start;
	enum {
		TO_NEWEST,       /* each marker's own newest result */
		TO_NEWEST_SINCE, /* the same, if it is from `to` or later */
		TO_DRAW,         /* the last result at `to` */
		TO_LAST,         /* the last result at `to` or before it */
	} end;
	struct when from, to;
};

struct change {
	const struct result *from, *to;
	double amount;
	double widths; /* the amount's size in widths of the range; negative if there is no width */
	/* "entered", "left" or "crossed" the range; NULL if it did not, or if that is unknown. */
	const char *crossing;
	size_t steps; /* of a steady trend; otherwise 0 */
};

/*
 * Chooses by the dates that were asked for, either of which may be NULL. The selection must have
 * all days in view. With no dates and no query, it is the latest draw against the results before.
 * If there are no two draws to compare, the error lists the draws.
 */
int comparison_choose(struct comparison *comparison, const struct selection *selection,
    const char *from, const char *to, struct error *err);

/* Returns false if the history lacks one of the two results. */
bool change_find(
    struct change *change, const struct history *history, const struct comparison *comparison);

/* Returns false unless each of the history's last STEADY_MIN_STEPS steps went the same way. */
bool change_find_steady(struct change *change, const struct history *history);

/* These omit the markers that have no such change. The largest or the longest comes first. */
void selection_order_by_change(struct selection *selection, const struct comparison *comparison);
void selection_order_by_steady_trend(struct selection *selection);

#endif
