/* getbased_timeline: results, doses, notes and edits in one order. It claims no cause. */
#include "answer/caveats.h"
#include "answer/lab_answer.h"
#include "answer/marker_write.h"
#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"
#include "getbased/mcp/page.h"
#include "sources/getbased/query/events.h"
#include "sources/getbased/query/query.h"
#include "sources/getbased/query/therapy_choice.h"
#include "sources/getbased/wire/profiles.h"
#include "tools.h"

#define MAX_DOSES_A_LINE 8
#define MAX_NAMED 8
#define NAME_MAX_CHARS 48

/* Every result repeats its name and doses, so those must be short. */
#define REPEATED_MAX_BYTES 512

static const struct answer_list event_list = {.key = "events"};

static const struct kind {
	const char *name; /* in the data */
	const char *done, *planned;
} kinds[] = {
    [EVENT_RESULT] = {"reading", "", ""},
    [EVENT_NOTE] = {"note", "Note", ""},
    [EVENT_EDIT] = {"change", "Changed ", ""},
    [EVENT_STOP] = {"stop", "Last day of ", "Planned last day of "},
    [EVENT_PERIOD_END] = {"periodEnd", "End of a period shown of ", "Planned end of a period of "},
    [EVENT_DOSE_CHANGE] = {"dose", "Dose change of ", "Planned dose change of "},
    [EVENT_PERIOD] = {"period", "Next period shown of ", "Planned period of "},
    [EVENT_START] = {"start", "Started ", "Planned start of "},
};

struct timeline {
	struct lab_answer a;
	struct events events;
	struct therapy_choice therapies; /* if they are named, each result has their doses */
	bool placed;                     /* a result is shown outside its range by our comparison */
};

static bool
mentions(struct query *query, struct span text)
{
	query_look_at(query, text);
	return query_find_any_form(query, buf_span(&query->compact)) != PRESENCE_NONE;
}

/* Beside markers every note is shown. Without any, only those that mention a term are. */
static void
add_diary(struct timeline *t)
{
	const struct record *record = t->a.record;
	struct matches *matches = &t->a.selection.matches;
	bool all = matches->term_count == 0 || matches->markers.count > 0;
	bool *mentioned = mem_calloc(record->diary_count + 1, sizeof(bool));
	struct query query;

	for (struct term *term = matches->terms;
	     term != NULL && term < matches->terms + matches->term_count; term++) {
		if ((all && term->found) || !query_open(&query, term->text))
			continue;
		for (size_t i = 0; i < record->diary_count; i++)
			if (mentions(&query, record->diary[i].card) ||
			    mentions(&query, record->diary[i].text))
				mentioned[i] = term->found = true;
	}
	for (size_t i = 0; i < record->diary_count; i++) {
		if (!all && !mentioned[i])
			continue;
		events_add_diary_entry(&t->events, &record->diary[i], &t->a.selection.filter.view);
		name_set_add(&t->a.sections,
		    record->diary[i].is_edit ? SPAN("changeTimeline") : SPAN("userNotes"));
	}
}

/* The oldest app has a record for each dose, and one of them may cover the day. */
static bool
is_covered_by_other_record(const struct timeline *t, size_t index, const struct when *day)
{
	for (size_t i = 0; i < t->therapies.count && i < MAX_DOSES_A_LINE; i++)
		if (i != index &&
		    span_equal(t->therapies.items[i]->drug, t->therapies.items[index]->drug) &&
		    (i < index || !therapy_is_off_on(t->therapies.items[i], day)))
			return true;
	return false;
}

static void
write_doses(struct forms *out, const struct timeline *t, const struct when *day)
{
	json_begin_array(&out->json, "doses");
	for (size_t i = 0; i < t->therapies.count && i < MAX_DOSES_A_LINE; i++) {
		const struct therapy *therapy = t->therapies.items[i];
		const struct period *period = therapy_period_on(therapy, day);
		bool off = therapy_is_off_on(therapy, day);

		if (!therapy->parsed || (off && is_covered_by_other_record(t, i, day)))
			continue;
		json_begin_object(&out->json, NULL);
		write_word(out, "; ", "name",
		    utf8_head_bytes(
		        period != NULL ? therapy->name : therapy->drug, REPEATED_MAX_BYTES));
		if (period != NULL &&
		    period->dose.len + period->schedule.len + therapy->directions.len >
		        REPEATED_MAX_BYTES)
			buf_add_text(&out->text, " taken, as its period says");
		else if (period != NULL)
			write_dose(out, " ", therapy, period);
		else
			buf_add_text(&out->text, off ? " not taken" : " dose not known");
		if (period != NULL || off)
			json_put_bool(&out->json, "taken", !off);
		json_end_object(&out->json);
	}
	json_end_array(&out->json);
}

