#include "marker.h"

#include <string.h>

#include "decimal.h"
#include "getbased/base/mem.h"
#include "grammar.h"

#define TREND_END " readings)"
#define UNIT_MAX_BYTES 64
#define NAME_PIECE_MAX_BYTES 8

static const char *const status_names[] = {
    [STATUS_NOT_GIVEN] = "",
    [STATUS_NORMAL] = "normal",
    [STATUS_HIGH] = "high",
    [STATUS_LOW] = "low",
    [STATUS_UNRATED] = "unrated",
    [STATUS_NO_DATA] = "no data",
};

static const char *const trend_marks[] = {"— ", "↑ ", "↓ ", "→ "};

const char *
marker_status_name(enum marker_status status)
{
	return status_names[status];
}

bool
status_is_flagged(enum marker_status status)
{
	return status == STATUS_HIGH || status == STATUS_LOW;
}

bool
status_read(struct span word, enum marker_status *status)
{
	for (size_t i = STATUS_NORMAL; i < COUNT_OF(status_names); i++) {
		if (span_is(word, status_names[i])) {
			*status = (enum marker_status)i;
			return true;
		}
	}
	return false;
}

static bool
is_trend(struct span text)
{
	for (size_t i = 0; i < COUNT_OF(trend_marks); i++)
		if (span_starts(text, trend_marks[i]))
			return true;
	return false;
}

struct span
before_trend(struct span text)
{
	for (size_t at = 0; at < text.len; at++)
		if (text.data[at] == ' ' && is_trend(span_from(text, at + 1)))
			return span_head(text, at);
	return text;
}

/* A trend only repeats the measurements. Other words, in its place or after it, may matter. */
struct span
without_trend(struct span text, struct when *date)
{
	struct span rest = span_from(text, span_find(text, SPAN(" "))), number;
	size_t end;

	if (!is_trend(text))
		return text;
	if (span_skip(&rest, " vs ") && decimal_take(&rest, &number) && span_skip(&rest, " on ") &&
	    when_take_date(&rest, date))
		return span_trim(rest);
	end = span_find(text, SPAN(TREND_END));
	return end != SPAN_NOT_FOUND ? span_trim(span_from(text, end + strlen(TREND_END))) : text;
}

/* The "4" of "C20: 4: 9.1 %" or the "pH" of "Gut: pH: 6", which no one takes for a date. */
static size_t
name_piece_length(struct span rest)
{
	struct span piece = span_head(rest, span_find(rest, SPAN(": ")));
	size_t digits = 0;

	if (piece.len == rest.len || !span_is_word(piece, " -", NAME_PIECE_MAX_BYTES))
		return 0;
	for (size_t i = 0; i < piece.len; i++)
		digits += is_digit(piece.data[i]);
	return digits <= 2 ? piece.len + 2 : 0;
}

/* A name may hold ": ", so it ends at the first that a date or an age and a number follow. */
static size_t
find_name_end(struct span line, bool *aged)
{
	size_t first = span_find(line, SPAN(": ")), timed = SPAN_NOT_FOUND, step;
	struct when when;
	long age;

	for (size_t at = 0;
	     (step = span_find(span_from(line, at), SPAN(": "))) != SPAN_NOT_FOUND;) {
		struct span rest = span_from(line, at += step + 2);

		*aged = when_take_age(&rest, &age);
		if ((!*aged && !when_take_date(&rest, &when)) || !span_skip(&rest, ": "))
			continue;
		if (span_number_length(rest) > 0)
			return at - 2;
		timed = timed == SPAN_NOT_FOUND ? at - 2 : timed;
	}
	*aged = false;
	if (timed != SPAN_NOT_FOUND || first == SPAN_NOT_FOUND)
		return timed;
	return first + name_piece_length(span_from(line, first + 2));
}

static bool
take_measurement(struct span *rest, bool aged, struct measurement *one)
{
	one->rating = (struct rating){0};
	return aged ? aged_take_measurement(rest, one) : dated_take_measurement(rest, one);
}

static bool
may_follow(const struct when *earlier, const struct when *later)
{
	return earlier->text.len > 0 && later->text.len > 0 &&
	    (!when_is_day(earlier) || !when_is_day(later) || earlier->first <= later->first);
}

static bool
take_list(struct span *rest, struct marker *marker)
{
	struct span all = *rest;
	struct measurement one;
	struct when earlier = {0};

	do {
		if (!take_measurement(rest, marker->aged, &one) ||
		    (marker->count++ > 0 && !may_follow(&earlier, &one.when)))
			return false;
		earlier = one.when;
	} while (span_skip(rest, ", "));
	marker->list = span_head(all, all.len - rest->len);
	marker->rating = one.rating;
	return rest->len == 0 || span_starts(*rest, " ");
}

/* Refuses the rest of a value, as in "1 200" or "3 - 5", and measurements that were not read. */
static bool
is_unit(struct span unit)
{
	size_t digits = span_number_length(unit);

	if (span_is(unit, "1") || span_is(unit, "-"))
		return true;
	if (digits > 0 && (digits == unit.len || (digits == 3 && unit.data[digits] == ' ')))
		return false;
	return unit.len <= UNIT_MAX_BYTES && !span_starts(unit, "-") && !span_starts(unit, "–") &&
	    span_find(unit, SPAN(": ")) == SPAN_NOT_FOUND;
}

void
marker_parse(struct marker *marker, const struct block *block, struct span line)
{
	struct span rest = line, section = block != NULL ? block->name : SPAN(""), name;
	bool listed = span_skip(&rest, "- "), aged = false;

	name = span_head(rest, find_name_end(rest, &aged));
	rest = span_from(rest, name.len);
	*marker = (struct marker){block, section, line, name, .understood = true, .aged = aged};
	if (!listed || name.len == 0 || !span_skip(&rest, ": ") || !take_list(&rest, marker) ||
	    !(aged ? aged_read_tail(marker, rest) : dated_read_tail(marker, rest)) ||
	    !is_unit(marker->unit))
		*marker = (struct marker){block, section, line, name, .understood = false};
}

void
marker_measurements(
    struct measurements *list, const struct marker *marker, const struct header *header)
{
	struct span rest = marker->list;

	list->count = 0;
	if (marker->count > list->capacity) {
		mem_free(list->items);
		list->items = mem_calloc(marker->count, sizeof(*list->items));
		list->capacity = list->items != NULL ? marker->count : 0;
	}
	if (marker->count == 0 || list->items == NULL)
		return;
	while (list->count < marker->count &&
	    take_measurement(&rest, marker->aged, &list->items[list->count])) {
		list->count++;
		span_skip(&rest, ", ");
	}
	if (marker->aged)
		aged_look_up_dates(list, marker, header);
	else if (list->items->when.text.len == 0 && marker->block != NULL)
		list->items->when = marker->block->updated;
}

void
measurements_free(struct measurements *list)
{
	mem_free(list->items);
	*list = (struct measurements){0};
}
