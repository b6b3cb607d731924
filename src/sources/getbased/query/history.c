/* Puts a marker's readings and samples in one order, and compares each with its range. */
#include "history.h"

#include <math.h>
#include <stdio.h>

#include "getbased/base/mem.h"
#include "sources/getbased/record/decimal.h"
#include "topics.h"

#define SHOWN_WHOLE_FROM 100 /* the app shows such a bound with no decimals */
#define EDGE_SHARE 0.1       /* of a range's width */
#define BINARY_NOISE 1.000000001

static const struct rating no_ranges;

static int
parse_end(struct when *when, const char *text, const char *name, struct error *err)
{
	*when = when_unknown(span_of(text));
	if (when->text.len == 0 ||
	    (when_parse_loosely(when->text, when) && when->first <= when->last))
		return 0;
	*when = when_unknown(span_of(text));
	return fail(err, ERR_ARGUMENT,
	    "\"%s\" must be a year, a month or a day, such as 2026, 2026-03 or 2026-03-16.", name);
}

int
view_set_dates(struct view *view, const char *from, const char *to, struct error *err)
{
	bool bad_from = parse_end(&view->from, from, "from", err) != 0;
	bool bad_to = parse_end(&view->to, to, "to", err) != 0;

	view->first = !bad_from && view->from.text.len > 0 ? view->from.first : FIRST_DAY;
	view->last = !bad_to && view->to.text.len > 0 ? view->to.last : LAST_DAY;
	if (bad_from || bad_to)
		return -1;
	if (view->first > view->last)
		return fail(err, ERR_ARGUMENT, "\"from\" must not be later than \"to\".");
	return 0;
}

bool
view_has_dates(const struct view *view)
{
	return view->first != FIRST_DAY || view->last != LAST_DAY;
}

/* A range as numbers, so that it is converted once for all of a marker's results. */
struct bounds {
	double low, high;             /* infinite where there is none */
	double low_doubt, high_doubt; /* how far the true bound may be from the one shown, or -1 */
};

static double
doubt_of(struct span bound, bool rounded)
{
	double doubt = 0.5;

	if (!rounded || bound.len == 0 ||
	    (decimal_places(bound) == 0 && fabs(decimal_value(bound)) < SHOWN_WHOLE_FROM))
		return -1;
	for (int i = decimal_places(bound); i > 0; i--)
		doubt /= 10;
	return doubt * BINARY_NOISE;
}

static struct bounds
bounds_of(const struct range *range)
{
	return (struct bounds){range->low.len > 0 ? decimal_value(range->low) : -INFINITY,
	    range->high.len > 0 ? decimal_value(range->high) : INFINITY,
	    doubt_of(range->low, range->rounded), doubt_of(range->high, range->rounded)};
}

static enum marker_status
compare_with(const struct bounds *bounds, struct span number)
{
	double value = decimal_value(number);

	if (isinf(bounds->low) && isinf(bounds->high))
		return STATUS_UNRATED;
	if (fabs(value - bounds->low) <= bounds->low_doubt ||
	    fabs(value - bounds->high) <= bounds->high_doubt)
		return STATUS_NOT_GIVEN;
	if (value < bounds->low)
		return STATUS_LOW;
	return value > bounds->high ? STATUS_HIGH : STATUS_NORMAL;
}

/* The oldest app says "normal" of a marker that has no range at all. */
static enum marker_status
position_by_app(const struct rating *rating)
{
	if (rating->status == STATUS_NORMAL && rating->range.label.len == 0)
		return STATUS_UNRATED;
	return status_is_rated(rating->status) ? rating->status : STATUS_UNRATED;
}

/* What is needed to place the results that the app did not rate. */
struct placer {
	const struct marker *marker;
	const struct reading *last; /* or NULL */
	struct bounds bounds;
	bool trusted; /* the range explains the app's rating of the last reading */
};

static struct placer
placer_of(const struct marker *marker, const struct reading *readings)
{
	struct placer placer = {marker, NULL, bounds_of(&marker->rating.range), true};
	enum marker_status ours;

	if (marker->count == 0)
		return placer;
	placer.last = &readings[marker->count - 1];
	ours = compare_with(&placer.bounds, placer.last->value);
	placer.trusted = !status_is_rated(ours) || ours == marker->rating.status;
	return placer;
}

static struct result
result_of_reading(const struct placer *placer, const struct reading *reading)
{
	bool own = reading->rating.status != STATUS_NOT_GIVEN;
	struct result result = {reading->when, reading->value, .has_own_ranges = own,
	    .ranges = own && reading != placer->last ? &reading->rating : &placer->marker->rating};

	if (own || reading == placer->last) {
		result.status = result.ranges->status;
		result.position = position_by_app(result.ranges);
	} else if (placer->trusted && placer->last->rating.status == STATUS_NOT_GIVEN) {
		result.position = span_equal(reading->value, placer->last->value)
		    ? position_by_app(result.ranges)
		    : compare_with(&placer->bounds, reading->value);
	}
	return result;
}

