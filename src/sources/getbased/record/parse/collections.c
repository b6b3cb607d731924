/* Parses how each sample was taken: the time, fasting and the day of the cycle. */
#include <stdlib.h>

#include "getbased/base/mem.h"
#include "sections.h"

#define PART_MAX_BYTES 48

static void
set_part(struct collection *collection, struct span part)
{
	if (part.len > PART_MAX_BYTES)
		return;
	if (span_skip(&part, "collection time "))
		collection->time = part;
	else if (span_is(part, "fasting") || span_is(part, "not fasting"))
		collection->fasting = part;
	else if (span_skip(&part, "cycle day ") && span_is_word(part, "", 3) &&
	    span_number_length(part) == part.len)
		collection->cycle_day = part;
	else if (span_ends(part, " phase (recorded)") || span_ends(part, " phase (predicted)"))
		collection->phase = part;
}

static bool
take_day(struct span *line, struct collection *collection)
{
	struct when when;

	if (!span_skip(line, "- ") || !when_take_date(line, &when) || !when_is_day(&when) ||
	    !span_skip(line, ": "))
		return false;
	*collection = (struct collection){.day = when.first};
	return true;
}

/* "- 2026-03-16: collection time 08:10; fasting; cycle day 21 [sample panel_7Kq2]". */
static void
parse_collection_line(struct record *record, struct span line)
{
	struct collection collection;
	struct span id, part;

	if (!take_day(&line, &collection))
		return;
	id = span_from(line, span_find(line, SPAN(" [sample ")));
	line.len -= id.len;
	if (span_skip(&id, " [sample ") && span_chop(&id, "]"))
		collection.sample = id;
	while (span_next(&line, ';', &part))
		set_part(&collection, span_trim(part));
	*mem_append(record->collections, record->collection_count) = collection;
}

/* The oldest app tells only this, in menstrualCycle: "- Dec 15, 2025: Day 27 (Luteal phase)". */
static void
parse_cycle_line(struct record *record, struct span line)
{
	struct collection collection;

	if (!take_day(&line, &collection) || !span_skip(&line, "Day ") ||
	    span_number_length(line) == 0)
		return;
	collection.cycle_day = span_head(line, span_number_length(line));
	line = span_from(line, collection.cycle_day.len);
	if (span_skip(&line, " (") && span_chop(&line, ")") && line.len <= PART_MAX_BYTES)
		collection.phase = line;
	*mem_append(record->collections, record->collection_count) = collection;
}

static int
compare(const void *first, const void *second)
{
	const struct collection *a = first, *b = second;

	if (a->day != b->day)
		return a->day < b->day ? -1 : 1;
	return name_compare(a->sample, b->sample);
}

static void
keep_if_equal(struct span *common, struct span part)
{
	if (!span_equal(*common, part))
		*common = SPAN("");
}

/* A reading does not say which sample of its day it came from, so it gets what all have. */
static void
add_whole_days(struct record *record)
{
	size_t count = record->collection_count;

	for (size_t first = 0, end; first < count; first = end) {
		struct collection day = record->collections[first];

		for (end = first; end < count && record->collections[end].day == day.day; end++) {
			keep_if_equal(&day.time, record->collections[end].time);
			keep_if_equal(&day.fasting, record->collections[end].fasting);
			keep_if_equal(&day.cycle_day, record->collections[end].cycle_day);
			keep_if_equal(&day.phase, record->collections[end].phase);
		}
		if (day.sample.len > 0) {
			day.sample = SPAN("");
			*mem_append(record->collections, record->collection_count) = day;
		}
	}
}

void
collections_parse(struct record *record)
{
	struct span rest = context_section(record->context, "labCollectionContext"), line;

	while (span_next_line(&rest, &line))
		parse_collection_line(record, line);
	record->collection_section =
	    record->collection_count > 0 ? SPAN("labCollectionContext") : SPAN("menstrualCycle");
	if (record->collection_count == 0)
		for (rest = context_section(record->context, "menstrualCycle");
		     span_next_line(&rest, &line);)
			parse_cycle_line(record, line);
	if (record->collection_count == 0)
		return;
	qsort(record->collections, record->collection_count, sizeof(struct collection), compare);
	add_whole_days(record);
	qsort(record->collections, record->collection_count, sizeof(struct collection), compare);
}

const struct collection *
record_collection(const struct record *record, const struct when *when, struct span sample)
{
	const struct collection wanted = {.day = when->first, .sample = sample};

	if (record->collection_count == 0 || !when_is_day(when))
		return NULL;
	return bsearch(
	    &wanted, record->collections, record->collection_count, sizeof(wanted), compare);
}
