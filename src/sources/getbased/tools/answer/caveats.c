/* Writes the notes that account for what an answer leaves out, and that explain what it shows. */
#include "caveats.h"

#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"
#include "marker_write.h"

#define MAX_NAMED 6
#define NAME_MAX_CHARS 48

/* Some markers of a selection, for one note. */
struct group {
	const struct selected *named[MAX_NAMED];
	size_t count;
};

static const char *
plural(size_t count)
{
	return count == 1 ? "" : "s";
}

static void
group_add(struct group *group, const struct selected *item)
{
	if (group->count++ < MAX_NAMED)
		group->named[group->count - 1] = item;
}

static void
add_short_name(struct buf *out, const struct marker *marker)
{
	utf8_add_label(out, marker->name, NAME_MAX_CHARS);
	if (!marker->ambiguous)
		return;
	buf_add_text(out, " [");
	utf8_add_label(out, marker->section, NAME_MAX_CHARS);
	buf_add_char(out, ']');
}

/* What stands beside each name of a group. */
enum detail {
	NO_DETAIL,
	STANDING,      /* of the marker's newest result, whatever the view */
	LAST_MEASURED, /* its date, and its standing if that is flagged */
	VALUE,         /* the newest in the view, with its date if it is old */
};

static void
add_detail(struct buf *out, const struct record *record, const struct marker *marker,
    const struct view *view, enum detail detail)
{
	struct history history = history_of(record, marker, detail == VALUE ? view : &VIEW_OF_ALL);
	struct forms forms = {0};

	if (detail == NO_DETAIL || history.newest == NULL)
		return;
	if (detail == VALUE) {
		write_newest_values(&forms, &history);
	} else if (detail == STANDING || status_is_flagged(history.newest->position)) {
		write_standing(&forms, history.newest);
	}
	if (history.newest->when.text.len > 0 &&
	    (detail == LAST_MEASURED ||
	        (detail == VALUE && history_age(&history) > OLD_VALUE_DAYS)))
		buf_printf(&forms.text, "%s%smeasured %.*s", forms.text.len > 0 ? ", " : "",
		    history.is_current ? "last " : "", SPAN_ARGS(history.newest->when.text));
	if (forms.text.len == 0)
		return;
	buf_add_text(out, " (");
	utf8_add_label(out, buf_span(&forms.text), (size_t)2 * NAME_MAX_CHARS);
	buf_add_char(out, ')');
}

void
caveats_add_name_and_value(
    struct buf *out, const struct selection *selection, const struct marker *marker)
{
	struct view all = VIEW_OF_ALL;

	all.units = selection->filter.view.units;
	add_short_name(out, marker);
	add_detail(out, selection->record, marker, &all, VALUE);
}

/* Ends a note with ": A (high), B (low) and 3 more." */
static void
end_with_names(struct buf *out, const struct selection *selection, const struct group *group,
    enum detail detail)
{
	for (size_t i = 0; i < group->count && i < MAX_NAMED; i++) {
		buf_add_text(out, i > 0 ? ", " : ": ");
		add_short_name(out, group->named[i]->marker);
		add_detail(out, selection->record, group->named[i]->marker, &selection->filter.view,
		    detail);
	}
	if (group->count > MAX_NAMED)
		buf_printf(out, " and %zu more", group->count - MAX_NAMED);
	buf_add_text(out, ".\n");
}

/* Adds "<count> <noun>[s] <rest>: names", unless the group is empty. */
static void
add_group(struct buf *out, const struct selection *selection, const struct group *group,
    const char *noun, const char *rest, enum detail detail)
{
	if (group->count == 0)
		return;
	buf_printf(out, "%zu %s%s %s", group->count, noun, plural(group->count), rest);
	end_with_names(out, selection, group, detail);
}

static bool
is_flagged_now(const struct selection *selection, const struct selected *item)
{
	return status_is_flagged(marker_position(selection->record, item->marker));
}