static struct result
result_of_sample(const struct placer *placer, const struct sample *sample)
{
	struct result result = {
	    sample->when, sample->value, sample->id, STATUS_UNRATED, .ranges = &no_ranges};

	if (placer->marker->rating.range.by_phase)
		return result;
	result.ranges = &placer->marker->rating;
	if (placer->trusted)
		result.position = compare_with(&placer->bounds, sample->value);
	return result;
}

/* Where the order is in doubt, samples that are outside their range count as the newer. */
static bool
samples_follow(
    const struct placer *placer, const struct sample *first, const struct reading *reading)
{
	const struct sample *end = placer->marker->samples + placer->marker->sample_count;
	const struct when *when = &reading->when;
	long day = first->when.first;

	if (when->first <= when->last && (day < when->first || day > when->last))
		return day > when->last;
	if (day == when->last && when->first < when->last)
		return true;
	if (reading != placer->last || status_is_flagged(placer->marker->rating.status))
		return false;
	for (const struct sample *s = first; s < end && s->when.first == day; s++)
		if (status_is_flagged(result_of_sample(placer, s).position))
			return true;
	return false;
}

static void
add_if_in_view(struct history *history, struct result result)
{
	if ((history->is_current = when_is_within(&result.when, history->first, history->last)))
		history->results[history->count++] = result;
	else
		history->unsure += when_may_be_within(&result.when, history->first, history->last);
}

static void
merge_results(struct history *history)
{
	const struct marker *marker = history->marker;
	const struct reading *readings = record_readings(history->record, marker);
	const struct sample *samples = marker->samples;
	struct placer placer = placer_of(marker, readings);
	size_t next = 0;

	for (size_t i = 0; i <= marker->count; i++) {
		while (next < marker->sample_count &&
		    (i == marker->count || !samples_follow(&placer, &samples[next], &readings[i])))
			for (long day = samples[next].when.first;
			     next < marker->sample_count && samples[next].when.first == day; next++)
				add_if_in_view(history, result_of_sample(&placer, &samples[next]));
		if (i < marker->count)
			add_if_in_view(history, result_of_reading(&placer, &readings[i]));
	}
}

const struct result *
history_newest_day(const struct history *history)
{
	const struct result *first = history->newest;

	while (first != NULL && first > history->results && first->sample.len > 0 &&
	    first[-1].sample.len > 0 && first[-1].when.first == first->when.first)
		first--;
	return first;
}

static int
weight_of(const struct result *result)
{
	return status_is_flagged(result->position) ? 2 : result->position != STATUS_NORMAL;
}

bool
result_outweighs(const struct result *one, const struct result *other)
{
	if (weight_of(one) != weight_of(other))
		return weight_of(one) > weight_of(other);
	return one != other && result_distance(one) > result_distance(other);
}

struct history
history_of(const struct record *record, const struct marker *marker, const struct view *view)
{
	struct history history = {record, marker,
	    conversion_find(marker, &record->header, view->units), .first = view->first,
	    .last = view->last};
	const struct result *end;

	if (!marker->parsed)
		return history;
	history.results = mem_calloc(marker->count + marker->sample_count, sizeof(struct result));
	merge_results(&history);
	if (history.count == 0)
		return history;
	end = history.results + history.count;
	history.newest = end - 1;
	for (const struct result *result = history_newest_day(&history); result < end; result++)
		if (result_outweighs(result, history.newest))
			history.newest = result;
	if (view->latest > 0)
		history_keep_latest(&history, view->latest);
	return history;
}

void
history_keep_latest(struct history *history, size_t readings)
{
	size_t start = history->count, kept = 0;

	while (start > 0 && kept < readings)
		kept += history->results[--start].sample.len == 0;
	if (start == 0 || readings == 0)
		return;
	history->results += start;
	history->count -= start;
	if (history->results->when.first <= history->results->when.last)
		history->first = history->results->when.first;
}

size_t
history_count_samples(const struct history *history)
{
	size_t count = 0;

	for (size_t i = 0; history->marker->sample_count > 0 && i < history->count; i++)
		count += history->results[i].sample.len > 0;
	return count;
}

bool
history_has_note(const struct history *history, const struct note *note)
{
	return note->when.text.len == 0 ||
	    when_is_within(&note->when, history->first, history->last);
}

long
history_age(const struct history *history)
{
	const struct header *header = &history->record->header;
	const struct result *newest = history->newest;

	if (newest == NULL || !header->dated || newest->when.first > newest->when.last ||
	    newest->when.last > header->today)
		return -1;
	return header->today - newest->when.last;
}

