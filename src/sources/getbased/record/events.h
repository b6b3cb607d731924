/* What has a date besides the results: supplements, the user's notes, and edits to the cards. */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_EVENTS_H
#define GETBASED_SOURCES_GETBASED_RECORD_EVENTS_H

#include "record.h"

/* On one day, they come in this order. */
enum event_kind {
	EVENT_READING, /* the record has none of these; a timeline adds them */
	EVENT_NOTE,
	EVENT_CARD,
	EVENT_STOP, /* on the last day that it was taken */
	EVENT_START,
};

struct event {
	enum event_kind kind;
	struct when when;
	struct span subject; /* the supplement, the card, or empty */
	struct span text;    /* the dose, the note or the edit */
	bool planned;        /* it lies after the push */
	long other_day;      /* at the other end of a period */
	struct span unit;    /* of a reading, and likewise the status */
	enum marker_status status;
	size_t place; /* among the events as they were added */
};

/* A supplement or a medication. */
struct therapy {
	struct span name, kind, dose;
	bool current;
	bool understood; /* if not, the name is all of its line that is no note */
};

/* A zeroed struct is an empty list. */
struct events {
	struct event *items;
	size_t count;
	struct therapy *therapies;
	size_t therapy_count;
	bool records_cut; /* some of those may be missing */
	bool periods_cut; /* some of their starts and stops may be */
};

void events_add(struct events *events, struct event event);
void events_read_therapies(struct events *events, const struct record *record);
void events_read_notes(struct events *events, const struct record *record);

/* Whether it starts a period that began before the day and was still running on it. */
bool event_runs_into(const struct event *event, long day);

/* By date, with those that have none last. */
void events_sort(struct events *events);
void events_free(struct events *events);

/* One entry of changeTimeline, with all its lines. Its date and card are empty if not read. */
bool card_change_next(struct span *rest, struct span *written, struct event *event);

#endif
