/* A marker as a call wants to see it: only some of its days, perhaps in other units. */
#ifndef GETBASED_SOURCES_GETBASED_QUERY_HISTORY_H
#define GETBASED_SOURCES_GETBASED_QUERY_HISTORY_H

#include "getbased/mcp/call.h"
#include "sources/getbased/record/record.h"
#include "units.h"

#define DATE_MAX_CHARS 40

struct view {
	struct when from, to;   /* as asked; the text is empty if it was not */
	long first, last;       /* the days that are shown */
	size_t latest;          /* how many measurements are kept, or 0 for all */
	enum unit_system units; /* UNITS_UNKNOWN for as written */
};

/* A zeroed struct can be loaded, again and again. */
struct history {
	const struct marker *marker;
	struct conversion conversion;
	struct measurements kept;
	struct rating rating; /* of the last that is kept; an older one never gets today's status */
	long first, last;     /* the days whose samples and notes belong to it */
	size_t unsure;        /* left out as their dates are not known, though they may be inside */
};

/* Reads whichever of "from", "to", "latest" and "units" the tool has. */
int view_read(struct view *view, struct call *call);
bool view_has_dates(const struct view *view);

void history_load(struct history *history, const struct record *record, const struct marker *marker,
    const struct view *view);
struct rating rating_of_earlier(const struct measurement *one, const struct marker *marker);
bool history_holds(const struct history *history, const struct when *when);
bool history_has_note(const struct history *history, const struct note *note);
bool history_is_empty(const struct history *history);

#endif
