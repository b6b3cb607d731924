#include "history.h"

#include <string.h>

static int
read_date(struct when *when, struct call *call, const char *name)
{
	struct span text = span_of(call_string(call, name));

	*when = when_unknown(text);
	if (text.len == 0 || (when_parse_loosely(text, when) && when->first <= when->last))
		return 0;
	*when = when_unknown(text);
	return fail(&call->error, ERR_ARGUMENT,
	    "\"%s\" must be a year, a month or a day, such as 2026, 2026-03 or 2026-03-16.", name);
}

int
view_read(struct view *view, struct call *call)
{
	const char *units = call_string(call, "units");
	int from = read_date(&view->from, call, "from"), to = read_date(&view->to, call, "to");

	view->first = from == 0 && view->from.text.len > 0 ? view->from.first : FIRST_DAY;
	view->last = to == 0 && view->to.text.len > 0 ? view->to.last : LAST_DAY;
	view->latest = (size_t)call_integer(call, "latest", 0);
	view->units = UNITS_UNKNOWN;
	if (units != NULL)
		view->units = strcmp(units, "us") == 0 ? UNITS_US : UNITS_SI;
	if (from != 0 || to != 0)
		return -1;
	if (view->first > view->last)
		return fail(&call->error, ERR_ARGUMENT, "\"from\" must not be later than \"to\".");
	return 0;
}

bool
view_has_dates(const struct view *view)
{
	return view->first != FIRST_DAY || view->last != LAST_DAY;
}

/* The marker's ranges hold for earlier measurements too, but not where the latest stands in them.
 */
struct rating
rating_of_earlier(const struct measurement *one, const struct marker *marker)
{
	if (one->rating.status != STATUS_NOT_GIVEN)
		return one->rating;
	return (struct rating){.range = marker->rating.range, .other = marker->rating.other};
}

/* Under a last measurement with ranges of its own, the others would seem to have those too. */
static void
spell_out_ranges(struct measurements *list, size_t count, const struct marker *marker)
{
	for (struct measurement *one = list->items; one < list->items + count; one++) {
		one->rating = rating_of_earlier(one, marker);
		if (one->rating.status == STATUS_NOT_GIVEN && one->rating.range.label.len == 0)
			one->rating.status = STATUS_UNRATED;
	}
}

void
history_load(struct history *history, const struct record *record, const struct marker *marker,
    const struct view *view)
{
	struct measurements *kept = &history->kept;
	bool has_latest = true;
	size_t count = 0;

	*history = (struct history){marker, conversion_find(marker, &record->header, view->units),
	    *kept, marker->rating, view->first, view->last, 0};
	marker_measurements(kept, marker, &record->header);
	for (size_t i = 0; i < kept->count; i++) {
		const struct when *when = &kept->items[i].when;

		if ((has_latest = history_holds(history, when)))
			kept->items[count++] = kept->items[i];
		else
			history->unsure += when_may_be_within(when, view->first, view->last);
	}
	if (!has_latest && count > 0)
		history->rating = rating_of_earlier(&kept->items[count - 1], marker);
	else if (!has_latest)
		history->rating = (struct rating){.status = STATUS_UNRATED};
	if (!has_latest && history->rating.status != STATUS_NOT_GIVEN && count > 0)
		spell_out_ranges(kept, count, marker);
	if (view->latest > 0 && count > view->latest) {
		memmove(kept->items, &kept->items[count - view->latest],
		    view->latest * sizeof(*kept->items));
		count = view->latest;
		if (kept->items->when.first <= kept->items->when.last)
			history->first = kept->items->when.first;
	}
	kept->count = count;
}

bool
history_holds(const struct history *history, const struct when *when)
{
	return when_is_within(when, history->first, history->last);
}

bool
history_has_note(const struct history *history, const struct note *note)
{
	return note->when.text.len == 0 || history_holds(history, &note->when);
}

bool
history_is_empty(const struct history *history)
{
	for (size_t i = 0; i < history->marker->sample_count; i++)
		if (history_holds(history, &history->marker->samples[i].when))
			return false;
	return history->kept.count == 0;
}
