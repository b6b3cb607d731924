/* Parses the section "supplements". Two of the app's three forms have dates that can be read. */
#include "therapies.h"

#include <stdlib.h>
#include <string.h>

#include "getbased/base/mem.h"
#include "name_set.h"

#define CURRENT_DOSE "] | current recorded dose as of "
#define HISTORY "  dated dose history (newest first): "
#define DIRECTIONS "  undated directions"
#define SCHEDULE "; schedule: "
#define OTHERS "Other stored therapy records ("
#define NO_DOSE "dose not recorded"

/* The app writes at most 8. The limit keeps a look-up by day short. */
#define MAX_PERIODS 64

/* Takes "2026-03-20→ongoing" or "Apr 15, 2025 → Aug 5, 2025" off rest. */
static bool
take_period(struct span *rest, const char *arrow, struct period *period)
{
	struct when start, stop = {.first = LAST_DAY, .last = LAST_DAY};

	if (!when_take_date(rest, &start) || !when_is_day(&start) || !span_skip(rest, arrow) ||
	    !(span_skip(rest, "ongoing") || (when_take_date(rest, &stop) && when_is_day(&stop))))
		return false;
	*period = (struct period){.start = start.first, .stop = stop.first};
	return true;
}

static void
add_period(struct therapy *therapy, struct period period)
{
	if (therapy->period_count == MAX_PERIODS)
		therapy->periods_missing = true;
	else
		*mem_append(therapy->periods, therapy->period_count) = period;
}

static void
add_therapy(struct therapies *list, struct therapy therapy)
{
	*mem_append(list->items, list->count) = therapy;
}

static void
add_as_written(struct therapies *list, struct span text)
{
	struct span name = span_head(text, span_find(text, SPAN(" | note: ")));

	add_therapy(list, (struct therapy){.name = name, .drug = name});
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
				    (struct therapy){name, name, span_of(kinds[i]), .parsed = true};
				*rest = after;
				return true;
			}
		}
	}
	return false;
}

/* "Iron (bisglycinate) (36 mg)" without its last bracket, if that holds a number. */
static struct span
without_dose(struct span name)
{
	size_t depth = 0;
	bool has_digit = false;

	for (size_t at = span_ends(name, ")") ? name.len : 0; at-- > 1;) {
		has_digit |= is_digit(name.data[at]);
		depth += name.data[at] == ')';
		if (name.data[at] == '(' && --depth == 0)
			return has_digit ? span_trim(span_head(name, at)) : name;
	}
	return name;
}

/* "]: Apr 15, 2025 → ongoing". The dose stays in the name, which may have other brackets. */
static bool
parse_oldest_form(struct therapy *therapy, struct span rest, long today)
{
	struct period period;

	if (!span_skip(&rest, "]: ") || !take_period(&rest, " → ", &period))
		return false;
	therapy->drug = without_dose(therapy->name);
	do {
		add_period(therapy, period);
		therapy->current |= period.start <= today && today <= period.stop;
	} while ((span_skip(&rest, ", ") || span_skip(&rest, "; ")) &&
	    take_period(&rest, " → ", &period));
	/* More periods may follow in a form that we do not know. */
	therapy->periods_missing |= span_find(rest, SPAN("→")) != SPAN_NOT_FOUND;
	return true;
}

/* ", tablet; active] | current recorded dose as of DATE: 50 mcg/day (period)". */
static bool
parse_newest_form(struct therapy *therapy, struct span rest)
{
	size_t end = span_find(rest, SPAN(CURRENT_DOSE));
	struct when when;

	if (end == SPAN_NOT_FOUND)
		return false;
	therapy->current = span_ends(span_head(rest, end), "; active");
	rest = span_from(rest, end + strlen(CURRENT_DOSE));
	if (!when_take_date(&rest, &when) || !span_skip(&rest, ": "))
		return false;
	therapy->dose = rest;
	return true;
}

/* Takes " (+2 other periods stored)" or " (+2 more)" off the end, and says if it was there. */
static bool
chop_count_of_more(struct span *text)
{
	size_t at = span_ends(*text, " stored)") || span_ends(*text, " more)") ? text->len : 0;

	while (at > 0 && !span_starts(span_from(*text, at), " (+"))
		at--;
	if (at > 0)
		text->len = at;
	return at > 0;
}

