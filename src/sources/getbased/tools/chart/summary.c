/* Writes the summary for a doctor. It reads no genetics and none of the personal cards. */
#include "chart.h"
#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"
#include "sources/getbased/query/change.h"
#include "sources/getbased/tools/answer/caveats.h"
#include "sources/getbased/tools/answer/marker_write.h"

#define STOPPED_WITHIN_DAYS 90
#define MAX_NAMED 12

static const struct answer_list diagnosis_list = {.key = "diagnoses", .title = "Diagnoses"};
static const struct answer_list medication_list = {
    .key = "medication", .title = "Medication and supplements"};
static const struct answer_list trend_list = {
    .key = "trends", .title = "Moving the same way for three or more steps"};

/* Adds a sentence to the heading, and to the JSON under that key. */
static void
say(struct answer *answer, struct buf *members, const char *key, const char *sentence)
{
	buf_printf(&answer->heading, "%s\n", sentence);
	json_put_string(members, key, sentence);
}

static void
add_diagnoses(struct lab_answer *a, struct buf *members)
{
	const struct record *record = a->record;

	answer_add_list(a->answer, &diagnosis_list);
	for (size_t i = 0; i < record->diagnosis_count; i++) {
		struct forms *out = &answer_add_entry(a->answer, &diagnosis_list)->forms;

		json_begin_object(&out->json, NULL);
		write_word(out, "", "name", record->diagnoses[i].name);
		write_word(out, ": ", "details", record->diagnoses[i].details);
		buf_add_char(&out->text, '\n');
		json_end_object(&out->json);
		name_set_add(&a->sections, SPAN("diagnoses"));
	}
	if (record_withholds(record, SPAN("diagnoses")))
		say(a->answer, members, "diagnosesNote", "Any diagnoses are withheld.");
	else if (record->diagnosis_count == 0)
		say(a->answer, members, "diagnosesNote",
		    "No diagnosis is listed in these records.");
}

/* Returns the period that ended last, if it ended within the last weeks before the push. */
static const struct period *
recently_stopped(const struct therapy *therapy, const struct header *header)
{
	for (size_t i = therapy->period_count; header->dated && i-- > 0;) {
		const struct period *period = &therapy->periods[i];

		if (period->stop < header->today)
			return !period->continued &&
			        period->stop >= header->today - STOPPED_WITHIN_DAYS
			    ? period
			    : NULL;
	}
	return NULL;
}

static void
write_therapy(struct forms *out, const struct therapy *therapy, const struct period *stopped)
{
	const struct period *period = stopped != NULL ? stopped : therapy->current_period;

	json_begin_object(&out->json, NULL);
	if (!therapy->parsed) {
		write_word(out, "As written, perhaps not current: ", "asWritten", therapy->name);
	} else {
		write_word(out, "", "name", therapy->name);
		write_word(out, ", ", "kind", therapy->kind);
		write_dose(out, ": ", therapy, period);
		if (period != NULL)
			write_word(out,
			    stopped != NULL            ? ", stopped after "
			        : period->dose.len > 0 ? ", at this dose since "
			                               : ", since ",
			    stopped != NULL ? "until" : "since",
			    span_of(iso_date(stopped != NULL ? period->stop : period->start).text));
		write_planned_dose(out, therapy);
	}
	buf_add_char(&out->text, '\n');
	json_end_object(&out->json);
}

static void
add_medication(struct lab_answer *a, struct buf *members)
{
	const struct therapies *therapies = &a->record->therapies;
	bool any_medication = false;

	answer_add_list(a->answer, &medication_list);
	for (size_t i = 0; i < therapies->count; i++) {
		const struct therapy *therapy = &therapies->items[i];
		bool is_taken = therapy->current || !therapy->parsed;
		const struct period *stopped =
		    is_taken ? NULL : recently_stopped(therapy, &a->record->header);

		any_medication |= is_taken && !span_is(therapy->kind, "supplement");
		if (is_taken || stopped != NULL)
			write_therapy(&answer_add_entry(a->answer, &medication_list)->forms,
			    therapy, stopped);
		name_set_add(&a->sections, SPAN("supplements"));
	}
	if (record_withholds(a->record, SPAN("supplements")))
		say(a->answer, members, "medicationNote",
		    "Any medication and supplements are withheld.");
	else if (therapies->records_missing)
		say(a->answer, members, "medicationNote",
		    "The list of medication and supplements may be incomplete.");
	else if (!any_medication)
		say(a->answer, members, "medicationNote",
		    "No current medication is listed in these records.");
}

static bool
stands_out(const struct selected *item)
{
	struct change change;

	return status_is_flagged(item->position) || history_borderline(&item->history) != 0 ||
	    change_find_steady(&change, &item->history);
}