/* A few markers are all named. Of many, the flagged ones are. */
static void
add_omitted(
    struct buf *out, const struct selection *selection, enum omission omission, const char *reason)
{
	struct group all = {0}, flagged = {0};

	/* The app itself never flags samples, so markers that have some are named first. */
	for (int has_samples = 1; has_samples >= 0; has_samples--) {
		for (size_t i = selection->count; i < selection->matched; i++) {
			const struct selected *item = &selection->items[i];

			if (item->omission != omission ||
			    (item->marker->sample_count > 0) != has_samples)
				continue;
			group_add(&all, item);
			if (is_flagged_now(selection, item))
				group_add(&flagged, item);
		}
	}
	/* That a status leaves out the other markers goes without saying. */
	if (omission == OMITTED_BY_STATUS &&
	    (selection->matches.broad || view_has_dates(&selection->filter.view))) {
		add_group(out, selection, &flagged, "marker",
		    "left out here, but flagged at the newest result", STANDING);
	} else if (all.count <= MAX_NAMED) {
		add_group(out, selection, &all, "marker", reason, LAST_MEASURED);
	} else {
		buf_printf(out, "%zu markers %s", all.count, reason);
		if (flagged.count > 0)
			buf_printf(out, "; %zu of them flagged", flagged.count);
		end_with_names(out, selection, &flagged, STANDING);
	}
}

static bool
was_ever_outside(const struct history *history, enum wanted_status wanted)
{
	for (size_t i = 0; i < history->count; i++)
		if (history->results[i].position ==
		        (wanted == WANT_LOW ? STATUS_LOW : STATUS_HIGH) ||
		    (history->results[i].position == STATUS_LOW && wanted == WANT_FLAGGED))
			return true;
	return false;
}

static bool
is_borderline(const struct selection *selection, const struct selected *item)
{
	struct history history =
	    history_of(selection->record, item->marker, &selection->filter.view);

	return history_borderline(&history) != 0;
}

/* A status goes by one result a marker, and can say nothing of a marker that has no range. */
static void
add_status_limits(struct answer *answer, const struct selection *selection)
{
	enum wanted_status wanted = selection->filter.status;
	bool dated = view_has_dates(&selection->filter.view);
	bool seeks_flags = filter_seeks_flags(&selection->filter);
	struct group no_range = {0}, in_doubt = {0}, earlier = {0}, borderline = {0};

	for (size_t i = selection->count; i < selection->matched; i++) {
		const struct selected *item = &selection->items[i];

		if (item->omission != OMITTED_BY_STATUS)
			continue;
		if (!status_is_rated(item->position))
			group_add(item->position == STATUS_UNRATED ? &no_range : &in_doubt, item);
		if (seeks_flags && (dated || status_is_flagged(item->marker->rating.status)) &&
		    was_ever_outside(&item->history, wanted))
			group_add(&earlier, item);
		if (seeks_flags && selection->filter.query != NULL &&
		    is_borderline(selection, item))
			group_add(&borderline, item);
	}
	add_group(&answer->notes, selection, &no_range, "unrated marker",
	    "with no range to judge by", VALUE);
	add_group(&answer->notes, selection, &in_doubt, "unrated marker",
	    "too near a rounded bound to compare, or with a range that is not known", VALUE);
	add_group(&answer->notes, selection, &earlier, "marker",
	    dated ? "outside the range earlier in those dates, but not at the last result"
	          : "that the app flags at a reading older than its newest samples",
	    NO_DETAIL);
	add_group(&answer->notes, selection, &borderline, "marker",
	    "in range, but near a bound or not optimal", VALUE);
	if (no_range.count + in_doubt.count > 0)
		json_put_integer(&answer->members, "unratedCount",
		    (long long)no_range.count + (long long)in_doubt.count);
}