static unsigned
borderline_of(const struct result *result)
{
	const struct rating *ranges = result->ranges;
	struct bounds bounds = bounds_of(&ranges->range), optimal = bounds_of(&ranges->other);
	double value = decimal_value(result->value);
	double margin = (bounds.high - bounds.low) * EDGE_SHARE * BINARY_NOISE;
	enum marker_status by_optimal = status_is_rated(result->status)
	    ? ranges->by_other
	    : compare_with(&optimal, result->value);
	unsigned reasons = 0;

	if (isfinite(margin) && margin > 0) {
		reasons |=
		    bounds.low != 0 && value - bounds.low <= margin ? BORDERLINE_NEAR_LOW : 0;
		reasons |= bounds.high - value <= margin ? BORDERLINE_NEAR_HIGH : 0;
	}
	reasons |= by_optimal == STATUS_LOW ? BORDERLINE_BELOW_OPTIMAL : 0;
	return reasons | (by_optimal == STATUS_HIGH ? BORDERLINE_ABOVE_OPTIMAL : 0);
}

unsigned
history_borderline(const struct history *history)
{
	unsigned reasons = 0;

	if (history->newest == NULL || history->newest->position != STATUS_NORMAL)
		return 0;
	for (const struct result *result = history_newest_day(history);
	     result < history->results + history->count; result++)
		reasons |= borderline_of(result);
	return reasons;
}

enum marker_status
marker_position(const struct record *record, const struct marker *marker)
{
	struct history history;
	enum marker_status position;

	if (marker->sample_count == 0)
		return marker->parsed ? position_by_app(&marker->rating) : STATUS_NOT_GIVEN;
	history = history_of(record, marker, &VIEW_OF_ALL);
	position = history.newest != NULL ? history.newest->position : STATUS_NOT_GIVEN;
	mem_free(history.results);
	return position;
}

bool
result_is_placed_by_us(const struct result *result)
{
	return status_is_rated(result->position) && result->position != result->status;
}

double
result_distance(const struct result *result)
{
	struct bounds bounds = bounds_of(&result->ranges->range);
	double bound = result->position == STATUS_LOW ? bounds.low : bounds.high;
	double scale = isfinite(bounds.high - bounds.low) ? bounds.high - bounds.low : fabs(bound);
	double value = decimal_value(result->value);
	double distance = scale > 0 ? fabs(value - bound) / scale : 0;

	/* A value cannot fall below 0, so a third of the bound is as far as three times it. */
	if (result->position == STATUS_LOW && value > 0)
		distance = fmax(distance, bound / value - 1);
	return status_is_flagged(result->position) && isfinite(distance) ? distance : 0;
}

struct collection
result_circumstances(const struct history *history, const struct result *result)
{
	const struct collection *known =
	    record_collection(history->record, &result->when, result->sample);
	const struct range *range = &result->ranges->range;
	struct collection shown = {0};
	unsigned depends;

	if (known == NULL)
		return shown;
	/* A range's own label tells it for a marker that the user has renamed. */
	depends = name_depends_on(history->marker->name) | name_depends_on(range->detail);
	if ((depends & DEPENDS_ON_FASTING) != 0)
		shown.fasting = known->fasting;
	if ((depends & DEPENDS_ON_TIME) != 0 || result->sample.len > 0)
		shown.time = known->time;
	if ((depends & DEPENDS_ON_CYCLE) != 0 || range->by_phase) {
		shown.cycle_day = known->cycle_day;
		shown.phase = known->phase;
	}
	return shown;
}

bool
history_has_circumstances(const struct history *history)
{
	for (size_t i = 0; history->record->collection_count > 0 && i < history->count; i++) {
		struct collection taken = result_circumstances(history, &history->results[i]);

		if (taken.time.len + taken.fasting.len + taken.cycle_day.len + taken.phase.len > 0)
			return true;
	}
	return false;
}

const char *
position_name(enum marker_status position)
{
	static const char *const names[STATUS_NO_DATA + 1] = {[STATUS_NORMAL] = "in",
	    [STATUS_HIGH] = "above",
	    [STATUS_LOW] = "below",
	    [STATUS_UNRATED] = "unrated"};

	return names[position];
}

struct age_text
age_text(long days)
{
	struct age_text age;

	if (days < 14)
		(void)snprintf(
		    age.text, sizeof(age.text), "%ld day%s ago", days, days == 1 ? "" : "s");
	else if (days < 60)
		(void)snprintf(
		    age.text, sizeof(age.text), "~%ld weeks ago", lround((double)days / 7));
	else if (days < 730)
		(void)snprintf(
		    age.text, sizeof(age.text), "~%ld months ago", lround((double)days / 30.44));
	else
		(void)snprintf(age.text, sizeof(age.text), "~%ld.%ld years ago",
		    lround((double)days / 36.525) / 10, lround((double)days / 36.525) % 10);
	return age;
}

void
marker_add_name(struct buf *out, const struct marker *marker)
{
	buf_add_span(out, marker->name);
	if (marker->ambiguous)
		buf_printf(out, " [%.*s]", SPAN_ARGS(marker->section));
}
