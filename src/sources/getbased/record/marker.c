/* Splits a marker line into its name, its readings and the rest, in either grammar. */
#include "marker.h"

#include <string.h>

#include "decimal.h"
#include "getbased/base/mem.h"
#include "parse/grammar.h"

#define UNIT_MAX_BYTES 64
#define NAME_PIECE_MAX_BYTES 8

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
find_name_end(struct span line, bool *relative)
{
	size_t first = span_find(line, SPAN(": ")), timed = SPAN_NOT_FOUND, step;
	struct when when;
	long age;

	for (size_t at = 0;
	     (step = span_find(span_from(line, at), SPAN(": "))) != SPAN_NOT_FOUND;) {
		struct span rest = span_from(line, at += step + 2);

		*relative = when_take_age(&rest, &age);
		if ((!*relative && !when_take_date(&rest, &when)) || !span_skip(&rest, ": "))
			continue;
		if (span_number_length(rest) > 0)
			return at - 2;
		timed = timed == SPAN_NOT_FOUND ? at - 2 : timed;
	}
	*relative = false;
	if (timed != SPAN_NOT_FOUND || first == SPAN_NOT_FOUND)
		return timed;
	return first + name_piece_length(span_from(line, first + 2));
}

static bool
take_reading(struct span *rest, bool relative, struct reading *one)
{
	one->rating = (struct rating){0};
	return relative ? relative_take_reading(rest, one) : absolute_take_reading(rest, one);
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
	struct reading one;
	struct when earlier = {0};

	do {
		if (!take_reading(rest, marker->relative, &one) ||
		    (marker->count++ > 0 && !may_follow(&earlier, &one.when)))
			return false;
		earlier = one.when;
	} while (span_skip(rest, ", "));
	marker->list = span_head(all, all.len - rest->len);
	marker->rating = one.rating;
	return rest->len == 0 || span_starts(*rest, " ");
}

/* Refuses the rest of a value, as in "1 200" or "3 - 5", and readings that were not read. */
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
	bool listed = span_skip(&rest, "- "), relative = false;

	name = span_head(rest, find_name_end(rest, &relative));
	rest = span_from(rest, name.len);
	*marker = (struct marker){block, section, line, name, .parsed = true, .relative = relative};
	if (!listed || name.len == 0 || !span_skip(&rest, ": ") || !take_list(&rest, marker) ||
	    !(relative ? relative_parse_tail(marker, rest) : absolute_parse_tail(marker, rest)) ||
	    !is_unit(marker->unit))
		*marker = (struct marker){block, section, line, name, .parsed = false};
}

struct reading *
marker_parse_readings(const struct marker *marker, const struct header *header)
{
	struct reading *readings = mem_calloc(marker->count + 1, sizeof(*readings));
	struct span rest = marker->list;

	for (size_t i = 0; i < marker->count && take_reading(&rest, marker->relative, &readings[i]);
	     i++)
		span_skip(&rest, ", ");
	if (marker->relative)
		relative_look_up_dates(readings, marker, header);
	else if (readings->when.text.len == 0 && marker->block != NULL)
		readings->when = marker->block->updated;
	return readings;
}
