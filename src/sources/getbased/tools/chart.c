/* getbased_chart: the data that the page draws, and a whole answer for clients that do not. */
#include "chart_page.h"
#include "getbased/base/json/write.h"
#include "getbased/mcp/page.h"
#include "lab_answer.h"
#include "sources/getbased/query/query.h"
#include "sources/getbased/record/events.h"
#include "sources/getbased/wire/profiles.h"
#include "tools.h"

#define TEXT_BYTES_A_MARKER 990
#define MORE_EVENTS "; more in getbased_timeline"

/* Keeps what was taken in the days that are shown, and of that the latest that fit the data. */
static void
find_supplements(struct events *events, struct lab_answer *a)
{
	const struct view *view = &a->selection.view;
	size_t kept = 0, room = a->call->page_bytes / 8, start;

	events_read_therapies(events, &a->data->record);
	for (size_t i = 0; i < events->count; i++)
		if (!events->items[i].planned &&
		    (event_runs_into(&events->items[i], view->first) ||
		        when_is_within(&events->items[i].when, view->first, view->last)))
			events->items[kept++] = events->items[i];
	events->count = kept;
	events_sort(events);
	for (start = kept; start > 0; start--) {
		const struct event *event = &events->items[start - 1];
		size_t size = event->subject.len + event->text.len +
		    sizeof("{\"date\":\"2026-01-31\",\"kind\":\"start\",\"name\":\"\",\"dose\":"
		           "\"\"},");

		if (size > room)
			break;
		room -= size;
	}
	events->periods_cut |= start > 0;
	for (size_t i = 0; i < events->therapy_count; i++)
		events->periods_cut |= !events->therapies[i].understood;
	buf_add_text(&a->notes, events->periods_cut ? GAPS_NOTE : "");
	for (events->count = 0; start < kept; start++)
		events->items[events->count++] = events->items[start];
}

static void
put_supplements(struct buf *out, const struct events *events)
{
	json_begin_array(out, "supplements");
	for (size_t i = 0; i < events->count; i++) {
		const struct event *event = &events->items[i];

		json_begin_object(out, NULL);
		json_put_string(out, "date", iso_date(event->when.first).text);
		json_put_string(out, "kind", event->kind == EVENT_START ? "start" : "stop");
		json_put_span(out, "name", event->subject);
		if (event->text.len > 0)
			json_put_span(out, "dose", event->text);
		json_end_object(out);
	}
	json_end_array(out);
}

/* The text has them too, as far as it stays small. */
static void
add_supplements(struct call *call, const struct events *events, size_t markers)
{
	size_t limit = TEXT_BYTES_A_MARKER * markers, shown = 0;
	struct buf *out = &call->footer;

	limit = limit < call->page_bytes ? limit : call->page_bytes;
	for (; shown < events->count; shown++) {
		const struct event *event = &events->items[shown];
		size_t before = out->len;

		buf_printf(out, "%s%s %s %.*s",
		    shown > 0 ? "; " : "Supplements: ", iso_date(event->when.first).text,
		    event->kind == EVENT_START ? "start" : "stop", SPAN_ARGS(event->subject));
		if (call->heading.len + call->text.len + out->len + sizeof(MORE_EVENTS ".\n\n") >
		    limit) {
			buf_truncate(out, before);
			break;
		}
	}
	if (shown > 0)
		buf_add_text(
		    out, shown < events->count || events->periods_cut ? MORE_EVENTS ".\n" : ".\n");
}

static int
answer_chart(struct call *call, const struct profile_data *data)
{
	struct events events = {0};
	struct lab_answer a;
	int r;

	lab_answer_open(&a, call, data);
	a.brief = true;
	if (lab_answer_select(&a) != 0)
		return lab_answer_close(&a, -1);
	selection_narrow(&a.selection, NULL);
	find_supplements(&events, &a);
	put_supplements(&a.pager.members, &events);
	lab_answer_explain(&a);
	lab_answer_start(&a, "markers", a.selection.total, "marker", lab_answer_ending(&a));
	lab_answer_add_markers(&a, true);
	if ((r = lab_answer_close(&a, 0)) == 0)
		add_supplements(call, &events, a.selection.total);
	events_free(&events);
	return r;
}

static int
chart(struct call *call)
{
	return reading_answer(call, answer_chart);
}

const struct tool getbased_chart = {
    .name = "getbased_chart",
    .title = "Chart a trend",
    .description = "Draws markers over time where the client can, and gives the values as text.",
    .params = {PARAM(.name = "query", .required = true, .max_chars = QUERY_MAX_CHARS,
                   .description = "As in getbased_markers."),
        &from_param, &to_param, &units_param, &profile_param, &page_param},
    .output_schema = SCHEMA_OBJECT("\"markers\":" SCHEMA_ARRAY(SCHEMA_ANY_OBJECT)),
    .page = CHART_PAGE_URI,
    .run = chart,
};
