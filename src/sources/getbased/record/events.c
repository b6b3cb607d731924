#include "events.h"

#include <stdlib.h>
#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"

#define CARD_END " — "
#define QUOTE_START "(was: \""
#define QUOTE_MAX_CHARS 60

void
events_add(struct events *events, struct event event)
{
	event.place = events->count;
	LIST_ADD(events->items, events->count, event);
}

bool
event_runs_into(const struct event *event, long day)
{
	return event->kind == EVENT_START && event->when.first < day && event->other_day >= day;
}

/* What is taken on one day only stops after it starts. */
static int
turn_of(const struct event *event)
{
	return event->kind == EVENT_STOP && event->other_day == event->when.first
	    ? EVENT_START + 1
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

void
events_free(struct events *events)
{
	mem_free(events->items);
	mem_free(events->therapies);
	*events = (struct events){0};
}

/* Takes "- LONGDATE: " off rest. */
static bool
take_entry_date(struct span *rest, struct when *when)
{
	struct span after = *rest;
	struct when found;

	if (!span_skip(&after, "- ") || !when_take_date(&after, &found) || !when_is_day(&found) ||
	    !span_skip(&after, ": "))
		return false;
	*when = found;
	*rest = after;
	return true;
}

/* Whether an entry's lines so far end inside the quote of an old note. */
static bool
is_quoting(struct span entry, size_t quote)
{
	struct span quoted = span_from(entry, quote);

	return quote != SPAN_NOT_FOUND && !span_ends(quoted, "\")") &&
	    utf8_head_chars(quoted, strlen(QUOTE_START) + QUOTE_MAX_CHARS).len == quoted.len;
}

/* An entry runs on over lines. In the timeline, one of a form that we do not know ends it too. */
static bool
take_entry(struct span *rest, bool timeline, struct span *entry)
{
	struct span after, line;
	struct when unused;
	size_t quote;

	if (!span_next_line(rest, entry))
		return false;
	quote = timeline ? span_find(*entry, SPAN(QUOTE_START)) : SPAN_NOT_FOUND;
	for (after = *rest; span_next_line(&after, &line); *rest = after) {
		struct span text = line;

		if (!is_quoting(*entry, quote) &&
		    (take_entry_date(&text, &unused) ||
		        (timeline && span_starts(line, "- ") &&
		            span_find(line, SPAN(CARD_END)) != SPAN_NOT_FOUND)))
			break;
		entry->len = (size_t)(line.data - entry->data) + line.len;
	}
	return true;
}

bool
card_change_next(struct span *rest, struct span *written, struct event *event)
{
	size_t end;

	if (!take_entry(rest, true, written))
		return false;
	*event = (struct event){EVENT_CARD, when_unknown(SPAN("")), .text = span_trim(*written)};
	if (take_entry_date(&event->text, &event->when) &&
	    (end = span_find(event->text, SPAN(CARD_END))) < span_find(event->text, SPAN("\n"))) {
		event->subject = span_head(event->text, end);
		event->text = span_from(event->text, end + strlen(CARD_END));
	}
	return true;
}

void
events_read_notes(struct events *events, const struct record *record)
{
	struct span rest = context_section(record->context, "userNotes"), entry;
	struct event event;

	while (take_entry(&rest, false, &entry)) {
		event =
		    (struct event){EVENT_NOTE, when_unknown(SPAN("")), .text = span_trim(entry)};
		if (take_entry_date(&event.text, &event.when) || event.text.len > 0)
			events_add(events, event);
	}
	rest = context_section(record->context, "changeTimeline");
	while (card_change_next(&rest, &entry, &event))
		if (event.text.len > 0)
			events_add(events, event);
}
