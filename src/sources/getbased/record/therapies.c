/* The section supplements. Two of the app's three forms have dates that can be read. */
#include <string.h>

#include "events.h"
#include "getbased/base/mem.h"

#define CURRENT_DOSE "] | current recorded dose as of "
#define HISTORY "  dated dose history (newest first): "
#define OTHERS "Other stored therapy records ("

struct reader {
	struct events *events;
	long today;
	struct therapy therapy; /* the one in hand */
};

/* Both days count. An open end is LAST_DAY. */
struct period {
	struct when start, stop;
};

static void
add_therapy(struct reader *r)
{
	LIST_ADD(r->events->therapies, r->events->therapy_count, r->therapy);
}

static void
add_as_written(struct reader *r, struct span text)
{
	r->therapy = (struct therapy){.name = span_head(text, span_find(text, SPAN(" | note: ")))};
	add_therapy(r);
}

static bool
take_period(struct span *rest, const char *arrow, struct period *period)
{
	period->stop = (struct when){.first = LAST_DAY, .last = LAST_DAY};
	return when_take_date(rest, &period->start) && when_is_day(&period->start) &&
	    span_skip(rest, arrow) &&
	    (span_skip(rest, "ongoing") ||
	        (when_take_date(rest, &period->stop) && when_is_day(&period->stop)));
}

static void
add_period(struct reader *r, const struct period *period, struct span dose)
{
	events_add(r->events,
	    (struct event){EVENT_START, period->start, r->therapy.name, dose,
	        .planned = period->start.first > r->today, .other_day = period->stop.first});
	if (period->stop.first != LAST_DAY)
		events_add(r->events,
		    (struct event){EVENT_STOP, period->stop, r->therapy.name, dose,
		        .planned = period->stop.first > r->today,
		        .other_day = period->start.first});
}

/* Takes "NAME [supplement" or "NAME [medication" off rest. */
static bool
take_name(struct span *rest, struct therapy *therapy)
{
	static const char *const kinds[] = {"supplement", "medication"};
	size_t step;

	for (struct span after = *rest; (step = span_find(after, SPAN(" ["))) != SPAN_NOT_FOUND;) {
		struct span name = span_head(*rest, rest->len - after.len + step);

		after = span_from(after, step + 2);
		for (size_t i = 0; i < COUNT_OF(kinds); i++) {
			if (span_skip(&after, kinds[i])) {
				*therapy =
				    (struct therapy){name, span_of(kinds[i]), .understood = true};
				*rest = after;
				return true;
			}
		}
	}
	return false;
}

/* "]: Apr 15, 2025 → ongoing". The dose stays in the name, from which nothing tells it apart. */
static bool
read_oldest_form(struct reader *r, struct span rest)
{
	struct period period;

	if (!span_skip(&rest, "]: ") || !take_period(&rest, " → ", &period))
		return false;
	do {
		add_period(r, &period, SPAN(""));
		r->therapy.current |=
		    period.start.first <= r->today && r->today <= period.stop.first;
	} while ((span_skip(&rest, ", ") || span_skip(&rest, "; ")) &&
	    take_period(&rest, " → ", &period));
	/* More periods, in a form that we do not know. */
	r->events->periods_cut |= span_find(rest, SPAN("→")) != SPAN_NOT_FOUND;
	return true;
}

/* ", tablet; active] | current recorded dose as of DATE: 50 mcg/day (period)". */
static bool
read_newest_form(struct reader *r, struct span rest)
{
	size_t end = span_find(rest, SPAN(CURRENT_DOSE));
	struct when when;

	if (end == SPAN_NOT_FOUND)
		return false;
	r->therapy.current = span_ends(span_head(rest, end), "; active");
	rest = span_from(rest, end + strlen(CURRENT_DOSE));
	if (!when_take_date(&rest, &when) || !span_skip(&rest, ": "))
		return false;
	r->therapy.dose = rest;
	return true;
}

static struct span
before_count_of_more(struct reader *r, struct span text)
{
	size_t at = span_ends(text, " stored)") || span_ends(text, " more)") ? text.len : 0;

	while (at > 0 && !span_starts(span_from(text, at), " (+"))
		at--;
	r->events->periods_cut |= at > 0;
	return at > 0 ? span_head(text, at) : text;
}

/* "2026-03-20→ongoing [current]: 50 mcg/day | ...". */
static void
read_history(struct reader *r, struct span rest)
{
	for (rest = before_count_of_more(r, rest); rest.len > 0; span_skip(&rest, " | ")) {
		struct span entry = span_head(rest, span_find(rest, SPAN(" | "))), tense;
		struct period period;

		rest = span_from(rest, entry.len);
		if (take_period(&entry, "→", &period) && span_next(&entry, ':', &tense))
			add_period(r, &period, span_trim(entry));
		else
			r->events->periods_cut = true;
	}
}

/* "NAME [medication; ended; 2026-10-02→2026-10-09]; ...". */
static void
read_others(struct reader *r, struct span rest)
{
	size_t start = span_find(rest, SPAN("): "));
	struct span inside;
	struct period period;

	rest = before_count_of_more(r, span_from(rest, start != SPAN_NOT_FOUND ? start + 3 : 0));
	while (take_name(&rest, &r->therapy) && span_next(&rest, ']', &inside)) {
		inside = before_count_of_more(r, inside);
		r->therapy.current = span_find(inside, SPAN("; active")) != SPAN_NOT_FOUND;
		add_therapy(r);
		while (inside.len > 0 && !is_digit(inside.data[0]))
			inside = span_from(inside, 1);
		for (; take_period(&inside, "→", &period); span_skip(&inside, ", "))
			add_period(r, &period, SPAN(""));
		r->events->periods_cut |= inside.len > 0;
		if (span_starts(rest, " (+") && span_next(&rest, ')', &inside))
			r->events->periods_cut = true;
		span_skip(&rest, "; ");
	}
	if (rest.len > 0)
		add_as_written(r, rest);
}

void
events_read_therapies(struct events *events, const struct record *record)
{
	struct span all = span_trim(context_section(record->context, "supplements")), line;
	struct reader r = {events, .today = record->header.dated ? record->header.today : LAST_DAY};
	bool studies = false;

	for (struct span rest = all; span_next_line(&rest, &line);) {
		struct span text = span_from(line, strlen("- ")), after = text;

		/* That part lists studies, but a note's line may look like its heading. */
		studies |= span_starts(line, "Mitochondrial ");
		if (span_starts(line, "- ")) {
			if (take_name(&after, &r.therapy) &&
			    (read_oldest_form(&r, after) || read_newest_form(&r, after)))
				add_therapy(&r);
			else if (!studies)
				add_as_written(&r, text);
		} else if (r.therapy.understood && span_skip(&line, HISTORY)) {
			read_history(&r, line);
		} else if (span_starts(line, OTHERS)) {
			read_others(&r, line);
		}
		events->records_cut |= span_starts(line, "[Supplement context truncated");
	}
	/* A section with no record that we can see must not read as "takes nothing". */
	events->records_cut |= events->therapy_count == 0 && all.len > 0;
	events->periods_cut |= events->records_cut;
}
