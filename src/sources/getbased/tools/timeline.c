/* getbased_timeline: readings, supplements, notes and edits in one order. It claims no cause. */
#include "getbased/base/json/write.h"
#include "getbased/base/text/date.h"
#include "getbased/mcp/page.h"
#include "lab_answer.h"
#include "marker_write.h"
#include "sources/getbased/query/query.h"
#include "sources/getbased/record/events.h"
#include "sources/getbased/wire/profiles.h"
#include "tools.h"

static const struct kind {
	const char *name; /* in the data */
	const char *done, *planned;
} kinds[] = {
    [EVENT_READING] = {"reading", "", ""},
    [EVENT_NOTE] = {"note", "Note", ""},
    [EVENT_CARD] = {"change", "Changed ", ""},
    [EVENT_STOP] = {"stop", "Last day of ", "Planned last day of "},
    [EVENT_START] = {"start", "Started ", "Planned start of "},
};

static void
add_readings(struct events *events, const struct history *history)
{
	const struct marker *marker = history->marker;
	struct event event = {EVENT_READING, .subject = marker->name, .unit = marker->unit};

	for (size_t i = 0; i < history->kept.count; i++) {
		const struct measurement *one = &history->kept.items[i];

		event.when = one->when;
		event.text = one->value;
		event.status =
		    i + 1 == history->kept.count ? history->rating.status : one->rating.status;
		events_add(events, event);
	}
	for (size_t i = 0; i < marker->sample_count; i++) {
		event.when = marker->samples[i].when;
		event.text = marker->samples[i].value;
		event.status = STATUS_UNRATED;
		events_add(events, event);
	}
	for (size_t i = 0; i < marker->note_count; i++) {
		const struct note *note = &marker->notes[i];

		if (note->when.text.len > 0)
			events_add(events,
			    (struct event){EVENT_NOTE, note->when, marker->name,
			        .text = span_trim(span_from(
			            note->text, sizeof("on :") - 1 + note->when.text.len))});
	}
}

static bool
mentions(struct query *query, struct span text)
{
	query_look_at(query, text);
	return query_find(query, buf_span(&query->compact)) >= PRESENCE_START;
}

/* A query that names no marker may name a supplement, or a word of a note. */
static bool
keep_mentions(struct events *events, const char *text)
{
	struct query query;
	bool has_words = query_open(&query, span_of(text));
	size_t kept = 0;

	for (size_t i = 0; has_words && i < events->count; i++)
		if (mentions(&query, events->items[i].subject) ||
		    mentions(&query, events->items[i].text))
			events->items[kept++] = events->items[i];
	events->count = kept;
	query_close(&query);
	return kept > 0;
}

/* What was taken all along has no event in those days, and must not seem absent. */
static void
keep_in_view(struct lab_answer *a, struct events *events)
{
	const struct view *view = &a->selection.view;
	size_t kept = 0, running = 0;

	for (const struct event *e = events->items; e < events->items + events->count; e++) {
		if (event_runs_into(e, view->first))
			buf_printf(&a->notes, "%s%.*s",
			    running++ > 0 ? "; " : "Already being taken when those dates begin: ",
			    SPAN_ARGS(e->subject));
		if (when_is_within(&e->when, view->first, view->last))
			events->items[kept++] = *e;
		else
			a->selection.unsure +=
			    when_may_be_within(&e->when, view->first, view->last);
	}
	buf_add_text(&a->notes, running > 0 ? ".\n" : "");
	events->count = kept;
}

static int
gather(struct lab_answer *a, struct events *events)
{
	struct selection *selection = &a->selection;

	events_read_therapies(events, &a->data->record);
	events_read_notes(events, &a->data->record);
	if (lab_answer_select(a) != 0 &&
	    (a->call->error.kind != ERR_NOT_FOUND ||
	        !keep_mentions(events, call_string(a->call, "query"))))
		return -1;
	selection_narrow(selection, NULL);
	for (size_t i = 0; i < selection->lines.count; i++)
		add_readings(events, selection_load(selection, selection->lines.items[i].marker));
	keep_in_view(a, events);
	events_sort(events);
	return 0;
}

