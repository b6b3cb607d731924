/* How markers moved between two of their measurements. */
#ifndef GETBASED_SOURCES_GETBASED_QUERY_CHANGE_H
#define GETBASED_SOURCES_GETBASED_QUERY_CHANGE_H

#include "selection.h"

/* Where each end of a comparison must lie. An empty text leaves that end to each marker. */
struct period {
	struct when from;  /* or else the measurement before the other */
	struct when to;    /* or else the latest */
	bool to_is_ours;   /* not asked for, so a measurement that may be of that day will do */
	size_t uncompared; /* markers of the draw that have nothing to be compared with */
	size_t unsure;     /* markers left out, as the date of one end is not known */
};

struct change {
	struct measurement from, to;
	struct rating rating; /* whose ranges hold for the later one */
	double amount;
	double widths; /* the amount's size in widths of the range; negative if it has none */
	/* "entered", "left" or "crossed" the range; NULL if it did not, or that is unknown. */
	const char *crossing;
};

/*
 * Reads the call's view, and moves its dates into the period. The default is the latest draw or,
 * for markers that were asked for by name, each one's own latest.
 */
int period_choose(struct period *period, struct selection *selection, struct call *call);

/* Keeps the markers that can be compared, largest change first, and then the unread lines. */
void changes_rank(struct selection *selection, struct period *period);

/* Of a marker that changes_rank kept, which it makes the one in hand. False for an unread line. */
bool change_find(struct change *change, struct selection *selection, const struct marker *marker,
    const struct period *period);

#endif
