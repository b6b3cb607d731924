/* The markers that a filter asks for, and an account of those that it leaves out. */
#ifndef GETBASED_SOURCES_GETBASED_QUERY_SELECTION_H
#define GETBASED_SOURCES_GETBASED_QUERY_SELECTION_H

#include "history.h"
#include "match.h"

/* Each goes by the position of the newest result in the view. */
enum wanted_status {
	WANT_ANY,
	WANT_FLAGGED,
	WANT_HIGH,
	WANT_LOW,
	WANT_NORMAL,
	WANT_UNRATED,
	WANT_BORDERLINE,
};

struct filter {
	const char *query;   /* names and topics with commas between them; NULL for all */
	const char *section; /* one or more lab categories; NULL for all */
	struct view view;
	enum wanted_status status;
};

/* Whether the filter asks only for markers outside their range. */
bool filter_seeks_flags(const struct filter *filter);

/* Why a marker that the query and the section match is not shown. */
enum omission {
	NOT_OMITTED,
	OMITTED_BY_DATES,
	OMITTED_BY_STATUS,
	OMITTED_BY_LIMIT,
	OMITTED_UNCOMPARED, /* it lacks the results for a change or a trend */
};

struct selected {
	const struct marker *marker;
	struct history history;      /* in the view; not loaded if the status alone ruled it out */
	enum marker_status position; /* of the newest result in the view */
	enum omission omission;
	int tier;     /* the higher comes first, */
	double score; /* then the higher of these, then the order of the record */
};

/* Its arrays belong to the current memory scope. */
struct selection {
	const struct record *record;
	struct filter filter;
	struct matches matches; /* of the query; broad if there is none */

	struct selected *items; /* those that are shown, best first, and then the omitted ones */
	size_t count;           /* of those that are shown */
	size_t matched;         /* of all items */

	struct ranking unparsed; /* the matching lines that were not parsed, which nothing omits */
	size_t unsure;           /* results left out because their date is unknown */
};

/*
 * The record must be parsed. If no marker matches the query, the error is ERR_NOT_FOUND and says
 * where else to look; the selection is then empty and valid.
 */
int selection_make(struct selection *selection, const struct record *record,
    const struct filter *filter, struct error *err);

/* Sorts again, and counts those that are shown, after tiers, scores or omissions have changed. */
void selection_sort(struct selection *selection);

/* Puts the longest untested first. */
void selection_order_by_age(struct selection *selection);

/*
 * Puts the recent results first, and of them those furthest outside their range. A test that was
 * just repeated on one day leads them all: the lab was alarmed, and the app does not flag it.
 */
void selection_order_by_distance(struct selection *selection);

/* Omits all but the first so many. */
void selection_limit(struct selection *selection, size_t count);

/* Shows again the markers that were omitted for lack of a comparison. */
void selection_restore(struct selection *selection);

/* How many markers are outside their range at their newest result, and not among the items. */
size_t selection_flagged_elsewhere(const struct selection *selection);

/* Adds "No marker matches ..." for a term. The first few misses also say where else to look. */
void selection_add_miss(
    struct buf *out, const struct selection *selection, struct span term, size_t earlier_misses);

#endif
