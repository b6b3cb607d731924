/* getbased_markers: lab values as data. */
#include "getbased/base/json/write.h"
#include "getbased/mcp/page.h"
#include "getbased/sources/getbased/query/marker_selection.h"
#include "getbased/sources/getbased/query/query.h"
#include "getbased/sources/getbased/tools/display.h"
#include "getbased/sources/getbased/tools/marker_write.h"
#include "getbased/sources/getbased/tools/tools.h"
#include "getbased/sources/getbased/wire/profiles.h"

/* Each part of a split marker repeats its name and range, so those must be short. */
#define REPEATED_MAX_BYTES 512

/* A marker line that has been read, and its notes. */
struct subject {
	const struct block *block;
	struct marker marker;
	struct note_cursor notes;
};

/* Its further lines are indented, so that a note cannot pass for a marker. */
static void
write_note(struct pager_entry *entry, struct span note, size_t number)
{
	const char *lead = "  Note: ";
	struct span line;

	if (number == 0)
		json_begin_array(&entry->json, "notes");
	json_put_span(&entry->json, NULL, note);
	for (; span_next_line(&note, &line); lead = "    ")
		buf_printf(&entry->text, "%s%.*s\n", lead, SPAN_ARGS(line));
}

static void
write_notes(struct pager_entry *entry, const struct subject *subject)
{
	struct note_cursor at = subject->notes;
	struct span whole, note;
	size_t count = 0;

	if (subject->marker.remark.len > 0)
		write_note(entry, subject->marker.remark, count++);
	while (marker_notes_next(&at, &whole, &note))
		write_note(entry, note, count++);
	if (count > 0)
		json_end_array(&entry->json);
}

static void
write_marker(struct pager_entry *entry, const struct subject *subject, struct span measurements,
    bool with_notes)
{
	const struct marker *marker = &subject->marker;
	struct measurement measurement;

	write_marker_start(entry, subject->block, marker);
	buf_add_text(&entry->text, marker_status_name(marker->status));
	json_put_string(&entry->json, "status", marker_status_name(marker->status));
	write_range(entry, &marker->range);
	json_begin_array(&entry->json, "readings");
	for (const char *gap = "; ";
	     measurement_next_dated(&measurements, subject->block, &measurement); gap = ", ") {
		buf_add_text(&entry->text, gap);
		write_measurement(entry, NULL, &measurement);
	}
	json_end_array(&entry->json);
	unit_add_text(&entry->text, marker);
	buf_add_char(&entry->text, '\n');
	if (with_notes)
		write_notes(entry, subject);
	json_end_object(&entry->json);
}

/* Takes off rest as many measurements as fit on a page with the marker's name; maybe none. */
static struct span
take_pageful(struct pager *pager, const struct subject *subject, struct span *rest)
{
	struct span all = *rest, after = all;
	struct measurement measurement;

	write_marker(&pager->entry, subject, SPAN(""), false);
	while (measurement_next_dated(&after, subject->block, &measurement)) {
		buf_add_text(&pager->entry.text, ", ");
		write_measurement(&pager->entry, NULL, &measurement);
		if (pager_entry_size(&pager->entry) > pager->room)
			break;
		*rest = after;
	}
	pager_entry_clear(&pager->entry);
	return span_head(all, all.len - rest->len);
}

static bool
can_be_split(struct pager *pager, const struct subject *subject)
{
	const struct marker *marker = &subject->marker;

	if (marker->remark.len > 0 ||
	    marker->name.len + marker->range.label.len > REPEATED_MAX_BYTES)
		return false;
	for (struct span rest = marker->measurements; rest.len > 0;)
		if (take_pageful(pager, subject, &rest).len == 0)
			return false;
	return true;
}