/* The flagged ones come first, so that they are on the first page. */
static void
choose_markers(struct selection *selection)
{
	for (size_t i = 0; i < selection->count; i++) {
		struct selected *item = &selection->items[i];

		item->tier = status_is_flagged(item->position);
		if (selection->filter.query == NULL && !stands_out(item))
			item->omission = OMITTED_BY_STATUS;
	}
	selection_sort(selection);
}

static void
add_trends(struct lab_answer *a)
{
	answer_add_list(a->answer, &trend_list);
	for (size_t i = 0; i < a->selection.count; i++) {
		const struct history *history = &a->selection.items[i].history;
		struct change change;
		struct forms *out;

		if (!change_find_steady(&change, history))
			continue;
		out = &answer_add_entry(a->answer, &trend_list)->forms;
		write_marker_start(out, history);
		write_word(out, "", "direction", change.amount > 0 ? SPAN("rose") : SPAN("fell"));
		buf_printf(&out->text, " %zu times running, from ", change.steps);
		json_put_integer(&out->json, "steps", (long long)change.steps);
		write_value(out, "from", change.from->value, &history->conversion);
		write_word(out, " on ", "since", change.from->when.text);
		buf_add_char(&out->text, '\n');
		json_end_object(&out->json);
	}
}

/* Markers that have no row. */
struct others {
	size_t count;
	struct buf names;
};

static void
add_other(struct others *others, const struct selection *selection, const struct marker *marker)
{
	if (others->count++ >= MAX_NAMED)
		return;
	buf_add_text(&others->names, others->count > 1 ? ", " : "");
	caveats_add_name_and_value(&others->names, selection, marker);
}

static void
add_sentence(struct buf *out, const struct others *others, const char *what)
{
	if (others->count == 0)
		return;
	buf_printf(out, " %s: %s", what, others->names.data);
	if (others->count > MAX_NAMED)
		buf_printf(out, " and %zu more", others->count - MAX_NAMED);
	buf_add_char(out, '.');
}

/* Accounts for every marker of the record that has no row, by its newest result. */
static void
count_the_rest(struct lab_answer *a, struct buf *members)
{
	const struct record *record = a->record;
	bool *is_shown = mem_calloc(record->count, sizeof(bool));
	struct others flagged = {0}, unrated = {0};
	struct buf text = {0};
	size_t in_range = 0;

	for (size_t i = 0; i < a->selection.count; i++)
		is_shown[a->selection.items[i].marker - record->markers] =
		    a->selection.items[i].history.is_current ||
		    !status_is_flagged(marker_position(record, a->selection.items[i].marker));
	for (size_t i = 0; i < record->count; i++) {
		const struct marker *marker = &record->markers[i];
		enum marker_status position;

		if (is_shown[i] || !marker->parsed)
			continue;
		if ((position = marker_position(record, marker)) == STATUS_NORMAL)
			in_range++;
		else
			add_other(status_is_flagged(position) ? &flagged : &unrated, &a->selection,
			    marker);
	}
	add_sentence(
	    &text, &flagged, "Outside the range at the newest result, and not in the table");
	if (in_range > 0)
		buf_printf(&text, " %zu %smarker%s in range at the newest result.", in_range,
		    a->selection.count > 0 ? "other " : "", in_range == 1 ? " is" : "s are");
	add_sentence(&text, &unrated, "With no range to judge by");
	if (text.len > 0)
		say(a->answer, members, "rest", text.data + 1);
}

/* A doctor reads these, so they name no tool. */
static void
add_misses(struct answer *answer, const struct selection *selection)
{
	const struct matches *matches = &selection->matches;

	for (size_t i = 0; i < matches->term_count; i++)
		if (!matches->terms[i].found)
			buf_printf(&answer->notes, "No result matches \"%.*s\".\n",
			    SPAN_ARGS(matches->terms[i].text));
	if (view_has_dates(&selection->filter.view))
		buf_add_text(&answer->notes,
		    "Only results that are known to lie in the dates asked for are shown.\n");
}

void
chart_add_summary(struct chart *chart)
{
	struct lab_answer *a = &chart->a;
	struct selection *selection = &a->selection;
	struct buf members = {0};

	choose_markers(selection);
	buf_add_text(&a->answer->heading, "Health summary with ");
	lab_answer_count(a, selection->count, NULL, "marker");
	buf_add_text(&a->answer->heading,
	    selection->filter.query != NULL ? ".\n"
	                                    : ": those flagged, borderline or moving steadily.\n");
	add_diagnoses(a, &members);
	add_medication(a, &members);
	count_the_rest(a, &members);
	json_begin_object(&a->answer->members, "summary");
	buf_add_buf(&a->answer->members, &members);
	json_end_object(&a->answer->members);
	add_trends(a);
	lab_answer_add_markers(a, FOR_DRAWING | WITH_BORDERLINE);
	add_misses(a->answer, selection);
	caveats_add_withheld_samples(a->answer, selection);
	caveats_add_values(a->answer, selection, false);
	caveats_add_app_notes(a->answer, a->record, false);
}
