#include "lab_answer.h"

#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"
#include "marker_write.h"
#include "sources/getbased/query/query.h"

#define INCOMPLETE "Incomplete:"
#define MAX_NAMED 6
#define NAME_MAX_CHARS 40

/* Each part of a split marker repeats its name and range, so those must be short. */
#define REPEATED_MAX_BYTES 512

static const char *const unit_systems[] = {"us", "si", NULL};

const struct param query_param = {.name = "query",
    .max_chars = QUERY_MAX_CHARS,
    .description = "Markers or topics, with commas: tsh, vit d, liver."};
const struct param from_param = {
    .name = "from", .max_chars = DATE_MAX_CHARS, .description = "YYYY, YYYY-MM or YYYY-MM-DD."};
const struct param to_param = {
    .name = "to", .max_chars = DATE_MAX_CHARS, .description = "As from; included."};
const struct param units_param = {
    .name = "units", .description = "Convert to these.", .choices = unit_systems};

void
lab_answer_open(struct lab_answer *a, struct call *call, const struct profile_data *data)
{
	size_t fixed = data->origin.len + data->warnings.len;

	*a = (struct lab_answer){.call = call, .data = data};
	a->selection.view = (struct view){.first = FIRST_DAY, .last = LAST_DAY};
	record_add_incomplete_reasons(&a->lead, &data->record);
	buf_add_span(&a->notes, span_from(buf_span(&call->footer), fixed));
}

int
lab_answer_select(struct lab_answer *a)
{
	if (view_read(&a->selection.view, a->call) != 0)
		return -1;
	return selection_find(&a->selection, a->call, &a->data->record);
}

/* Categories in a row with the same warning share a line: "⚠ ... [iron, thyroid]". */
static void
add_staleness(struct buf *out, const struct block *block, struct span *previous)
{
	for (struct span rest = block->body, line; span_next_line(&rest, &line);) {
		if (!line_is_staleness(line))
			continue;
		if (span_equal(line, *previous) && !out->failed) {
			buf_truncate(out, out->len - 2);
			buf_printf(out, ", %.*s]\n", SPAN_ARGS(block->name));
		} else {
			buf_printf(out, "%.*s [%.*s]\n", SPAN_ARGS(line), SPAN_ARGS(block->name));
		}
		*previous = line;
	}
}

static void
add_top_notes(struct buf *out, const struct context *context, unsigned kinds)
{
	for (const struct block *b = context->blocks; b < context->blocks + context->count; b++)
		for (struct span rest = b->body, line; b->header && span_next_line(&rest, &line);)
			if ((top_note_kind(line) & kinds) != 0)
				buf_printf(out, "%.*s\n", SPAN_ARGS(utf8_trim(line)));
}

/* A warning of old results goes with the draw that it speaks of. */
static void
add_stale_categories(
    struct buf *out, const struct context *context, const struct ranking *shown, long last_day)
{
	bool *is_shown = mem_calloc(context->count + 1, sizeof(*is_shown));
	struct span previous = SPAN("");

	if (is_shown == NULL)
		return;
	for (size_t i = 0; i < shown->count; i++)
		is_shown[shown->items[i].block - context->blocks] = true;
	for (size_t i = 0; i < context->count; i++)
		if (is_shown[i] && context->blocks[i].lab &&
		    when_may_be_within(&context->blocks[i].updated, FIRST_DAY, last_day))
			add_staleness(out, &context->blocks[i], &previous);
	mem_free(is_shown);
}

void
app_notes_add(struct buf *out, const struct context *context, const struct ranking *shown)
{
	add_top_notes(out, context, TOP_NOTE_ANY);
	add_stale_categories(out, context, shown, LAST_DAY);
}

static void
add_app_notes(struct lab_answer *a)
{
	const struct record *record = &a->data->record;
	const struct header *header = &record->header;
	long last = a->selection.view.last;
	unsigned kinds = TOP_NOTE_OTHER | (a->brief ? 0 : TOP_NOTE_KEY);

	if (header->draw_count == 0 || header->draws[header->draw_count - 1].day <= last)
		kinds |= TOP_NOTE_OLD;
	add_top_notes(&a->notes, record->context, kinds);
	if (record->by_reference)
		buf_add_text(&a->notes,
		    "Statuses are by the reference or target range, and by the optimal one only "
		    "where there is no other.\n");
	if (!a->brief)
		add_stale_categories(&a->notes, record->context, &a->selection.lines, last);
}

