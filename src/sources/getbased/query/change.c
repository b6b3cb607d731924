/* Chooses which results to compare, measures the change between them, and finds steady trends. */
#include "change.h"

#include <math.h>

#include "sources/getbased/record/decimal.h"

#define MAX_DRAWS_NAMED 20

/* The order of changes, last first. */
enum tier {
	TIER_UNCHANGED,
	TIER_NO_WIDTH,
	TIER_MEASURED,
};

enum outcome {
	FOUND,
	NOT_MEASURED,
	DATE_UNKNOWN, /* a result may be the one, but only its age is known */
};

/* What one pass over the selection's dates finds. */
struct draws {
	long first_since, last_until; /* the draws nearest inside the days that were asked for */
	long latest;                  /* the last day of a reading that has a result before it */
	long newest;                  /* the same of any result */
	bool unordered;               /* there are an older app's dates, such as "Jan 15" */
};

static void
note_day(struct draws *draws, long day, long first, long last)
{
	if (day >= first && day < draws->first_since)
		draws->first_since = day;
	if (day <= last && day > draws->last_until)
		draws->last_until = day;
}

static struct draws
find_draws(const struct selection *selection, long first, long last)
{
	struct draws draws = {LAST_DAY, FIRST_DAY, FIRST_DAY, FIRST_DAY, false};

	for (size_t i = 0; i < selection->count; i++) {
		const struct history *history = &selection->items[i].history;

		for (size_t at = 0; at < history->count; at++) {
			const struct when *when = &history->results[at].when;

			draws.unordered |=
			    !when->is_age && !when_is_day(when) && history->count > 1;
			if (when->first > when->last)
				continue;
			note_day(&draws, when->first, first, last);
			note_day(&draws, when->last, first, last);
			if (at > 0 && when->last > draws.newest)
				draws.newest = when->last;
			if (at > 0 && when->last > draws.latest &&
			    history->results[at].sample.len == 0)
				draws.latest = when->last;
		}
	}
	return draws;
}

/* Ends the error with the dates of the latest draws. */
static int
append_draws(const struct selection *selection, struct error *err)
{
	size_t count = 0;

	for (long day = LAST_DAY; count < MAX_DRAWS_NAMED &&
	     (day = find_draws(selection, FIRST_DAY, day - 1).last_until) != FIRST_DAY;)
		error_append(err, "%s%s",
		    count++ > 0 ? ", " : " Call again with dates of draws: ", iso_date(day).text);
	error_append(err, "%s%s.", count == 0 ? " There are no dated lab results" : "",
	    count == MAX_DRAWS_NAMED ? " (the latest)" : "");
	return -1;
}

/* An older app's "Jan 15" cannot be parsed, but it can be asked for as it is written. */
static bool
is_usable(const struct selection *selection, const struct when *end)
{
	if (end->text.len == 0 || end->first <= end->last)
		return true;
	for (size_t i = 0; i < selection->count; i++) {
		const struct history *history = &selection->items[i].history;

		for (size_t at = 0; at < history->count; at++)
			if (!history->results[at].when.is_age &&
			    span_equal_nocase(history->results[at].when.text, end->text))
				return true;
	}
	return false;
}

/* A day on which there was a draw means that draw. Any other date only bounds the time. */
static bool
names_draw(const struct when *end, long nearest_draw)
{
	return end->first > end->last || (when_is_day(end) && end->first == nearest_draw);
}

static struct when
on_day(long day)
{
	return (struct when){.first = day, .last = day};
}

