#include "change.h"

#include <math.h>

#include "sources/getbased/record/decimal.h"

#define MAX_DRAWS_NAMED 20
#define SHOWN_WHOLE_FROM 100 /* the app shows such a bound with no decimals */

/* The order of the answer, last first. */
enum tier {
	TIER_UNREAD,
	TIER_UNCHANGED,
	TIER_NO_WIDTH,
	TIER_MEASURED,
};

enum comparison {
	COMPARISON_NOT_MEASURED, /* at the period's end */
	COMPARISON_NO_EARLIER,
	COMPARISON_UNSURE,
	COMPARISON_MADE,
};

/* What one pass over all dates finds. */
struct draws {
	long first_since, last_until; /* the draws nearest inside the days that were asked for */
	long latest;                  /* that has a measurement before it */
	bool unordered;               /* an older app's dates, such as "Jan 15" */
};

static const struct measurements *
load_all(struct selection *selection, const struct marker *marker)
{
	struct view all = {.first = FIRST_DAY, .last = LAST_DAY, .units = selection->view.units};

	history_load(&selection->history, selection->record, marker, &all);
	return &selection->history.kept;
}

static void
note_day(struct draws *draws, const struct view *view, long day)
{
	if (day >= view->first && day < draws->first_since)
		draws->first_since = day;
	if (day <= view->last && day > draws->last_until)
		draws->last_until = day;
}

static struct draws
find_draws(struct selection *selection)
{
	struct draws draws = {LAST_DAY, FIRST_DAY, FIRST_DAY, false};

	for (size_t i = 0; i < selection->lines.count; i++) {
		const struct measurements *list =
		    load_all(selection, selection->lines.items[i].marker);

		for (size_t at = 0; at < list->count; at++) {
			const struct when *when = &list->items[at].when;

			draws.unordered |= !when->is_age && !when_is_day(when) && list->count > 1;
			if (when->first > when->last)
				continue;
			note_day(&draws, &selection->view, when->first);
			note_day(&draws, &selection->view, when->last);
			if (at > 0 && when->last > draws.latest)
				draws.latest = when->last;
		}
	}
	return draws;
}

/* Ends the error with the dates of the latest draws. */
static int
list_draws(struct selection *selection, struct error *err)
{
	size_t count = 0;
	long day;

	for (selection->view.last = LAST_DAY;
	     count < MAX_DRAWS_NAMED && (day = find_draws(selection).last_until) != FIRST_DAY;
	     selection->view.last = day - 1)
		error_append(err, "%s%s",
		    count++ > 0 ? ", " : " Call again with dates of draws: ", iso_date(day).text);
	error_append(err, "%s%s.", count == 0 ? " There are no dated lab results" : "",
	    count == MAX_DRAWS_NAMED ? " (the latest)" : "");
	return -1;
}

static struct when
on_day(long day)
{
	return (struct when){SPAN("a draw"), day, day, false};
}

/* An older app's "Jan 15" cannot be parsed, but it can be asked for as it is written. */
static bool
is_written(struct selection *selection, const struct when *end)
{
	if (end->text.len == 0 || end->first <= end->last)
		return true;
	for (size_t i = 0; i < selection->lines.count; i++) {
		const struct measurements *list =
		    load_all(selection, selection->lines.items[i].marker);

		for (size_t at = 0; at < list->count; at++)
			if (!list->items[at].when.is_age &&
			    span_equal_nocase(list->items[at].when.text, end->text))
				return true;
	}
	return false;
}

