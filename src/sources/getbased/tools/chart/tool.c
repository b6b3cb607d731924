/* getbased_chart: the data that the page draws, with a whole answer for clients that draw nothing.
 */
#include "chart.h"
#include "getbased/base/json/write.h"
#include "getbased/mcp/page.h"
#include "getbased/sources.h"
#include "sources/getbased/query/query.h"
#include "sources/getbased/tools/answer/marker_write.h"
#include "sources/getbased/tools/tools.h"
#include "sources/getbased/wire/profiles.h"

#define DATA_MARK "type=\"application/json\">"

const unsigned char chart_ui[] = {
#include "chart_ui.inc"
    0};

static void
add_person(struct answer *answer, const struct header *header)
{
	struct forms person = {.json = answer->members};

	write_word(&person, "Sex: ", "sex", header->sex);
	write_word(&person, person.text.len > 0 ? "; age: " : "Age: ", "age", header->age);
	answer->members = person.json;
	if (person.text.len > 0)
		buf_printf(&answer->heading, "%s. ", person.text.data);
}

static int
run_chart(struct call *call)
{
	bool is_summary = call_flag(call, "summary");
	struct chart chart;

	if (!is_summary && call_string(call, "query") == NULL)
		return fail(&call->error, ERR_ARGUMENT,
		    "The argument \"query\" is required. Call again with the markers to draw, or "
		    "with summary=true.");
	if (chart_select(&chart, call) != 0)
		return -1;
	add_person(chart.a.answer, &chart.a.record->header);
	if (is_summary)
		chart_add_summary(&chart);
	else
		chart_add_curves(&chart);
	return lab_answer_finish(&chart.a);
}

const struct tool getbased_chart = {
    .name = "getbased_chart",
    .title = "Chart or summary",
    .description = "Draws trends where the client can, and gives the values as text.",
    .params = {PARAM(.name = "query", .max_chars = QUERY_MAX_CHARS,
                   .description = "Markers, daily metrics, and any drugs to show."),
        PARAM(.name = "summary", .type = PARAM_BOOLEAN, .description = "A page for a doctor."),
        &from_param, &to_param, &units_param, &profile_param, &page_param},
    .output_schema = SCHEMA_OBJECT("\"markers\":" SCHEMA_ARRAY(SCHEMA_ANY_OBJECT)),
    .ui_resource = CHART_UI_URI,
    .run = run_chart,
};

int
getbased_make_page(struct buf *page, struct call *call, const cJSON *arguments)
{
	struct span ui = {(const char *)chart_ui, sizeof(chart_ui) - 1};
	size_t at = span_find(ui, SPAN(DATA_MARK)) + SPAN(DATA_MARK).len;

	call->unpaged = true;
	if (call_run(call, &getbased_chart, arguments) != 0)
		return -1;
	buf_add_span(page, span_head(ui, at));
	/* In JSON a "<" stands only in a string, where "</script>" would end the data. */
	for (size_t i = 0; i < call->structured.len; i++) {
		if (call->structured.data[i] == '<')
			buf_add_text(page, "\\u003c");
		else
			buf_add_char(page, call->structured.data[i]);
	}
	buf_add_span(page, span_from(ui, at));
	return 0;
}

int
getbased_make_csv(struct call *call, const cJSON *arguments)
{
	/* It has the chart's name, so that a limit on that tool holds for the same data as CSV. */
	static const struct tool csv_tool = {.name = "getbased_chart",
	    .params = {&query_param, &from_param, &to_param, &units_param, &profile_param},
	    .run = chart_write_csv};

	call->unpaged = true;
	return call_run(call, &csv_tool, arguments);
}
