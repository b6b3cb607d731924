/* getbased_chart: the data that the page draws, and a whole answer for clients that do not. */
#include "caveats.h"
#include "chart_page.h"
#include "getbased/base/json/write.h"
#include "getbased/mcp/page.h"
#include "lab_answer.h"
#include "marker_write.h"
#include "sources/getbased/query/query.h"
#include "sources/getbased/wire/profiles.h"
#include "tools.h"

static const struct answer_list supplement_list = {.key = "supplements", .title = "Supplements"};

/* The page draws a bar from each period's start to its stop. */
static void
add_period_end(struct answer *answer, const struct period *period, long day, const char *kind)
{

	struct forms *out = &answer_add_entry(answer, &supplement_list)->forms;

	json_begin_object(&out->json, NULL);
	write_word(out, "", "date", span_of(iso_date(day).text));
	write_word(out, " ", "kind", span_of(kind));
	write_word(out, " ", "name", period->therapy->name);
	write_dose(out, ": ", period->therapy, period);
	buf_add_char(&out->text, '\n');
	json_end_object(&out->json);
}

static void
add_supplements(struct lab_answer *a)
{
	const struct view *view = &a->selection.filter.view;
	const struct therapies *therapies = &a->record->therapies;
	long today = a->record->header.dated ? a->record->header.today : LAST_DAY - 1;
	long last = view->last < today ? view->last : today;
	bool gaps = therapies->records_missing;

	answer_add_list(a->answer, &supplement_list);
	for (size_t i = 0; i < therapies->count; i++) {
		const struct therapy *therapy = &therapies->items[i];

		gaps |= therapy->periods_missing || !therapy->parsed;
		for (size_t at = 0; at < therapy->period_count; at++) {
			const struct period *period = &therapy->periods[at];

			if (period->start > last || period->stop < view->first)
				continue;
			add_period_end(a->answer, period, period->start, "start");
			if (period->stop <= last)
				add_period_end(a->answer, period, period->stop, "stop");
			name_set_add(&a->sections, SPAN("supplements"));
		}
	}
	if (gaps)
		buf_add_text(&a->answer->notes,
		    "Not every period of a supplement is known here, so a gap proves nothing.\n");
}

static int
chart(struct call *call)
{
	struct lab_answer a;

	if (lab_answer_select(&a, call) != 0)
		return -1;
	lab_answer_count(&a, a.selection.count, NULL, "marker");
	buf_add_text(&a.answer->heading, a.selection.count > 0 ? ":\n" : " in those dates.\n");
	caveats_add_omissions(a.answer, &a.selection, NULL);
	caveats_add_values(a.answer, &a.selection, true);
	caveats_add_app_notes(a.answer, a.record, false);
	lab_answer_add_markers(&a, WITH_CANDIDATES);
	add_supplements(&a);
	return lab_answer_finish(&a);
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