/* An end that has no draw in its own days moves inwards, to the nearest one. */
static int
move_to_draws(struct period *period, struct selection *selection, bool by_marker, struct error *err)
{
	const struct view *view = &selection->view;
	struct draws draws = find_draws(selection);
	bool has_from = view->first != FIRST_DAY, has_to = view->last != LAST_DAY;

	if ((has_to && draws.last_until == FIRST_DAY) ||
	    (has_from && draws.first_since >= (has_to ? draws.last_until : draws.latest)))
		return fail(err, ERR_NOT_FOUND,
		    "There are no two draws to compare from \"from\" to \"to\", which is the "
		    "latest draw unless given.");
	if (has_from && draws.first_since > view->from.last)
		period->from = on_day(draws.first_since);
	if (has_to && draws.last_until < view->to.first)
		period->to = on_day(draws.last_until);
	if (period->to_is_ours && !by_marker && !draws.unordered && draws.latest != FIRST_DAY)
		period->to = on_day(draws.latest);
	return 0;
}

int
period_choose(struct period *period, struct selection *selection, struct call *call)
{
	struct view *view = &selection->view;
	int r = view_read(view, call);

	*period = (struct period){view->from, view->to, .to_is_ours = view->to.text.len == 0};
	if (r != 0 && view->first <= view->last && is_written(selection, &view->from) &&
	    is_written(selection, &view->to))
		r = 0;
	if (r != 0 ||
	    move_to_draws(period, selection, call_string(call, "query") != NULL, &call->error) != 0)
		return list_draws(selection, &call->error);
	view->first = FIRST_DAY;
	view->last = LAST_DAY;
	return 0;
}

static bool
is_rated(enum marker_status status)
{
	return status == STATUS_NORMAL || status_is_flagged(status);
}

/* Whether the bound's rounding could put the value on either side of it. */
static bool
is_too_near(double value, struct span bound, const struct range *range)
{
	double shown = decimal_value(bound), slack = 0.5;

	if (!range->rounded || bound.len == 0 ||
	    (decimal_places(bound) == 0 && fabs(shown) < SHOWN_WHOLE_FROM))
		return false;
	for (int i = decimal_places(bound); i > 0; i--)
		slack /= 10;
	return fabs(value - shown) <= slack;
}

static enum marker_status
place_in(const struct range *range, struct span number)
{
	double value = decimal_value(number);

	if ((range->low.len == 0 && range->high.len == 0) ||
	    is_too_near(value, range->low, range) || is_too_near(value, range->high, range))
		return STATUS_NOT_GIVEN;
	if (range->low.len > 0 && value < decimal_value(range->low))
		return STATUS_LOW;
	return range->high.len > 0 && value > decimal_value(range->high) ? STATUS_HIGH
	                                                                 : STATUS_NORMAL;
}

/*
 * The app rates only the latest measurement, unless one has its own range. The marker's range
 * places an earlier one only if it does not contradict the app's rating of the latest.
 */
static enum marker_status
place_of(
    const struct measurement *one, const struct marker *marker, const struct measurement *latest)
{
	enum marker_status explained = place_in(&marker->rating.range, latest->value);

	if (one->rating.status != STATUS_NOT_GIVEN)
		return one->rating.status;
	if (one == latest)
		return marker->rating.status;
	if (latest->rating.status != STATUS_NOT_GIVEN ||
	    (explained != marker->rating.status && explained != STATUS_NOT_GIVEN))
		return STATUS_NOT_GIVEN;
	return place_in(&marker->rating.range, one->value);
}

static const char *
crossing_of(enum marker_status before, enum marker_status after)
{
	if (!is_rated(before) || !is_rated(after) || before == after)
		return NULL;
	if (after == STATUS_NORMAL)
		return "entered";
	return before == STATUS_NORMAL ? "left" : "crossed";
}

static void
measure(struct change *change)
{
	const struct range *range = &change->rating.range;
	struct span from = change->from.value, to = change->to.value;
	int places = decimal_places(decimal_places(from) > decimal_places(to) ? from : to);
	double width = decimal_value(range->high) - decimal_value(range->low);

	change->amount = decimal_round(decimal_value(to) - decimal_value(from), places);
	change->widths = -1;
	if (range->low.len > 0 && range->high.len > 0 && width > 0 &&
	    isfinite(change->amount / width))
		change->widths = fabs(change->amount) / width;
}

