/* The newest app's lines: "~3 weeks ago: 47 µg/l (latest ranges: r[app]=13 – 150 (in))". */
#include <string.h>

#include "getbased/base/mem.h"
#include "grammar.h"
#include "sources/getbased/record/decimal.h"

#define LATEST_RANGES " (latest ranges: "
#define BASELINE " [Personal baseline: "
#define BASELINE_END " baseline]"

enum role {
	ROLE_REFERENCE,
	ROLE_TARGET,
	ROLE_OPTIMAL,
	ROLE_COUNT,
};

/* The dates that a line's ending gives away. */
struct hints {
	struct when last, before_last, first_prior;
	size_t priors; /* how many places before the last the first prior stands */
};

static const char *const role_marks[ROLE_COUNT] = {"r[", "t[", "o["};

/* A mark comes before any other that begins it. */
static const struct source {
	const char *mark;
	const char *labels[ROLE_COUNT];
} sources[] = {
    {"app-context", {"reference", "target", "optimal"}},
    {"app", {"reference", "target", "optimal"}},
    {"lab", {"lab reference", "lab target", "lab optimal"}},
    {"custom", {"custom reference", "custom target", "custom optimal"}},
    {"phase", {"reference", "target", "optimal"}},
    {"supplied", {"supplied reference", "supplied target", "supplied optimal"}},
    {"withheld", {"withheld reference", "withheld target", "withheld optimal"}},
};

static const char *const positions[] = {
    [STATUS_NORMAL] = " (in)",
    [STATUS_HIGH] = " (above)",
    [STATUS_LOW] = " (below)",
    [STATUS_UNRATED] = " (unrated)",
};

/* In a unit, these would be a rating in a form that we do not know. */
static const char *const rating_words[] = {"high", "low", "above", "below", "normal", "abnormal",
    "critical", "range", "ref", "reference", "optimal", "flag", "flagged", "out", "elevated"};
static const char *const rating_marks[] = {
    "=", "!", "⚠", "↑", "↓", "–", "≤", "≥", "<", ">", ";", "(H)", "(L)", "[H]", "[L]"};

static bool
take_bounds(struct span *rest, struct range *range)
{
	if (span_skip(rest, "≤"))
		return decimal_take(rest, &range->high);
	if (span_skip(rest, "≥"))
		return decimal_take(rest, &range->low);
	return decimal_take(rest, &range->low) && span_skip(rest, " – ") &&
	    decimal_take(rest, &range->high);
}

/* A range with no bounds decides nothing, which STATUS_NOT_GIVEN stands for. */
static bool
take_range(struct span *rest, enum role role, struct range *range, enum marker_status *status)
{
	const struct source *source = sources;
	struct span start = *rest;
	bool unset;

	while (!span_skip(rest, source->mark))
		if (++source == sources + COUNT_OF(sources))
			return false;
	*range = (struct range){.label = span_of(source->labels[role]),
	    .rounded = true,
	    .by_phase = strcmp(source->mark, "phase") == 0};
	if (span_skip(rest, ":")) {
		range->detail = span_head(*rest, span_find(*rest, SPAN("]")));
		*rest = span_from(*rest, range->detail.len);
	}
	if (!span_skip(rest, "]="))
		return false;
	unset = span_skip(rest, "Not set");
	if (!unset && !take_bounds(rest, range) && !span_skip(rest, "withheld"))
		return false;
	range->written = span_head(start, start.len - rest->len);
	if (unset)
		return span_skip(rest, positions[STATUS_UNRATED]);
	for (*status = STATUS_NORMAL; *status <= STATUS_UNRATED; ++*status)
		if (span_skip(rest, positions[*status]))
			return true;
	return false;
}