static void
write_result(struct forms *out, struct timeline *t, const struct event *event)
{
	const struct result *result = event->result;
	const struct conversion *conversion = &event->history->conversion;

	buf_add_text(&out->text, ": ");
	write_value(out, "value", result->value, conversion);
	unit_add_text(&out->text, conversion->unit);
	json_put_span(&out->json, "unit", conversion->unit);
	write_short_standing(out, result);
	t->placed |= result_is_flagged_by_us(result);
	write_word(out, ", sample ", "sample", result->sample);
	write_circumstances(out, event->history, result, " (", ")");
	if (t->therapies.named)
		write_doses(out, t, &result->when);
}

/* In a change, a dose with a schedule gets brackets, or "weekdays Mon to 25 mg" would run on. */
static void
write_dose_text(
    struct forms *out, const char *before, const char *key, const struct buf *dose, bool in_change)
{
	bool bracketed = in_change && span_find(buf_span(dose), SPAN("; ")) != SPAN_NOT_FOUND;

	buf_add_text(&out->text, dose->len > 0 ? before : "");
	write_word(out, bracketed ? "(" : "", key, buf_span(dose));
	buf_add_text(&out->text, bracketed ? ")" : "");
}

/* "text" is the dose with its schedule, and "from" the same of the period before. */
static void
write_period(struct forms *out, const struct event *event)
{
	const struct period *period = event->period;
	const struct period *previous = event->kind == EVENT_DOSE_CHANGE ? period->previous : NULL;
	struct buf dose = {0}, before = {0};

	write_word(out, "", "name", period->therapy->name);
	therapy_add_dose(&dose, period->therapy, period);
	if (previous != NULL && !span_equal(previous->therapy->name, period->therapy->name))
		buf_add_span(&before, previous->therapy->name);
	else if (previous != NULL)
		therapy_add_dose(&before, previous->therapy, previous);
	write_dose_text(out, ": from ", "from", &before, true);
	write_dose_text(out, before.len > 0 ? " to " : ": ", "text", &dose, before.len > 0);
	buf_free(&dose);
	buf_free(&before);
}

static const char *
words_for(const struct event *event)
{
	const struct period *period = event->period;

	if (event->planned)
		return kinds[event->kind].planned;
	if (event->kind == EVENT_PERIOD && period == period->therapy->periods)
		return "First period shown of ";
	/* An edit of an ingredient starts a period too, and a short record gives no doses. */
	if (event->kind == EVENT_DOSE_CHANGE && period->previous->therapy == period->therapy &&
	    span_equal(period->dose, period->previous->dose) &&
	    span_equal(period->schedule, period->previous->schedule))
		return "Continued, with its record edited: ";
	return kinds[event->kind].done;
}

static void
write_event(struct forms *out, struct timeline *t, const struct event *event)
{
	struct iso_date day = iso_date(when_is_day(&event->when) ? event->when.first : 0);
	struct span date = event->when.text.len > 0 ? event->when.text : SPAN("undated");

	json_begin_object(&out->json, NULL);
	write_word(out, "", "date", when_is_day(&event->when) ? span_of(day.text) : date);
	buf_printf(&out->text, " %s", words_for(event));
	json_put_string(&out->json, "kind", kinds[event->kind].name);
	if (event->planned)
		json_put_bool(&out->json, "planned", true);
	if (event->history != NULL) {
		struct marker marker = *event->history->marker;

		marker.name = utf8_head_bytes(marker.name, REPEATED_MAX_BYTES);
		buf_add_text(&out->text, event->kind == EVENT_NOTE ? " on " : "");
		marker_add_name(&out->text, &marker);
		json_put_span(&out->json, "name", marker.name);
		json_put_span(&out->json, "section", marker.section);
	}
	write_word(out, "", "name", event->card);
	if (event->period != NULL) {
		write_period(out, event);
	} else if (event->result != NULL && event->history != NULL) {
		write_result(out, t, event);
	} else if (event->text.len > 0) {
		buf_add_text(&out->text, ": ");
		write_user_text(out, "text", event->text);
	}
	buf_add_char(&out->text, '\n');
	json_end_object(&out->json);
}

