#include "getbased/sources/getbased/query/change.h"

#include <math.h>

#include "getbased/sources/getbased/record/decimal.h"
#include "getbased/sources/getbased/tools/marker_write.h"

static bool
is_rated(enum marker_status status)
{
	return status == STATUS_NORMAL || status == STATUS_HIGH || status == STATUS_LOW;
}

static enum marker_status
place_in(const struct range *range, struct span number)
{
	double value = decimal_value(number);

	if (range->low.len == 0 && range->high.len == 0)
		return STATUS_NOT_GIVEN;
	if (range->low.len > 0 && value < decimal_value(range->low))
		return STATUS_LOW;
	return range->high.len > 0 && value > decimal_value(range->high) ? STATUS_HIGH
	                                                                 : STATUS_NORMAL;
}

/*
 * The app rates only the latest measurement, unless each has its own range. The marker's range
 * places an earlier one only if it also explains the app's rating of the latest.
 */
static enum marker_status
place_of(
    const struct measurement *one, const struct marker *marker, const struct measurement *latest)
{
	if (one->status != STATUS_NOT_GIVEN)
		return one->status;
	if (latest->status != STATUS_NOT_GIVEN ||
	    place_in(&marker->range, latest->value) != marker->status)
		return STATUS_NOT_GIVEN;
	return place_in(&marker->range, one->value);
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
	struct span from = change->from.value, to = change->to.value;
	int places = decimal_places(decimal_places(from) > decimal_places(to) ? from : to);
	double width = decimal_value(change->range.high) - decimal_value(change->range.low);

	change->amount = decimal_round(decimal_value(to) - decimal_value(from), places);
	change->widths = -1;
	if (change->range.low.len > 0 && change->range.high.len > 0 && width > 0 &&
	    isfinite(change->amount / width))
		change->widths = fabs(change->amount) / width;
}

enum comparison
change_find(struct change *change, const struct marker *marker, const struct block *block,
    const struct period *period)
{
	struct measurement earlier = {0}, latest = {0}, next;

	*change = (struct change){0};
	for (struct span rest = marker->measurements;
	     measurement_next_dated(&rest, block, &next);) {
		if (period->to.len == 0 || span_equal_nocase(next.date, period->to)) {
			change->from = earlier;
			change->to = next;
		}
		if (period->from.len == 0 || span_equal_nocase(next.date, period->from))
			earlier = next;
		latest = next;
	}
	if (change->to.value.len == 0)
		return COMPARISON_NOT_MEASURED;
	if (change->from.value.len == 0)
		return COMPARISON_NO_EARLIER;
	change->range = change->to.status != STATUS_NOT_GIVEN ? change->to.range : marker->range;
	change->crossing = crossing_of(
	    place_of(&change->from, marker, &latest), place_of(&change->to, marker, &latest));
	if (change->to.value.data == latest.value.data)
		change->to.status = marker->status;
	measure(change);
	return COMPARISON_MADE;
}