/* The reference or target decides if it has a bound, and otherwise the optimal range. */
static bool
take_ranges(struct span *rest, struct rating *rating)
{
	enum marker_status statuses[2] = {0};
	struct range ranges[2] = {0};
	size_t deciding;

	do {
		enum role role = ROLE_REFERENCE;
		size_t place;

		while (!span_skip(rest, role_marks[role]))
			if (++role == ROLE_COUNT)
				return false;
		place = role == ROLE_OPTIMAL;
		if (ranges[place].label.len > 0 ||
		    !take_range(rest, role, &ranges[place], &statuses[place]))
			return false;
	} while (span_skip(rest, "; "));
	deciding = ranges[0].label.len == 0 ||
	    (statuses[0] == STATUS_NOT_GIVEN && statuses[1] != STATUS_NOT_GIVEN);
	for (size_t i = 0; i < 2; i++)
		statuses[i] = statuses[i] == STATUS_NOT_GIVEN ? STATUS_UNRATED : statuses[i];
	*rating = (struct rating){
	    statuses[deciding], ranges[deciding], ranges[1 - deciding], statuses[1 - deciding]};
	return true;
}

bool
relative_take_reading(struct span *rest, struct reading *one)
{
	struct span start = *rest;
	long age;

	if (!when_take_age(rest, &age))
		return false;
	one->when = when_unknown(span_head(start, start.len - rest->len));
	one->when.is_age = true;
	if (!span_skip(rest, ": ") || !decimal_take(rest, &one->value))
		return false;
	if (!span_skip(rest, " [ranges: "))
		return true;
	one->rating.status = STATUS_UNRATED;
	return span_skip(rest, "]") || (take_ranges(rest, &one->rating) && span_skip(rest, "]"));
}

/* "5 mmol/l; n=3 prior draws DATE to DATE; compared=DATE; Latest 6% above". */
static void
read_baseline(struct span inside, struct hints *hints)
{
	struct span rest = span_from(inside, span_find(inside, SPAN("; n="))), count;
	struct hints found;
	long long priors;

	if (span_skip(&rest, "; n=") && span_next(&rest, ' ', &count) &&
	    span_to_integer(count, &priors) && priors > 0 && priors < INT_MAX &&
	    span_skip(&rest, "prior draws ") && when_take_date(&rest, &found.first_prior) &&
	    span_skip(&rest, " to ") && when_take_date(&rest, &found.before_last) &&
	    span_skip(&rest, "; compared=") && when_take_date(&rest, &found.last)) {
		found.priors = (size_t)priors;
		*hints = found;
	}
}

/* Reads the baseline and the trend, and gives what is left. */
static struct span
read_ending(struct span ending, struct hints *hints)
{
	struct when none = when_unknown(SPAN(""));
	size_t end;

	*hints = (struct hints){none, none, none, 0};
	if (span_starts(ending, BASELINE) &&
	    (end = span_find(ending, SPAN(BASELINE_END))) != SPAN_NOT_FOUND) {
		read_baseline(span_head(ending, end), hints);
		ending = span_from(ending, end + strlen(BASELINE_END));
	}
	return without_trend(span_trim(ending), &hints->before_last);
}

static bool
may_be_a_rating(struct span unit)
{
	for (size_t i = 0; i < COUNT_OF(rating_marks); i++)
		if (span_find(unit, span_of(rating_marks[i])) != SPAN_NOT_FOUND)
			return true;
	if (span_ends(unit, " H") || span_ends(unit, " L"))
		return true;
	while (unit.len > 0) {
		size_t len = 0;

		while (len < unit.len && is_alpha(unit.data[len]))
			len++;
		for (size_t i = 0; i < COUNT_OF(rating_words); i++)
			if (span_equal_nocase(span_head(unit, len), span_of(rating_words[i])))
				return true;
		unit = span_from(unit, len + 1);
	}
	return false;
}