/* Larger than a page, a marker is split between measurements, and its notes join the answer's. */
static void
add_large_marker(struct pager *pager, struct subject *subject, struct span line)
{
	struct span rest = subject->marker.measurements, whole, note;

	if (!can_be_split(pager, subject)) {
		pager_add_text(pager, LIST_UNPARSED, line);
		rest = SPAN("");
	}
	while (rest.len > 0) {
		struct span part = take_pageful(pager, subject, &rest);

		write_marker(&pager->entry, subject, part, false);
		pager_add(pager);
		if (rest.len > 0)
			pager_continue(pager, LIST_MAIN);
	}
	while (marker_notes_next(&subject->notes, &whole, &note))
		pager_add_text(pager, LIST_NOTES, whole);
}

static void
add_line(struct pager *pager, const struct ranked_line *item, struct marker_notes *notes)
{
	struct subject subject = {.block = item->block};

	if (!marker_parse(item->line, &subject.marker)) {
		pager_add_text(pager, LIST_UNPARSED, item->line);
		return;
	}
	subject.notes = marker_notes_find(notes, subject.marker.name);
	write_marker(&pager->entry, &subject, subject.marker.measurements, true);
	if (!pager_add(pager))
		add_large_marker(pager, &subject, item->line);
}

static void
write_heading(struct call *call, size_t total)
{
	const char *status = call_string(call, "status");

	buf_printf(&call->heading, "%zu %s%smarker%s%s\n", total, status != NULL ? status : "",
	    status != NULL ? " " : "", total == 1 ? "" : "s",
	    total > 0 ? " (status of the latest reading):" : ".");
}

static int
show(struct call *call, const struct reading *reading, const struct ranking *lines,
    const struct buf *lab_notes)
{
	struct marker_notes notes;
	int r = marker_notes_read(&notes, &reading->context, &call->error);

	display_markers(call, lines, &notes);
	display_text(call, SPAN("\n"));
	display_text(call, buf_span(&call->footer));
	display_text(call, buf_span(lab_notes));
	marker_notes_free(&notes);
	return r;
}

static int
answer_markers(struct call *call, const struct reading *reading)
{
	struct pager pager = {.call = call, .reading = reading, .list_name = "markers"};
	struct marker_notes notes = {0};
	struct ranking lines = {0};
	struct buf lab_notes = {0};
	int r = -1;

	if (markers_select(call, reading, &lines, &pager.total) != 0 ||
	    marker_notes_read(&notes, &reading->context, &call->error) != 0)
		goto out;
	lab_notes_add(&lab_notes, &reading->context, &lines);
	if (display_is_wanted(call) && lines.count > 0 &&
	    show(call, reading, &lines, &lab_notes) != 0)
		goto out;
	write_heading(call, pager.total);
	pager_start(&pager, &lab_notes);
	for (size_t i = 0; i < lines.count; i++)
		add_line(&pager, &lines.items[i], &notes);
	r = pager_finish(&pager);
out:
	buf_free(&lab_notes);
	ranking_free(&lines);
	marker_notes_free(&notes);
	return r;
}

static int
markers(struct call *call)
{
	return reading_answer(call, answer_markers);
}

static const char *const statuses[] = {"flagged", "high", "low", "normal", "unrated", NULL};

/* clang-format off */
static const char schema[] = PAGER_SCHEMA("markers", SCHEMA_OBJECT(
	SCHEMA_MARKER_MEMBERS ",\"status\":" SCHEMA_STRING ",\"range\":" SCHEMA_RANGE
	",\"notes\":" SCHEMA_ARRAY(SCHEMA_STRING)
	",\"readings\":" SCHEMA_ARRAY(SCHEMA_MEASUREMENT)));
/* clang-format on */

const struct tool getbased_markers = {
    .name = "getbased_markers",
    .title = "Lab results",
    .description = "Lab results: every dated reading, unit, range and the app's status. Start here "
                   "for any question about a blood test.",
    .params = {PARAM(.name = "query", .max_chars = QUERY_MAX_CHARS,
                   .description = "One marker's name, short or long: ferritin, apob, vit d."),
        PARAM(.name = "section", .description = "A lab category, such as lipids."),
        PARAM(.name = "status", .description = "flagged is high or low.", .choices = statuses),
        &profile_param, &page_param},
    .output_schema = schema,
    .run = markers,
};
