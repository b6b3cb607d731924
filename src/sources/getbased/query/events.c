/* Turns results, therapies and the user's notes into events, and sorts them by date. */
#include "events.h"

#include <stdlib.h>

#include "getbased/base/mem.h"

static void
add(struct events *events, struct event event, long first, long last)
{
	event.place = events->count;
	if (when_is_within(&event.when, first, last))
		*mem_append(events->items, events->count) = event;
	else
		events->unsure += when_may_be_within(&event.when, first, last);
}

void
events_add_results(struct events *events, const struct history *history)
{
	const struct marker *marker = history->marker;

	for (size_t i = 0; i < history->count; i++)
		add(events,
		    (struct event){EVENT_RESULT, history->results[i].when, .history = history,
		        .result = &history->results[i]},
		    FIRST_DAY, LAST_DAY);
	for (size_t i = 0; i < marker->note_count; i++)
		if (marker->notes[i].when.text.len > 0)
			add(events,
			    (struct event){EVENT_NOTE, marker->notes[i].when, .history = history,
			        .text = marker->notes[i].remark},
			    history->first, history->last);
}

void
events_add_therapy(struct events *events, const struct record *record,
    const struct therapy *therapy, const struct view *view)
{
	long today = record->header.dated ? record->header.today : LAST_DAY;

	for (size_t i = 0; i < therapy->period_count; i++) {
		const struct period *period = &therapy->periods[i];
		struct event start = {therapy->periods_missing ? EVENT_PERIOD : EVENT_START,
		    {.first = period->start, .last = period->start}, period->start > today,
		    .period = period};
		struct event stop = {therapy->periods_missing ? EVENT_PERIOD_END : EVENT_STOP,
		    {.first = period->stop, .last = period->stop}, period->stop > today,
		    .period = period};

		if (period->previous != NULL)
			start.kind = EVENT_DOSE_CHANGE;
		add(events, start, view->first, view->last);
		if (period->stop != LAST_DAY && !period->continued)
			add(events, stop, view->first, view->last);
	}
}

void
events_add_diary_entry(
    struct events *events, const struct diary_entry *entry, const struct view *view)
{
	add(events,
	    (struct event){entry->is_edit ? EVENT_EDIT : EVENT_NOTE, entry->when,
	        .card = entry->card, .text = entry->text},
	    view->first, view->last);
}

/* A therapy that is taken on one day only stops after it starts. */
static int
turn_of(const struct event *event)
{
	bool stops = event->kind == EVENT_STOP || event->kind == EVENT_PERIOD_END;

	return stops && event->period->start == event->period->stop ? EVENT_START + 1
	                                                            : (int)event->kind;
}

static int
compare(const void *first, const void *second)
{
	const struct event *a = first, *b = second;

	if (a->when.first != b->when.first)
		return a->when.first < b->when.first ? -1 : 1;
	if (turn_of(a) != turn_of(b))
		return turn_of(a) - turn_of(b);
	return (a->place > b->place) - (a->place < b->place);
}

void
events_sort(struct events *events)
{
	if (events->count > 1)
		qsort(events->items, events->count, sizeof(*events->items), compare);
}