bool
relative_parse_tail(struct marker *marker, struct span tail)
{
	size_t ranges = span_find(tail, SPAN(LATEST_RANGES));
	struct span unit = ranges != SPAN_NOT_FOUND
	    ? span_head(tail, ranges)
	    : before_trend(span_head(tail, span_find(tail, SPAN(BASELINE))));
	struct hints unused;

	tail = span_from(tail, unit.len);
	if (span_skip(&tail, LATEST_RANGES) &&
	    !(take_ranges(&tail, &marker->rating) && span_skip(&tail, ")")))
		return false;
	marker->unit = span_trim(unit);
	marker->hints = tail;
	marker->remark = read_ending(tail, &unused);
	if (marker->rating.status != STATUS_NOT_GIVEN)
		return true;
	/* "Unrated" would hide a flag if the line had ranges in another form. */
	marker->rating.status = STATUS_UNRATED;
	return marker->remark.len == 0 && !may_be_a_rating(marker->unit);
}

/* While dates are looked up, first and last are places in the header's draws. */
static void
find_candidates(struct when *when, const struct header *header, size_t latest)
{
	struct span text = when->text;
	size_t end;
	long age;

	if (!when_take_age(&text, &age) || age == AGE_NOT_RECORDED)
		return;
	end = draws_older(header, age - 1);
	when->first = (long)draws_older(header, age);
	when->last = (long)(end <= latest ? end : latest + 1) - 1;
}

static void
pin(struct reading *readings, size_t count, size_t from_end, const struct when *date,
    const struct header *header)
{
	struct when *when;
	long first, last;

	if (from_end >= count || !when_is_day(date))
		return;
	when = &readings[count - 1 - from_end].when;
	first = (long)draws_before(header, date->first);
	last = (long)draws_before(header, date->first + 1) - 1;
	when->first = first > when->first ? first : when->first;
	when->last = last < when->last ? last : when->last;
}

/* Readings are in order, at most one to a draw. One that no draw fits constrains no other. */
static void
narrow_by_order(struct reading *readings, size_t count)
{
	long floor = 0, ceiling = LAST_DAY - 1;

	for (size_t i = 0; i < count; i++)
		if (readings[i].when.first > readings[i].when.last)
			readings[i].when.first = LAST_DAY;
	for (size_t i = 0; i < count; i++) {
		struct when *early = &readings[i].when;
		struct when *late = &readings[count - 1 - i].when;

		if (early->first != LAST_DAY) {
			early->first = early->first > floor ? early->first : floor;
			floor = early->first + 1;
		}
		if (late->first != LAST_DAY) {
			late->last = late->last < ceiling ? late->last : ceiling;
			ceiling = late->last - 1;
		}
	}
}

static void
settle(struct when *when, const struct header *header)
{
	if (when->first > when->last) {
		when->first = LAST_DAY;
		when->last = FIRST_DAY;
		return;
	}
	if (when_is_day(when)) {
		when->text = header->draws[when->first].date;
		when->is_age = false;
	}
	when->first = header->draws[when->first].day;
	when->last = header->draws[when->last].day;
}

void
relative_look_up_dates(
    struct reading *readings, const struct marker *marker, const struct header *header)
{
	const struct when *updated = marker->block != NULL ? &marker->block->updated : NULL;
	size_t count = marker->count, latest;
	struct hints hints;

	if (!header->has_ages || updated == NULL || !when_is_day(updated))
		return;
	latest = draws_before(header, updated->first);
	/* A category that was measured on a day of its own has one reading a marker. */
	if (latest == header->draw_count || header->draws[latest].day != updated->first) {
		if (count == 1 && !span_is(readings->when.text, "date not recorded"))
			readings->when = *updated;
		return;
	}
	for (size_t i = 0; i < count; i++)
		find_candidates(&readings[i].when, header, latest);
	read_ending(marker->hints, &hints);
	pin(readings, count, 0, &hints.last, header);
	pin(readings, count, 1, &hints.before_last, header);
	pin(readings, count, hints.priors, &hints.first_prior, header);
	narrow_by_order(readings, count);
	for (size_t i = 0; i < count; i++)
		settle(&readings[i].when, header);
}