void
caveats_add_flagged_outside(struct answer *answer, size_t count, const char *what)
{
	if (count == 0)
		return;
	buf_printf(&answer->notes,
	    "%zu flagged marker%s outside %s (getbased_markers status=flagged).\n", count,
	    count == 1 ? " is" : "s are", what);
	json_put_integer(&answer->members, "flaggedOutside", (long long)count);
}

static void
add_outside(struct answer *answer, const struct selection *selection)
{
	const struct filter *filter = &selection->filter;
	const char *what = selection->matches.has_topic ? "this topic" : "this query";
	struct group later = {0};

	for (size_t i = 0; i < selection->count; i++)
		if (!selection->items[i].history.is_current &&
		    is_flagged_now(selection, &selection->items[i]))
			group_add(&later, &selection->items[i]);
	add_group(&answer->notes, selection, &later, "marker",
	    "shown here and flagged at a later result",
	    selection->matches.broad ? STANDING : NO_DETAIL);
	if (selection->matches.broad && (filter->query != NULL || filter->section != NULL))
		caveats_add_flagged_outside(answer, selection_flagged_elsewhere(selection),
		    filter->query != NULL ? what : "this section");
}

void
caveats_add_withheld_samples(struct answer *answer, const struct selection *selection)
{
	const struct record *record = selection->record;
	const struct header *header = &record->header;

	if (header->draw_count == 0 || !record_withholds(record, SPAN("labSampleResults")))
		return;
	/* Only the newest app has that section, and it matters only if a later draw exists. */
	for (size_t i = 0; i < selection->matched; i++) {
		const struct marker *marker = selection->items[i].marker;
		struct history history = history_of(record, marker, &VIEW_OF_ALL);

		if (marker->relative && history.newest != NULL &&
		    history.newest->when.first < header->draws[header->draw_count - 1].day) {
			buf_add_text(&answer->incomplete,
			    " A test repeated on one day is withheld (labSampleResults), so a "
			    "newer "
			    "result may exist.");
			return;
		}
	}
}

void
caveats_add_omissions(struct answer *answer, const struct selection *selection, const char *reason)
{
	const struct matches *matches = &selection->matches;
	struct buf *notes = &answer->notes;

	if (selection->unsure > 0)
		buf_printf(&answer->incomplete,
		    " %zu result%s left out: the date is unknown, and may be among those asked "
		    "for.",
		    selection->unsure, selection->unsure == 1 ? " was" : "s were");
	caveats_add_withheld_samples(answer, selection);
	for (size_t i = 0, missed = 0; i < matches->term_count; i++) {
		if (!matches->terms[i].found) {
			selection_add_miss(notes, selection, matches->terms[i].text, missed++);
			buf_add_char(notes, '\n');
		}
	}
	for (size_t i = 0; i < matches->missing.count; i++)
		buf_printf(notes, "%s%.*s%s",
		    i > 0 ? ", " : "Usual for this topic, but not found in the record: ",
		    SPAN_ARGS(matches->missing.names[i]),
		    i + 1 == matches->missing.count ? ".\n" : "");
	add_omitted(notes, selection, OMITTED_BY_DATES, "with no result known in those dates");
	add_omitted(notes, selection, OMITTED_BY_STATUS, "with another status");
	add_omitted(notes, selection, OMITTED_BY_LIMIT, "left out by the limit");
	add_omitted(notes, selection, OMITTED_UNCOMPARED, reason);
	if (selection->filter.status != WANT_UNRATED)
		add_status_limits(answer, selection);
	add_outside(answer, selection);
	if (selection->unparsed.count < selection->record->unparsed_count)
		buf_add_text(notes,
		    "For all lines that were not understood, call getbased_markers with only "
		    "status=flagged.\n");
}

/* What the shown markers have that needs a word. */
struct oddities {
	size_t converted, unconverted;
	bool unknown_dates, mislabelled, ranges_disagree;
};