/* An event that is larger than a page joins the notes, where it can be cut. */
static void
add_as_note(struct answer *rest, const void *text, bool parts_were_written)
{
	(void)parts_were_written;
	answer_add_text(rest, &answer_long_notes, span_trim(buf_span(text)));
}

static void
add_to_note(
    struct buf *note, const char *title, const struct therapy *therapy, const struct period *period)
{
	struct buf dose = {0};

	therapy_add_dose(&dose, therapy, period);
	buf_printf(note, "%s%.*s", note->len > 0 ? "; " : title, SPAN_ARGS(therapy->name));
	if (dose.len > 0)
		buf_printf(note, " (%s)", dose.data);
	buf_free(&dose);
}

/* What was taken all along has no event in those days, and must not seem absent. */
static void
note_therapies_without_events(struct timeline *t)
{
	long first = t->a.selection.filter.view.first;
	struct buf running = {0}, undated = {0}, inactive = {0};

	for (size_t i = 0; i < t->therapies.count; i++) {
		const struct therapy *therapy = t->therapies.items[i];

		for (size_t at = 0; at < therapy->period_count; at++)
			if (therapy->periods[at].start < first &&
			    therapy->periods[at].stop >= first)
				add_to_note(&running,
				    "Already being taken when those dates begin: ", therapy,
				    &therapy->periods[at]);
		if (therapy->current && therapy->current_period == NULL)
			add_to_note(&undated, "Taken now, with no dates recorded: ", therapy, NULL);
		else if (therapy->parsed && therapy->period_count == 0)
			add_to_note(
			    &inactive, "Not taken now, with no dates recorded: ", therapy, NULL);
	}
	if (running.len > 0)
		buf_printf(&t->a.answer->notes, "%s.\n", running.data);
	if (undated.len > 0)
		buf_printf(&t->a.answer->notes, "%s.\n", undated.data);
	if (inactive.len > 0)
		buf_printf(&t->a.answer->notes, "%s.\n", inactive.data);
}

static void
note_missing_periods(struct timeline *t)
{
	struct buf *notes = &t->a.answer->notes;
	size_t count = 0;

	for (size_t i = 0; i < t->therapies.count; i++) {
		if (!t->therapies.items[i]->periods_missing || count++ >= MAX_NAMED)
			continue;
		buf_add_text(
		    notes, count > 1 ? ", " : "Other periods are stored and not shown for ");
		utf8_add_label(notes, t->therapies.items[i]->name, NAME_MAX_CHARS);
	}
	if (count > 0)
		buf_printf(notes, "%s: it may have been taken earlier, and a gap proves nothing.\n",
		    count > MAX_NAMED ? " and more" : "");
}

/* A result may have moved with a therapy that was not asked about. */
static void
note_other_therapies(const struct timeline *t)
{
	const struct therapies *all = &t->a.record->therapies;
	size_t others = all->count - t->therapies.count, changed = 0;
	if (others == 0 || t->a.selection.matched == 0)
		return;
	for (size_t i = 0, shown = 0; i < all->count; i++) {
		struct events events = {0};
		if (shown < t->therapies.count && t->therapies.items[shown] == &all->items[i])
			shown++;
		else
			events_add_therapy(
			    &events, t->a.record, &all->items[i], &t->a.selection.filter.view);
		changed += events.count > 0;
		mem_free(events.items);
	}
	buf_printf(&t->a.answer->notes,
	    "Supplements and medication that the query does not name are left out: %zu", others);
	if (changed > 0)
		buf_printf(&t->a.answer->notes,
		    ", of which %zu began, changed or ended in this time", changed);
	buf_add_text(&t->a.answer->notes, ".\n");
}