/* The length of a history's first entry. A dose or a schedule may hold " | " too. */
static size_t
entry_length(struct span history)
{
	struct span rest = history;
	size_t step;

	while ((step = span_find(rest, SPAN(" | "))) != SPAN_NOT_FOUND) {
		struct span next = rest = span_from(rest, step + strlen(" | "));

		if (span_find(span_head(next, sizeof("2026-03-20→")), SPAN("→")) != SPAN_NOT_FOUND)
			return history.len - rest.len - strlen(" | ");
	}
	return history.len;
}

/* "2026-03-20→ongoing [current]: 50 mcg/day; schedule: daily, 1×/day | ...". */
static void
parse_history(struct therapy *therapy, struct span rest)
{
	therapy->periods_missing |= chop_count_of_more(&rest);
	for (; rest.len > 0; span_skip(&rest, " | ")) {
		struct span entry = span_head(rest, entry_length(rest)), tense;
		struct period period;

		rest = span_from(rest, entry.len);
		if (!take_period(&entry, "→", &period) || !span_next(&entry, ':', &tense)) {
			therapy->periods_missing = true;
			continue;
		}
		period.dose = span_head(entry, span_find(entry, SPAN(SCHEDULE)));
		period.schedule = span_from(entry, period.dose.len + strlen(SCHEDULE));
		period.dose = span_trim(period.dose);
		add_period(therapy, period);
	}
}

/* "Other stored therapy records (...): NAME [medication; ended; 2026-10-02→2026-10-09]; ...". */
static void
parse_others(struct therapies *list, struct span rest)
{
	size_t start = span_find(rest, SPAN("): "));
	struct therapy therapy;
	struct period period;
	struct span inside;

	rest = span_from(rest, start != SPAN_NOT_FOUND ? start + strlen("): ") : 0);
	list->records_missing |= span_ends(rest, " more stored)") && chop_count_of_more(&rest);
	while (take_name(&rest, &therapy) && span_next(&rest, ']', &inside)) {
		therapy.periods_missing = chop_count_of_more(&inside);
		therapy.current = span_find(inside, SPAN("; active")) != SPAN_NOT_FOUND;
		while (inside.len > 0 && !is_digit(inside.data[0]))
			inside = span_from(inside, 1);
		for (; take_period(&inside, "→", &period); span_skip(&inside, ", "))
			add_period(&therapy, period);
		therapy.periods_missing |= inside.len > 0;
		if (span_starts(rest, " (+") && span_next(&rest, ')', &inside))
			therapy.periods_missing = true;
		add_therapy(list, therapy);
		span_skip(&rest, "; ");
	}
	if (rest.len > 0)
		add_as_written(list, rest);
}

/* An indented line adds to the record before it. */
static void
parse_detail(struct therapy *therapy, struct span line)
{
	size_t label_end = span_find(line, SPAN("): "));

	if (span_skip(&line, HISTORY))
		parse_history(therapy, line);
	else if (span_starts(line, DIRECTIONS) && label_end != SPAN_NOT_FOUND)
		therapy->directions = span_trim(span_from(line, label_end + strlen("): ")));
}

static int
compare_starts(const void *first, const void *second)
{
	const struct period *a = first, *b = second;

	if (a->start != b->start)
		return a->start < b->start ? -1 : 1;
	return (a->stop > b->stop) - (a->stop < b->stop);
}

static int
compare_courses(const void *first, const void *second)
{
	const struct period *a = *(struct period *const *)first;
	const struct period *b = *(struct period *const *)second;
	int order = name_compare(a->therapy->drug, b->therapy->drug);

	return order != 0 ? order : compare_starts(a, b);
}

