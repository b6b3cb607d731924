/* Writes what the chart draws: markers, daily series, and the doses that were taken meanwhile. */
#include "chart.h"
#include "getbased/base/json/write.h"
#include "getbased/base/text/utf8.h"
#include "sources/getbased/query/events.h"
#include "sources/getbased/tools/answer/caveats.h"
#include "sources/getbased/tools/answer/marker_write.h"

#define NAME_MAX_CHARS 48

static const struct answer_list series_list = {.key = "series", .title = "Daily values"};
static const struct answer_list event_list = {
    .key = "supplements", .title = "Supplements and medication"};
static const struct answer_list gap_list = {.key = "periodsMissing",
    .title = "Not every period is known of these, so a gap proves nothing"};

static const struct {
	const char *name, *text;
} event_kinds[] = {
    [EVENT_STOP] = {"stop", " last day of "},
    [EVENT_PERIOD_END] = {"periodEnd", " end of a period of "},
    [EVENT_DOSE_CHANGE] = {"dose", " new dose of "},
    [EVENT_PERIOD] = {"period", " period of "},
    [EVENT_START] = {"start", " started "},
};

/* Returns the first day that is shown, or LAST_DAY if none is. Without a date, all days are. */
static long
add_series_entry(struct chart *chart, const struct series *series)
{
	const struct view *view = &chart->a.selection.filter.view;
	bool dated = chart->a.record->header.dated;
	long day = dated ? chart_series_start(chart, series) : 0;
	long first = dated && view->first > day ? view->first : day;
	struct forms values = {0}, *out;

	for (struct span rest = series->values, value; series_next_value(series, &rest, &value);
	     day++) {
		if (day < first || (dated && day > view->last))
			continue;
		buf_add_text(&values.text, values.text.len > 0 ? "→" : "");
		buf_add_span(&values.text, value.len > 0 ? value : SPAN("—"));
		json_put_raw(&values.json, NULL, value.len > 0 ? value : SPAN("null"));
	}
	if (values.text.len == 0) {
		buf_printf(&chart->a.answer->notes,
		    "The daily series of %.*s has only the last %zu days, and none of those "
		    "dates.\n",
		    SPAN_ARGS(utf8_head_chars(series->name, NAME_MAX_CHARS)), series->days);
		return LAST_DAY;
	}
	out = &answer_add_entry(chart->a.answer, &series_list)->forms;
	json_begin_object(&out->json, NULL);
	write_word(out, "", "name", series->name);
	unit_add_text(&out->text, chart_series_unit(series));
	json_put_span(&out->json, "unit", chart_series_unit(series));
	if (dated)
		write_word(out, ", each day from ", "from", span_of(iso_date(first).text));
	buf_printf(&out->text, ": %s\n", values.text.data);
	json_begin_array(&out->json, "values");
	buf_add_buf(&out->json, &values.json);
	json_end_array(&out->json);
	json_end_object(&out->json);
	return dated ? first : LAST_DAY;
}

/* Returns the first day that any of them shows, or LAST_DAY. */
static long
add_series(struct chart *chart)
{
	struct answer *answer = chart->a.answer;
	long first = LAST_DAY;

	for (size_t i = 0; i < chart->series_count; i++) {
		const struct series *series = &chart->series[i];
		long day = series->parsed ? add_series_entry(chart, series) : LAST_DAY;

		first = day < first ? day : first;
		if (!series->parsed)
			answer_add_text(answer, &answer_unparsed, series->line);
		else if (series->running)
			buf_printf(&answer->notes,
			    "The last value of %.*s is the day's total so far.\n",
			    SPAN_ARGS(utf8_head_chars(series->name, NAME_MAX_CHARS)));
	}
	if (chart->series_count > 0 && chart->a.record->header.local_day)
		buf_add_text(&answer->notes, "The dates of daily values may be a day off.\n");
	return first;
}

static void
write_event(struct forms *out, const struct event *event)
{
	const struct therapy *therapy = event->period->therapy;

	json_begin_object(&out->json, NULL);
	write_word(out, "", "date", span_of(iso_date(event->when.first).text));
	json_put_string(&out->json, "kind", event_kinds[event->kind].name);
	write_word(out, event_kinds[event->kind].text, "name", therapy->name);
	if (!span_equal(therapy->drug, therapy->name))
		json_put_span(&out->json, "drug", therapy->drug);
	write_dose(out, ": ", therapy, event->period);
	buf_add_char(&out->text, '\n');
	json_end_object(&out->json);
}

/* A period that was running on the first day is given from its own start. */
static void
add_events_since(
    struct events *events, const struct chart *chart, const struct therapy *therapy, long first)
{
	const struct period *running =
	    therapy_period_on(therapy, &(struct when){.first = first, .last = first});
	struct view view = chart->a.selection.filter.view;

	view.first = running != NULL ? running->start : first;
	events_add_therapy(events, chart->a.record, therapy, &view);
}

static void
add_therapies(struct chart *chart, long first)
{
	struct lab_answer *a = &chart->a;
	struct events events = {0};
	bool any_missing = a->record->therapies.records_missing;

	answer_add_list(a->answer, &event_list);
	for (size_t i = 0; i < chart->therapies.count; i++) {
		name_set_add(&a->sections, SPAN("supplements"));
		add_events_since(&events, chart, chart->therapies.items[i], first);
		any_missing |= !chart->therapies.items[i]->parsed;
	}
	events_sort(&events);
	for (size_t i = 0; i < events.count; i++)
		if (!events.items[i].planned)
			write_event(
			    &answer_add_entry(a->answer, &event_list)->forms, &events.items[i]);
	for (size_t i = 0; i < chart->therapies.count; i++) {
		const struct therapy *therapy = chart->therapies.items[i];
		struct forms *out;

		if (!therapy->parsed || !(therapy->periods_missing || therapy->period_count == 0))
			continue;
		out = &answer_add_entry(a->answer, &gap_list)->forms;
		write_word(out, "", NULL, therapy->drug);
		buf_add_char(&out->text, '\n');
	}
	if (any_missing)
		buf_add_text(
		    &a->answer->notes, "Some supplements or medication may be missing here.\n");
	if (chart->therapies.named && chart->therapies.count < a->record->therapies.count)
		buf_add_text(&a->answer->notes,
		    "Only the supplements and medication that were asked for are shown.\n");
}

void
chart_add_curves(struct chart *chart)
{
	struct lab_answer *a = &chart->a;
	const struct selection *selection = &a->selection;
	long first_daily;

	lab_answer_count(a, selection->count, NULL, "marker");
	if (chart->series_count > 0)
		buf_printf(&a->answer->heading, " and %zu daily series", chart->series_count);
	buf_add_text(&a->answer->heading,
	    selection->count == 0 && selection->matched > 0 ? " in those dates.\n" : ":\n");
	caveats_add_omissions(a->answer, selection, NULL);
	caveats_add_values(a->answer, selection, true);
	if (selection->count > 0)
		caveats_add_app_notes(a->answer, a->record, false);
	lab_answer_add_markers(a, FOR_DRAWING);
	first_daily = add_series(chart);
	/* Years of therapies say nothing about a month of daily values. */
	add_therapies(chart,
	    selection->count == 0 && first_daily != LAST_DAY && !chart->therapies.named
	        ? first_daily
	        : selection->filter.view.first);
}