int
comparison_choose(struct comparison *comparison, const struct selection *selection,
    const char *from, const char *to, struct error *err)
{
	struct view view = VIEW_OF_ALL;
	struct draws draws;

	if (view_set_dates(&view, from, to, err) != 0 &&
	    (view.first > view.last || !is_usable(selection, &view.from) ||
	        !is_usable(selection, &view.to)))
		return append_draws(selection, err);
	draws = find_draws(selection, view.first, view.last);
	if ((view.last != LAST_DAY && draws.last_until == FIRST_DAY) ||
	    (view.first != FIRST_DAY &&
	        draws.first_since >= (view.last != LAST_DAY ? draws.last_until : draws.newest))) {
		error_format(err, ERR_NOT_FOUND,
		    "There are no two draws to compare from \"from\" to \"to\", which is the "
		    "latest "
		    "draw unless given.");
		return append_draws(selection, err);
	}
	*comparison = (struct comparison){FROM_PREVIOUS, TO_NEWEST, view.from, view.to};
	if (from != NULL)
		comparison->start =
		    names_draw(&view.from, draws.first_since) ? FROM_DRAW : FROM_FIRST;
	if (to != NULL) {
		comparison->end =
		    from == NULL || names_draw(&view.to, draws.last_until) ? TO_DRAW : TO_LAST;
		if (from == NULL && view.last != LAST_DAY && draws.last_until < view.to.first)
			comparison->to = on_day(draws.last_until);
	} else if (from == NULL && selection->filter.query == NULL && !draws.unordered &&
	    draws.latest != FIRST_DAY) {
		comparison->end = TO_NEWEST_SINCE;
		comparison->to = on_day(draws.latest);
	}
	return 0;
}

/* The results of one day: a reading, or several samples. */
struct day {
	const struct result *first, *end;
	const struct result *speaker; /* see result_outweighs */
	double least, most;
};

/* Takes the day before `end`, which must not be the history's first result. */
static struct day
day_before(const struct history *history, const struct result *end)
{
	struct day day = {end, end, end - 1, INFINITY, -INFINITY};

	do {
		double value = decimal_value((--day.first)->value);

		day.least = fmin(day.least, value);
		day.most = fmax(day.most, value);
		if (result_outweighs(day.first, day.speaker))
			day.speaker = day.first;
	} while (day.first > history->results && day.first->sample.len > 0 &&
	    day.first[-1].sample.len > 0 && day.first[-1].when.first == day.first->when.first);
	return day;
}

static enum outcome
place_day(const struct day *day, const struct when *end, long first, long last)
{
	const struct when *when = &day->speaker->when;

	if (when_is_within(when, first, last) || span_equal_nocase(when->text, end->text))
		return FOUND;
	return when->is_age && when_may_be_within(when, first, last) ? DATE_UNKNOWN : NOT_MEASURED;
}

static enum outcome
find_later(struct day *day, const struct history *history, const struct comparison *c)
{
	enum outcome outcome = NOT_MEASURED;

	*day = day_before(history, history->results + history->count);
	if (c->end == TO_NEWEST ||
	    (c->end == TO_NEWEST_SINCE &&
	        when_may_be_within(&day->speaker->when, c->to.first, LAST_DAY)))
		return FOUND;
	while (c->end != TO_NEWEST_SINCE &&
	    (outcome = place_day(day, &c->to, c->end == TO_LAST ? FIRST_DAY : c->to.first,
	         c->to.last)) == NOT_MEASURED &&
	    day->first > history->results)
		*day = day_before(history, day->first);
	return outcome;
}

/* Walks back from the later day, and keeps the earliest day that fits. */
static enum outcome
find_earlier(
    struct day *found, struct day day, const struct history *history, const struct comparison *c)
{
	long last = c->start == FROM_FIRST ? LAST_DAY : c->from.last;
	enum outcome best = NOT_MEASURED;

	while (day.first > history->results && (c->start != FROM_PREVIOUS || best != FOUND)) {
		long later = day.first->when.first;
		enum outcome outcome;

		day = day_before(history, day.first);
		/* Samples say nothing of a change on the day of a reading. */
		if (day.first->sample.len > 0 && day.first->when.first == later)
			continue;
		outcome = c->start == FROM_PREVIOUS
		    ? FOUND
		    : place_day(&day, &c->from, c->from.first, last);
		if (outcome == FOUND)
			*found = day;
		if (outcome == FOUND ||
		    (outcome == DATE_UNKNOWN && (best != FOUND || c->start == FROM_DRAW)))
			best = outcome;
	}
	return best;
}