static void
explain_therapies(struct timeline *t)
{
	const struct therapies *all = &t->a.record->therapies;
	struct answer *answer = t->a.answer;
	size_t unparsed = 0;

	for (size_t i = 0; i < t->therapies.count; i++)
		unparsed += !t->therapies.items[i]->parsed;
	if (unparsed > 0)
		buf_printf(&answer->incomplete,
		    " Supplements whose dates were not understood, given as written: %zu.",
		    unparsed);
	note_therapies_without_events(t);
	note_missing_periods(t);
	if (all->records_missing)
		buf_add_text(&answer->notes, THERAPIES_MISSING_NOTE);
	note_other_therapies(t);
	if (t->therapies.named && t->therapies.count > MAX_DOSES_A_LINE)
		buf_printf(&answer->notes,
		    "Each result has the doses of only the first %d that are named.\n",
		    MAX_DOSES_A_LINE);
	if (record_withholds(t->a.record, SPAN("supplements")))
		buf_add_text(
		    &answer->notes, "Supplements and medication are withheld from this client.\n");
}

static int
find_events(struct timeline *t, struct call *call)
{
	struct selection *selection = &t->a.selection;
	bool any_found = false;

	/* A query that names no marker may name a therapy, or a word of a note. */
	if (lab_answer_select(&t->a, call) != 0 &&
	    (call->error.kind != ERR_NOT_FOUND || selection->matches.term_count == 0))
		return -1;
	t->therapies = therapies_choose(&t->a.record->therapies, &selection->matches);
	/* A query that names only a word of a note asks for no therapy. */
	if (!t->therapies.named && selection->matches.term_count > 0 &&
	    selection->matches.markers.count == 0)
		t->therapies.count = 0;
	add_diary(t);
	for (size_t i = 0; i < selection->matches.term_count; i++)
		any_found |= selection->matches.terms[i].found;
	if (selection->matches.term_count > 0 && !any_found) {
		error_append(&call->error,
		    " No supplement, medication or note matches either; query=\"medications, "
		    "supplements\" gives all that were taken.");
		return -1;
	}
	for (size_t i = 0; i < t->therapies.count; i++) {
		events_add_therapy(
		    &t->events, t->a.record, t->therapies.items[i], &selection->filter.view);
		name_set_add(&t->a.sections, SPAN("supplements"));
	}
	for (size_t i = 0; i < selection->count; i++)
		events_add_results(&t->events, &selection->items[i].history);
	events_sort(&t->events);
	selection->unsure += t->events.unsure;
	return 0;
}

static int
timeline(struct call *call)
{
	struct answer *answer = &call->answer;
	struct timeline t = {0};

	if (find_events(&t, call) != 0)
		return -1;
	lab_answer_count(&t.a, t.events.count, NULL, "event");
	buf_add_text(
	    &answer->heading, t.events.count > 0 ? ", oldest first:\n" : " in those dates.\n");
	answer_add_list(answer, &event_list);
	for (size_t i = 0; i < t.events.count; i++) {
		struct answer_entry *entry = answer_add_entry(answer, &event_list);

		write_event(&entry->forms, &t, &t.events.items[i]);
		entry->divider =
		    (struct entry_divider){&entry->forms.text, .add_rest = add_as_note};
		if (t.events.items[i].kind == EVENT_NOTE && t.events.items[i].history != NULL)
			name_set_add(&t.a.sections, SPAN("markerValueNotes"));
	}
	for (size_t i = 0; i < t.therapies.count; i++)
		if (!t.therapies.items[i]->parsed)
			answer_add_text(answer, &answer_unparsed, t.therapies.items[i]->name);
	explain_therapies(&t);
	caveats_add_omissions(answer, &t.a.selection, NULL);
	caveats_add_values(answer, &t.a.selection, false);
	if (t.placed)
		buf_add_text(&answer->notes, OUR_COMPARISON_NOTE);
	if (t.a.selection.count > 0) {
		caveats_add_app_notes(
		    answer, t.a.record, !view_has_dates(&t.a.selection.filter.view));
		if (t.therapies.count > 0 || t.a.record->diary_count > 0)
			buf_add_text(&answer->notes, "This shows order, not cause.\n");
	}
	return lab_answer_finish(&t.a);
}

const struct tool getbased_timeline = {
    .name = "getbased_timeline",
    .title = "Timeline",
    .description =
        "Readings, doses, notes and lifestyle changes in date order. For \"did X help?\", "
        "query the marker and X: each reading then has that day's dose.",
    .params = {&query_param, &from_param, &to_param, &profile_param, &page_param},
    .output_schema = SCHEMA_OBJECT("\"events\":" SCHEMA_ARRAY(SCHEMA_ANY_OBJECT)),
    .run = timeline,
};
