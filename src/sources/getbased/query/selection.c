/* Applies a filter to a record's markers, and keeps the reason for each that it leaves out. */
#include "selection.h"

#include <stdlib.h>

#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"
#include "miss.h"
#include "sections.h"

#define TERM_MAX_CHARS 40
#define MAX_MISSES_EXPLAINED 4
/* Days before the last draw. */
#define JUST_NOW_DAYS 31
#define RECENT_DAYS 366

bool
filter_seeks_flags(const struct filter *filter)
{
	return filter->status == WANT_FLAGGED || filter->status == WANT_HIGH ||
	    filter->status == WANT_LOW;
}

static bool
has_status(const struct selected *item, enum wanted_status wanted)
{
	const struct history *history = &item->history;
	enum marker_status side = wanted == WANT_HIGH ? STATUS_HIGH : STATUS_LOW;

	if (wanted == WANT_FLAGGED)
		return status_is_flagged(item->position);
	if (wanted == WANT_UNRATED)
		return !status_is_rated(item->position) &&
		    item->marker->rating.status != STATUS_NO_DATA;
	if (wanted == WANT_NORMAL)
		return item->position == STATUS_NORMAL ||
		    (history->newest != NULL ? history->newest->status
		                             : item->marker->rating.status) == STATUS_NORMAL;
	if (wanted == WANT_BORDERLINE)
		return history->newest != NULL ? history_borderline(history) != 0
		                               : item->position == STATUS_NORMAL;
	/* One day's samples can lie on both sides of the range. */
	for (const struct result *result = history_newest_day(history);
	     result != NULL && result < history->results + history->count; result++)
		if (result->position == side)
			return true;
	return wanted == WANT_ANY || item->position == side;
}

static void
add_marker(struct selection *selection, const struct marker *marker)
{
	const struct filter *filter = &selection->filter;
	struct selected *item;

	if (!marker->parsed) {
		ranking_add_marker(&selection->unparsed, marker, 0, 0);
		return;
	}
	item = &selection->items[selection->matched++];
	*item = (struct selected){
	    marker, .score = -(double)selection->matched, .omission = OMITTED_BY_STATUS};
	/* Most calls for a status need the readings of only a few markers. */
	if (marker->sample_count == 0 && !view_has_dates(&filter->view)) {
		item->position = marker_position(selection->record, marker);
		if (!has_status(item, filter->status))
			return;
	}
	item->history = history_of(selection->record, marker, &filter->view);
	selection->unsure += item->history.unsure;
	if (item->history.newest == NULL) {
		item->omission = OMITTED_BY_DATES;
		return;
	}
	item->position = item->history.newest->position;
	if (has_status(item, filter->status))
		item->omission = NOT_OMITTED;
}

static int
find_categories(struct name_set *categories, const struct record *record, const char *section,
    struct error *err)
{
	struct found_sections found = sections_find(record, span_of(section), true);

	if (found.meant.count == 0)
		return miss_fail_section(err, record, span_of(section), true, found.withheld);
	*categories = found.meant;
	for (size_t i = 0; i < found.others.count; i++)
		name_set_add(categories, found.others.names[i]);
	return 0;
}

void
selection_add_miss(
    struct buf *out, const struct selection *selection, struct span term, size_t earlier_misses)
{
	bool in_section = selection->filter.section != NULL;

	buf_printf(out, "No marker%s matches \"", in_section ? " in that section" : "");
	utf8_add_label(out, term, TERM_MAX_CHARS);
	buf_add_text(out, "\".");
	if (earlier_misses < MAX_MISSES_EXPLAINED)
		miss_add_hints(out, selection->record, term, in_section ? 0 : PLACE_MARKERS);
}

static int
fail_no_marker(const struct selection *selection, struct error *err)
{
	struct buf text = {0};

	for (size_t i = 0; i < selection->matches.term_count && i < MAX_MISSES_EXPLAINED; i++) {
		selection_add_miss(&text, selection, selection->matches.terms[i].text, i);
		buf_add_char(&text, ' ');
	}
	return fail(err, ERR_NOT_FOUND,
	    "%sCall again with a marker's name or a topic%s, or try getbased_search.",
	    buf_text(&text), selection->filter.section != NULL ? " and no \"section\"" : "");
}