static void
write_event(struct pager_entry *entry, const struct event *event)
{
	const struct kind *kind = &kinds[event->kind];
	struct span date = event->when.text.len > 0 ? event->when.text : SPAN("undated");
	char day[DATE_SIZE];

	if (when_is_day(&event->when)) {
		date_format(day, event->when.first);
		date = span_of(day);
	}
	buf_printf(&entry->text, "%.*s %s%s%.*s%s", SPAN_ARGS(date),
	    event->planned ? kind->planned : kind->done,
	    event->kind == EVENT_NOTE && event->subject.len > 0 ? " on " : "",
	    SPAN_ARGS(event->subject), event->text.len > 0 ? ": " : "");
	json_begin_object(&entry->json, NULL);
	json_put_span(&entry->json, "date", date);
	json_put_string(&entry->json, "kind", kind->name);
	if (event->subject.len > 0)
		json_put_span(&entry->json, "name", event->subject);
	if (event->planned)
		json_put_bool(&entry->json, "planned", true);
	if (event->kind == EVENT_READING) {
		write_value(entry, "value", event->text, &(struct conversion){0});
		unit_add_text(&entry->text, event->unit);
		json_put_span(&entry->json, "unit", event->unit);
	}
	if (event->status != STATUS_NOT_GIVEN) {
		buf_printf(&entry->text, " [%s]", marker_status_name(event->status));
		json_put_string(&entry->json, "status", marker_status_name(event->status));
	}
	if (event->kind != EVENT_READING && event->text.len > 0)
		write_user_text(entry, "text", event->text);
	else
		buf_add_char(&entry->text, '\n');
	json_end_object(&entry->json);
}

/* One that is larger than a page joins the notes, where it can be cut. */
static void
add_event(struct pager *pager, const struct event *event)
{
	struct buf text = {0};

	write_event(&pager->entry, event);
	if (pager_entry_size(&pager->entry) > pager->room)
		buf_add_buf(&text, &pager->entry.text);
	if (!pager_add(pager))
		pager_add_text(pager, LIST_NOTES, span_trim(buf_span(&text)));

	buf_free(&text);
}

static void
explain_therapies(struct lab_answer *a, const struct events *events)
{
	size_t unread = 0;

	for (size_t i = 0; i < events->therapy_count; i++)
		unread += !events->therapies[i].understood;
	if (unread > 0)
		buf_printf(&a->lead,
		    " Supplements whose dates were not understood, given as written: %zu.", unread);
	if (events->periods_cut)
		buf_add_text(&a->notes, GAPS_NOTE);
	buf_add_text(&a->notes, "This shows order, not cause.\n");
}

static int
answer_timeline(struct call *call, const struct profile_data *data)
{
	struct events events = {0};
	struct lab_answer a;
	int r;

	lab_answer_open(&a, call, data);
	a.brief = true;
	if ((r = gather(&a, &events)) == 0) {
		explain_therapies(&a, &events);
		lab_answer_explain(&a);
		lab_answer_start(&a, "events", events.count, "event",
		    events.count > 0 ? ", oldest first:" : ".");
		for (size_t i = 0; i < events.count; i++)
			add_event(&a.pager, &events.items[i]);
		for (size_t i = 0; i < events.therapy_count; i++)
			if (!events.therapies[i].understood)
				pager_add_text(&a.pager, LIST_UNPARSED, events.therapies[i].name);
		for (size_t i = 0; i < a.selection.lines.count; i++)
			if (!a.selection.lines.items[i].marker->understood)
				pager_add_text(
				    &a.pager, LIST_UNPARSED, a.selection.lines.items[i].line);
	}
	events_free(&events);
	return lab_answer_close(&a, r);
}

static int
timeline(struct call *call)
{
	return reading_answer(call, answer_timeline);
}

const struct tool getbased_timeline = {
    .name = "getbased_timeline",
    .title = "Timeline",
    .description = "Readings, starts and stops of supplements, notes and lifestyle changes in date "
                   "order. For \"did X help?\", query the marker.",
    .params = {&query_param, &from_param, &to_param, &profile_param, &page_param},
    .output_schema = SCHEMA_OBJECT("\"events\":" SCHEMA_ARRAY(SCHEMA_ANY_OBJECT)),
    .run = timeline,
};