static const char *
crossing_of(const struct result *from, const struct result *to)
{
	if (!status_is_rated(from->position) || !status_is_rated(to->position) ||
	    from->position == to->position)
		return NULL;
	if (to->position == STATUS_NORMAL)
		return "entered";
	return from->position == STATUS_NORMAL ? "left" : "crossed";
}

/* Returns false if the numbers are too large to subtract. */
static bool
measure(struct change *change, const struct result *from, const struct result *to)
{
	const struct range *range = &to->ranges->range;
	int from_places = decimal_places(from->value), to_places = decimal_places(to->value);
	double width = decimal_value(range->high) - decimal_value(range->low);

	*change = (struct change){from, to, .widths = -1, .crossing = crossing_of(from, to)};
	change->amount = decimal_round(decimal_value(to->value) - decimal_value(from->value),
	    from_places > to_places ? from_places : to_places);
	if (range->low.len > 0 && range->high.len > 0 && width > 0 &&
	    isfinite(change->amount / width))
		change->widths = fabs(change->amount) / width;
	return isfinite(change->amount);
}

static enum outcome
compare(struct change *change, const struct history *history, const struct comparison *comparison)
{
	struct day from = {0}, to;
	enum outcome outcome =
	    history->count > 0 ? find_later(&to, history, comparison) : NOT_MEASURED;

	if (outcome == FOUND)
		outcome = find_earlier(&from, to, history, comparison);
	if (outcome == FOUND && !measure(change, from.speaker, to.speaker))
		return NOT_MEASURED;
	return outcome;
}

bool
change_find(
    struct change *change, const struct history *history, const struct comparison *comparison)
{
	return compare(change, history, comparison) == FOUND;
}

/* A step counts only if every sample of the later day is beyond every one of the earlier. */
static int
direction_of(const struct day *earlier, const struct day *later)
{
	return (later->least > earlier->most) - (later->most < earlier->least);
}

bool
change_find_steady(struct change *change, const struct history *history)
{
	struct day last, first;
	size_t steps = 0;
	int direction = 0;

	if (history->count == 0)
		return false;
	first = last = day_before(history, history->results + history->count);
	for (; first.first > history->results; steps++) {
		struct day earlier = day_before(history, first.first);
		int step = direction_of(&earlier, &first);

		if (step == 0 || step == -direction)
			break;
		direction = step;
		first = earlier;
	}
	if (steps < STEADY_MIN_STEPS || !measure(change, first.speaker, last.speaker))
		return false;
	change->steps = steps;
	return true;
}

/* Where the range has no width, the size of a change is its share of the earlier value. */
static double
size_of(const struct change *change)
{
	double before = decimal_value(change->from->value);

	if (change->widths >= 0 || change->amount == 0)
		return fmax(change->widths, 0);
	return before != 0 ? fabs(change->amount / before) : INFINITY;
}

void
selection_order_by_change(struct selection *selection, const struct comparison *comparison)
{
	for (size_t i = 0; i < selection->count; i++) {
		struct selected *item = &selection->items[i];
		struct change change;
		enum outcome outcome = compare(&change, &item->history, comparison);

		selection->unsure += outcome == DATE_UNKNOWN;
		if (outcome != FOUND) {
			item->omission = OMITTED_UNCOMPARED;
			continue;
		}
		item->history.is_current = change.to >= history_newest_day(&item->history);
		item->tier = change.widths >= 0 ? TIER_MEASURED : TIER_NO_WIDTH;
		if (change.amount == 0)
			item->tier = TIER_UNCHANGED;
		item->score = size_of(&change);
	}
	selection_sort(selection);
}

void
selection_order_by_steady_trend(struct selection *selection)
{
	for (size_t i = 0; i < selection->count; i++) {
		struct selected *item = &selection->items[i];
		struct change change;

		if (!change_find_steady(&change, &item->history)) {
			item->omission = OMITTED_UNCOMPARED;
			continue;
		}
		item->tier = change.steps < INT_MAX ? (int)change.steps : INT_MAX;
		item->score = size_of(&change);
	}
	selection_sort(selection);
}