static bool
is_at(const struct when *when, const struct when *end)
{
	return when_is_within(when, end->first, end->last) ||
	    span_equal_nocase(when->text, end->text);
}

static bool
may_be_at(const struct when *when, const struct when *end)
{
	return when->is_age && when_may_be_within(when, end->first, end->last);
}

/* The last measurement at the period's end, and the first at its start. */
static enum comparison
find_ends(const struct measurement **from, const struct measurement **to,
    const struct measurements *list, const struct period *period)
{
	const struct measurement *end = list->items + list->count;

	for (*to = end; *to > list->items;) {
		const struct when *when = &(--*to)->when;

		if (period->to.text.len == 0 || is_at(when, &period->to) ||
		    (period->to_is_ours && may_be_at(when, &period->to)))
			break;
		if (may_be_at(when, &period->to))
			return COMPARISON_UNSURE;
		if (*to == list->items)
			return COMPARISON_NOT_MEASURED;
	}
	for (*from = list->items; *from < *to; ++*from) {
		if (period->from.text.len == 0 ? *from + 1 == *to
		                               : is_at(&(*from)->when, &period->from))
			return COMPARISON_MADE;
		if (period->from.text.len > 0 && may_be_at(&(*from)->when, &period->from))
			return COMPARISON_UNSURE;
	}
	return COMPARISON_NO_EARLIER;
}

static enum comparison
compare(struct change *change, struct selection *selection, const struct marker *marker,
    const struct period *period)
{
	const struct measurements *list = load_all(selection, marker);
	const struct measurement *from, *to, *latest;
	enum comparison comparison;

	if (list->count == 0)
		return COMPARISON_NOT_MEASURED;
	if ((comparison = find_ends(&from, &to, list, period)) != COMPARISON_MADE)
		return comparison;
	latest = &list->items[list->count - 1];
	*change = (struct change){*from, *to, rating_of_earlier(to, marker),
	    .crossing = crossing_of(place_of(from, marker, latest), place_of(to, marker, latest))};
	if (to == latest) {
		change->rating = marker->rating;
		change->to.rating.status = marker->rating.status;
	} else if (to->rating.status != STATUS_NOT_GIVEN) {
		change->from.rating = rating_of_earlier(from, marker);
	}
	measure(change);
	return COMPARISON_MADE;
}

bool
change_find(struct change *change, struct selection *selection, const struct marker *marker,
    const struct period *period)
{
	return compare(change, selection, marker, period) == COMPARISON_MADE &&
	    isfinite(change->amount);
}

static void
rank(struct ranked_line *item, const struct change *change)
{
	double before = decimal_value(change->from.value);

	if (change->amount == 0) {
		item->tier = TIER_UNCHANGED;
	} else if (change->widths >= 0) {
		item->tier = TIER_MEASURED;
		item->score = change->widths;
	} else {
		item->tier = TIER_NO_WIDTH;
		item->score = before != 0 ? fabs(change->amount / before) : INFINITY;
	}
}

void
changes_rank(struct selection *selection, struct period *period)
{
	struct ranking *lines = &selection->lines;
	size_t kept = 0;

	selection->total = 0;
	for (size_t i = 0; i < lines->count; i++) {
		struct ranked_line item = lines->items[i];
		enum comparison comparison = COMPARISON_MADE;
		struct change change = {.amount = NAN};

		if (item.marker->understood)
			comparison = compare(&change, selection, item.marker, period);
		period->uncompared += comparison == COMPARISON_NO_EARLIER;
		period->unsure += comparison == COMPARISON_UNSURE;
		if (comparison != COMPARISON_MADE)
			continue;
		item.tier = TIER_UNREAD;
		item.score = 0;
		if (isfinite(change.amount)) {
			rank(&item, &change);
			selection->total++;
		}
		lines->items[kept++] = item;
	}
	lines->count = kept;
	ranking_sort(lines);
}