/* The oldest app has a record for each dose, so periods are linked across records of one drug. */
static void
link_periods(struct therapies *list, long today)
{
	struct period **all = NULL;
	size_t count = 0;

	for (size_t i = 0; i < list->count; i++) {
		struct therapy *therapy = &list->items[i];

		if (therapy->period_count > 1)
			qsort(therapy->periods, therapy->period_count, sizeof(struct period),
			    compare_starts);
		for (size_t at = 0; at < therapy->period_count; at++) {
			therapy->periods[at].therapy = therapy;
			all = mem_extend(all, count, sizeof(struct period *));
			all[count++] = &therapy->periods[at];
		}
		therapy->current_period =
		    therapy_period_on(therapy, &(struct when){.first = today, .last = today});
	}
	if (count > 1)
		qsort(all, count, sizeof(struct period *), compare_courses);
	for (size_t i = 1; i < count; i++) {
		struct period *before = all[i - 1], *after = all[i];

		if (span_equal(before->therapy->drug, after->therapy->drug) &&
		    before->start < after->start && before->stop >= after->start - 1 &&
		    before->stop <= after->start) {
			before->continued = true;
			after->previous = before;
		}
	}
	mem_free(all);
}

void
therapies_parse(struct therapies *list, struct span lines, long today)
{
	bool in_appendix = false, in_record = false;
	struct therapy therapy;

	*list = (struct therapies){0};
	for (struct span rest = lines, line; span_next_line(&rest, &line);) {
		struct span text = span_from(line, strlen("- ")), after = text;

		/* These parts list no therapies, but a note's line may look like their heading. */
		in_appendix |= span_starts(line, "Mitochondrial ") ||
		    span_starts(line, "Source-reported contaminant");
		if (span_starts(line, "- ")) {
			in_record = take_name(&after, &therapy) &&
			    (parse_oldest_form(&therapy, after, today) ||
			        parse_newest_form(&therapy, after));
			if (in_record)
				add_therapy(list, therapy);
			else if (!in_appendix)
				add_as_written(list, text);
		} else if (span_starts(line, OTHERS)) {
			parse_others(list, line);
			in_record = false;
		} else if (in_record) {
			parse_detail(&list->items[list->count - 1], line);
		}
		if (span_starts(line, "[Supplement context truncated")) {
			list->records_missing = true;
			/* The cut may have fallen inside the last record. */
			if (list->count > 0)
				list->items[list->count - 1].periods_missing = true;
		}
	}
	/* A section with no record that we can see must not read as "takes nothing". */
	list->records_missing |= list->count == 0 && span_trim(lines).len > 0;
	link_periods(list, today);
}

const struct period *
therapy_period_on(const struct therapy *therapy, const struct when *day)
{
	for (size_t i = therapy->period_count; day->first <= day->last && i-- > 0;)
		if (when_is_within(day, therapy->periods[i].start, therapy->periods[i].stop))
			return &therapy->periods[i];
	return NULL;
}

bool
therapy_is_off_on(const struct therapy *therapy, const struct when *day)
{
	for (size_t i = 0; i < therapy->period_count; i++)
		if (when_may_be_within(day, therapy->periods[i].start, therapy->periods[i].stop))
			return false;
	return therapy->period_count > 0 && !therapy->periods_missing &&
	    (!therapy->current || therapy->current_period != NULL);
}

struct span
therapy_directions_for(const struct therapy *therapy, const struct period *period)
{
	const struct period *shown = period != NULL ? period : therapy->current_period;

	if (shown == NULL || span_is(shown->dose, NO_DOSE))
		return therapy->directions;
	if (shown->schedule.len > 0)
		return SPAN("");
	/* The directions are today's, and another period's daily dose is whole without them. */
	if (shown != therapy->current_period && span_ends(shown->dose, "/day"))
		return SPAN("");
	return therapy->directions;
}

void
therapy_add_dose(struct buf *out, const struct therapy *therapy, const struct period *period)
{
	const struct period *shown = period != NULL ? period : therapy->current_period;
	struct span dose = period != NULL ? period->dose : therapy->dose;
	struct span schedule = shown != NULL ? shown->schedule : SPAN("");
	struct span directions = therapy_directions_for(therapy, period);
	size_t start = out->len;

	if (!span_starts(dose, NO_DOSE) || directions.len == 0)
		buf_add_span(out, dose);
	if (schedule.len > 0)
		buf_printf(
		    out, "%sschedule: %.*s", out->len > start ? "; " : "", SPAN_ARGS(schedule));
	if (directions.len > 0)
		buf_printf(out, "%s%sdirections: %.*s", out->len > start ? "; " : "",
		    shown != therapy->current_period ? "current " : "", SPAN_ARGS(directions));
}
