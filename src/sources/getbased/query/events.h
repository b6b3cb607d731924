/* Everything that has a date, in one order: results, doses, notes and edits. It claims no cause. */
#ifndef GETBASED_SOURCES_GETBASED_QUERY_EVENTS_H
#define GETBASED_SOURCES_GETBASED_QUERY_EVENTS_H

#include "history.h"

/* On one day, they come in this order. */
enum event_kind {
	EVENT_RESULT,
	EVENT_NOTE,
	EVENT_EDIT,
	EVENT_STOP,        /* on the last day that it was taken */
	EVENT_PERIOD_END,  /* perhaps a stop, but the therapy has periods that are not shown */
	EVENT_DOSE_CHANGE, /* from period->previous to period */
	EVENT_PERIOD,      /* perhaps a start, likewise */
	EVENT_START,
};

struct event {
	enum event_kind kind;
	struct when when; /* a therapy's has no text */
	bool planned;     /* a therapy's that lies after the push */

	const struct history *history; /* of a result, or of a note on one */
	const struct result *result;
	const struct period *period; /* of a therapy's event */
	struct span card, text;      /* of a note or an edit */

	size_t place; /* among the events as they were added */
};

/* A zeroed struct is an empty list. */
struct events {
	struct event *items;
	size_t count;
	size_t unsure; /* left out because their date is unknown and may be in the view */
};

/* Each adds the events that lie in the view. The history must outlive them. */
void events_add_results(struct events *events, const struct history *history);
void events_add_therapy(struct events *events, const struct record *record,
    const struct therapy *therapy, const struct view *view);
void events_add_diary_entry(
    struct events *events, const struct diary_entry *entry, const struct view *view);

/* By date, with those that have none last. */
void events_sort(struct events *events);

#endif