static struct oddities
find_oddities(const struct selection *selection)
{
	struct oddities found = {0};

	for (size_t i = 0; i < selection->count; i++) {
		const struct history *history = &selection->items[i].history;
		const struct result *newest = history->newest;

		found.mislabelled |=
		    unit_is_mislabelled(history->marker, &selection->record->header);
		found.converted += history->conversion.kind == CONVERSION_MADE;
		found.unconverted += history->conversion.kind == CONVERSION_UNKNOWN;
		found.ranges_disagree |= history->is_current && newest->status == STATUS_NORMAL &&
		    status_is_flagged(newest->ranges->by_other);
		for (size_t at = 0; at < history->count; at++)
			found.unknown_dates |= history->results[at].when.is_age;
	}
	return found;
}

void
caveats_add_values(struct answer *answer, const struct selection *selection, bool shows_ranges)
{
	enum unit_system units = selection->filter.view.units;
	const char *system = units == UNITS_US ? "US" : "SI";
	struct oddities found = find_oddities(selection);
	struct buf *notes = &answer->notes;

	if (found.unknown_dates)
		buf_add_text(notes,
		    "Where the app's age stands in place of a date, the date is not known.\n");
	if (found.mislabelled)
		buf_add_text(notes,
		    "The app labels Total T3 and its range ng/dl, but its numbers are ng/ml: a "
		    "lab's would be 100 times as large. The status holds.\n");
	if (found.converted > 0)
		buf_printf(notes, "Converted to %s units here, with the app's factors.\n", system);
	if (found.unconverted > 0)
		buf_printf(notes,
		    "Not converted, as there is no safe factor for the name and unit: %zu "
		    "marker%s, marked so.\n",
		    found.unconverted, plural(found.unconverted));
	if (units != UNITS_UNKNOWN && selection->count > 0 &&
	    found.converted + found.unconverted == 0)
		buf_printf(notes, "Nothing needed converting to %s units.\n", system);
	if (shows_ranges && found.ranges_disagree && selection->filter.status != WANT_BORDERLINE)
		buf_add_text(notes, "Statuses are by the reference range, not the optimal one.\n");
}

static void
add_line(struct buf *out, struct span line)
{
	if (line.len > 0)
		buf_printf(out, "%.*s\n", SPAN_ARGS(line));
}

void
caveats_add_app_notes(struct answer *answer, const struct record *record, bool with_age)
{
	const struct app_notes *notes = &record->app_notes;

	if (with_age)
		add_line(&answer->notes, notes->old);
	add_line(&answer->notes, notes->optimal);
	for (size_t i = 0; i < notes->other_count; i++)
		add_line(&answer->notes, notes->others[i]);
}

static void
add_newer_samples(struct buf *out, const struct record *record, const struct marker *marker)
{
	struct history history = history_of(record, marker, &VIEW_OF_ALL);
	struct forms forms = {0};

	if (history.newest == NULL || history.newest->sample.len == 0)
		return;
	write_standing(&forms, history.newest);
	buf_add_text(&forms.text, ": ");
	history_keep_latest(&history, 1);
	write_samples(&forms, &history);
	add_short_name(out, marker);
	buf_printf(out, " has newer results than its line shows, %s.\n", buf_text(&forms.text));
}

void
caveats_add_for_lines(
    struct answer *answer, const struct record *record, const struct ranking *lines)
{
	bool any = false, has_letters = false;

	for (size_t i = 0; i < lines->count; i++) {
		const struct marker *marker = lines->items[i].marker;

		if (marker == NULL)
			continue;
		any = true;
		has_letters |= !marker->parsed || marker->rating.range.label.len > 0;
		if (marker->sample_count > 0)
			add_newer_samples(&answer->notes, record, marker);
	}
	if (any)
		caveats_add_app_notes(answer, record, true);
	if (has_letters)
		add_line(&answer->notes, record->app_notes.key);
}