void
lab_answer_note_samples(struct lab_answer *a)
{
	size_t count = 0;

	for (size_t i = 0; i < a->selection.lines.count; i++) {
		const struct marker *marker = a->selection.lines.items[i].marker;

		if (marker->sample_count == 0 || count++ >= MAX_NAMED)
			continue;
		buf_add_text(&a->notes,
		    count > 1 ? ", "
		              : "Measured more than once on one day, which the app does not rate "
		                "or flag: ");
		utf8_add_label(&a->notes, marker->name, NAME_MAX_CHARS);
	}
	if (count > 0)
		buf_add_text(&a->notes, count > MAX_NAMED ? " and more.\n" : ".\n");
}

/* What the selected markers have that needs a word. */
struct tally {
	size_t unread, converted, unconverted;
	bool ages, mislabelled;
};

static struct tally
take_tally(struct selection *selection)
{
	struct tally tally = {0};

	for (size_t i = 0; i < selection->lines.count; i++) {
		const struct marker *marker = selection->lines.items[i].marker;
		const struct history *history;

		tally.unread += !marker->understood;
		tally.mislabelled |= unit_is_mislabelled(marker, &selection->record->header);
		if (!marker->understood ||
		    (selection->view.units == UNITS_UNKNOWN && (tally.ages || !marker->aged)))
			continue;
		history = selection_load(selection, marker);
		tally.converted += history->conversion.kind == CONVERSION_MADE;
		tally.unconverted += history->conversion.kind == CONVERSION_UNKNOWN;
		for (size_t at = 0; at < history->kept.count; at++)
			tally.ages |= history->kept.items[at].when.is_age;
	}
	return tally;
}

static void
add_unit_notes(struct lab_answer *a, const struct tally *tally)
{
	const char *system = a->selection.view.units == UNITS_US ? "US" : "SI";

	if (tally->mislabelled)
		buf_add_text(&a->notes,
		    "The app labels Total T3 and its range ng/dl, but its numbers are ng/ml: a "
		    "lab's would be 100 times as large. The status holds.\n");
	if (tally->converted > 0)
		buf_printf(&a->notes,
		    "Converted to %s units here, with the app's factors. The statuses are the "
		    "app's.\n",
		    system);
	if (tally->unconverted > 0)
		buf_printf(&a->notes,
		    "Not converted, as there is no safe factor for the name and unit: %zu "
		    "marker%s, marked so.\n",
		    tally->unconverted, tally->unconverted == 1 ? "" : "s");
	if (a->selection.view.units != UNITS_UNKNOWN && tally->converted + tally->unconverted == 0)
		buf_printf(&a->notes, "Nothing needed converting to %s units.\n", system);
}

void
lab_answer_explain(struct lab_answer *a)
{
	struct selection *selection = &a->selection;
	struct tally tally = take_tally(selection);
	struct buf lead = {0};

	if (selection->unsure > 0)
		buf_printf(&a->lead,
		    " Left out, as a date is not known and may lie in those asked for: %zu.",
		    selection->unsure);
	if (selection->unrated > 0)
		buf_printf(&a->lead,
		    " The app rates only a marker's latest reading, so %zu have no status in those "
		    "dates. Call without \"status\" to see them.",
		    selection->unrated);
	if (selection->misses.len > 0)
		buf_printf(&a->notes, "No marker matches %s.\n", buf_text(&selection->misses));
	if (tally.unread < a->data->record.unparsed_count)
		buf_add_text(&a->notes,
		    "For all lines that were not understood, call getbased_markers with only "
		    "status=flagged.\n");
	if (tally.ages)
		buf_add_text(&a->notes,
		    "Where the app's age stands in place of a date, the date is not known: several "
		    "draws fit it, or none.\n");
	add_unit_notes(a, &tally);
	add_app_notes(a);
	if (a->lead.len > 0)
		buf_add_text(&lead, INCOMPLETE);
	buf_add_buf(&lead, &a->lead);
	buf_free(&a->lead);
	a->lead = lead;
}

void
lab_answer_put_origin(struct buf *out, const struct profile_data *data)
{
	json_put_string(out, "profile", data->push.profile);
	if (data->as_of[0] != '\0')
		json_put_string(out, "asOf", data->as_of);
}

void
lab_answer_start(
    struct lab_answer *a, const char *list_name, size_t total, const char *noun, const char *rest)
{
	struct call *call = a->call;
	struct pager *pager = &a->pager;

	if (a->lead.len > 0)
		buf_printf(&call->heading, "%s\n", buf_text(&a->lead));
	buf_printf(&call->heading, "%zu %s%s%s\n", total, noun, total == 1 ? "" : "s", rest);
	buf_truncate(&call->footer, a->data->origin.len);
	lab_answer_put_origin(&pager->members, a->data);
	pager->call = call;
	pager->lead = buf_span(&a->lead);
	pager->warnings = buf_span(&a->data->warnings);
	pager->list_name = list_name;
	pager->total = total;
	pager_start(pager, &a->notes);
}