int
selection_make(struct selection *selection, const struct record *record,
    const struct filter *filter, struct error *err)
{
	struct matches *matches = &selection->matches;
	struct name_set categories = {0};

	*selection = (struct selection){record, *filter, .matches.broad = true};
	if (filter->section != NULL &&
	    find_categories(&categories, record, filter->section, err) != 0)
		return -1;
	if (filter->query != NULL &&
	    matches_find(matches, record, span_of(filter->query),
	        filter->section != NULL ? &categories : NULL, err) != 0)
		return -1;
	if (filter->query != NULL && matches->markers.count == 0)
		return fail_no_marker(selection, err);
	selection->items =
	    mem_alloc(((filter->query != NULL ? matches->markers.count : record->count) + 1) *
	        sizeof(struct selected));
	for (size_t i = 0; i < matches->markers.count; i++)
		add_marker(selection, matches->markers.items[i].marker);
	for (size_t i = 0; filter->query == NULL && i < record->count; i++)
		if (filter->section == NULL ||
		    name_set_has(&categories, record->markers[i].section))
			add_marker(selection, &record->markers[i]);
	selection_sort(selection);
	return 0;
}

static int
compare(const void *first, const void *second)
{
	const struct selected *a = first, *b = second;

	if (a->omission != b->omission)
		return a->omission < b->omission ? -1 : 1;
	if (a->tier != b->tier)
		return a->tier > b->tier ? -1 : 1;
	if (a->score != b->score)
		return a->score > b->score ? -1 : 1;
	return (a->marker > b->marker) - (a->marker < b->marker);
}

void
selection_sort(struct selection *selection)
{
	if (selection->matched > 1)
		qsort(selection->items, selection->matched, sizeof(*selection->items), compare);
	selection->count = 0;
	while (selection->count < selection->matched &&
	    selection->items[selection->count].omission == NOT_OMITTED)
		selection->count++;
}

/* A result with no known date comes first, since it may be the oldest. */
void
selection_order_by_age(struct selection *selection)
{
	for (size_t i = 0; i < selection->count; i++)
		selection->items[i].score = -(double)selection->items[i].history.newest->when.last;
	selection_sort(selection);
}

void
selection_order_by_distance(struct selection *selection)
{
	const struct header *header = &selection->record->header;
	long last_draw = header->draw_count > 0 ? header->draws[header->draw_count - 1].day : 0;

	for (size_t i = 0; i < selection->count; i++) {
		struct selected *item = &selection->items[i];
		const struct when *when = &item->history.newest->when;
		bool is_just_now = when_may_be_within(when, last_draw - JUST_NOW_DAYS, LAST_DAY);

		item->tier = when_may_be_within(when, last_draw - RECENT_DAYS, LAST_DAY) +
		    is_just_now + (is_just_now && item->history.newest->sample.len > 0);
		item->score = result_distance(item->history.newest);
	}
	selection_sort(selection);
}

void
selection_limit(struct selection *selection, size_t count)
{
	for (size_t i = count; i < selection->count; i++)
		selection->items[i].omission = OMITTED_BY_LIMIT;
	selection_sort(selection);
}

void
selection_restore(struct selection *selection)
{
	for (size_t i = selection->count; i < selection->matched; i++)
		if (selection->items[i].omission == OMITTED_UNCOMPARED)
			selection->items[i].omission = NOT_OMITTED;
	selection_sort(selection);
}

size_t
selection_flagged_elsewhere(const struct selection *selection)
{
	const struct record *record = selection->record;
	size_t count = 0;

	for (size_t i = 0; i < record->count; i++)
		count += status_is_flagged(marker_position(record, &record->markers[i]));
	for (size_t i = 0; i < selection->matched; i++)
		count -= status_is_flagged(marker_position(record, selection->items[i].marker));
	return count;
}