const char *
lab_answer_ending(const struct lab_answer *a)
{
	bool dated = view_has_dates(&a->selection.view);

	if (a->selection.total > 0)
		return dated ? " (status of the last reading shown):"
		             : " (status of the latest reading):";
	if (a->lead.len > 0)
		return " among those that could be read.";
	if (dated)
		return " in those dates.";
	return a->data->record.sample_count > 0 ? " among those that the app rates." : ".";
}

/* How many measurements from the part's start fit on a page with the name; maybe none. */
static size_t
count_pageful(struct pager *pager, const struct history *history, struct marker_part part)
{
	size_t fits = 0, too_many = history->kept.count - part.start + 1;

	/* No measurement is written in fewer bytes than this. */
	if (too_many > pager->room / 8)
		too_many = pager->room / 8;
	while (fits + 1 < too_many) {
		part.count = fits + (too_many - fits) / 2;
		write_marker(&pager->entry, history, part);
		*(pager_entry_size(&pager->entry) <= pager->room ? &fits : &too_many) = part.count;
		pager_entry_clear(&pager->entry);
	}
	return fits;
}

static bool
can_be_split(struct pager *pager, const struct history *history, struct marker_part part)
{
	const struct marker *marker = history->marker;

	if (marker->remark.len > 0 || history->kept.count == 0 ||
	    marker->name.len + history->rating.range.label.len > REPEATED_MAX_BYTES)
		return false;
	for (; part.start < history->kept.count; part.start += part.count)
		if ((part.count = count_pageful(pager, history, part)) == 0)
			return false;
	return true;
}

/* Larger than a page, a marker is split between measurements, and the rest joins the notes. */
static void
add_large_marker(struct pager *pager, const struct history *history, struct marker_part whole)
{
	const struct marker *marker = history->marker;
	struct marker_part part = {.candidates = whole.candidates};
	bool split = can_be_split(pager, history, part);

	if (!split && marker->count > 0)
		pager_add_text(pager, LIST_UNPARSED, marker->line);
	for (; split && part.start < history->kept.count; part.start += part.count) {
		if (part.start > 0)
			pager_continue(pager, LIST_MAIN);
		part.count = count_pageful(pager, history, part);
		write_marker(&pager->entry, history, part);
		pager_add(pager);
	}
	for (const struct sample *s = marker->samples;
	     s != NULL && s < marker->samples + marker->sample_count; s++) {
		struct buf line = {0};

		buf_printf(&line, "%.*s [sample %.*s]: %.*s", SPAN_ARGS(s->when.text),
		    SPAN_ARGS(s->id), SPAN_ARGS(s->written));
		pager_add_text(pager, LIST_UNPARSED,
		    history_holds(history, &s->when) ? buf_span(&line) : SPAN(""));

		buf_free(&line);
	}
	for (size_t i = 0; whole.notes && i < marker->note_count; i++)
		if (history_has_note(history, &marker->notes[i]))
			pager_add_text(pager, LIST_NOTES, marker->notes[i].written);
}

void
lab_answer_add_markers(struct lab_answer *a, bool for_chart)
{
	for (size_t i = 0; i < a->selection.lines.count; i++) {
		const struct marker *marker = a->selection.lines.items[i].marker;
		const struct history *history = selection_load(&a->selection, marker);
		struct marker_part whole = {0, history->kept.count, true, !for_chart, for_chart};

		if (!marker->understood) {
			pager_add_text(&a->pager, LIST_UNPARSED, marker->line);
			continue;
		}
		write_marker(&a->pager.entry, history, whole);
		if (!pager_add(&a->pager))
			add_large_marker(&a->pager, history, whole);
	}
}

int
lab_answer_close(struct lab_answer *a, int r)
{
	struct error *err = &a->call->error, miss;

	if (a->pager.call != NULL)
		r = pager_finish(&a->pager) == 0 ? r : -1;
	if (r != 0 && err->kind == ERR_NOT_FOUND && span_starts(buf_span(&a->lead), " ")) {
		miss = *err;
		error_format(
		    err, ERR_NOT_FOUND, INCOMPLETE "%s\n%s", buf_text(&a->lead), miss.message);
	}

	buf_free(&a->pager.members);
	buf_free(&a->lead);
	buf_free(&a->notes);
	selection_free(&a->selection);
	return r;
}
