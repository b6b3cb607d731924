/* Writes lab results as CSV (RFC 4180), one value a row. */
#include "chart.h"
#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"
#include "sources/getbased/tools/answer/caveats.h"
#include "sources/getbased/tools/answer/marker_write.h"

#define HEADING \
	"date,date_as_written,section,marker,value,unit,status,range_label,range_low,range_high," \
	"sample\r\n"

/* Spreadsheets in East Asian locales also take the full-width signs. */
static bool
could_be_a_formula(struct span text)
{
	static const char *const signs[] = {"=", "+", "-", "@", "＝", "＋", "－", "＠"};

	for (size_t i = 0; i < COUNT_OF(signs); i++)
		if (span_starts(utf8_trim(text), signs[i]))
			return true;
	return span_starts(text, "\t") || span_starts(text, "\r") || span_starts(text, "\n");
}

/* A spreadsheet that splits at semicolons or tabs must not find a new cell inside a field. */
static bool
needs_quotes(struct span text)
{
	for (size_t i = 0; i < text.len; i++)
		if (text.data[i] != '\0' && strchr("\",;\t\r\n", text.data[i]) != NULL)
			return true;
	return false;
}

/* An apostrophe keeps a spreadsheet from running the text. */
static void
add_text(struct buf *out, struct span text, const char *end)
{
	const char *quote = needs_quotes(text) ? "\"" : "";

	buf_printf(out, "%s%s", quote, could_be_a_formula(text) ? "'" : "");
	for (size_t i = 0; i < text.len; i++) {
		if (text.data[i] == '"')
			buf_add_char(out, '"');
		buf_add_char(out, text.data[i]);
	}
	buf_printf(out, "%s%s", quote, end);
}

static void
add_number(struct buf *out, struct span number, const struct conversion *conversion)
{
	if (number.len > 0)
		conversion_add(out, conversion, number);
	buf_add_char(out, ',');
}

/* The app's word where it rated the result, and otherwise our "above", "below" or "in". */
static const char *
status_of(const struct result *result)
{
	return result_is_placed_by_us(result) ? position_name(result->position)
	                                      : marker_status_name(result->status);
}

static void
add_result(struct buf *out, const struct history *history, const struct result *result)
{
	const struct range *range = &result->ranges->range;
	struct buf label = {0};

	range_add_label(&label, range);
	buf_printf(out, "%s,", when_is_day(&result->when) ? iso_date(result->when.first).text : "");
	add_text(out, result->when.text, ",");
	add_text(out, history->marker->section, ",");
	add_text(out, history->marker->name, ",");
	add_number(out, result->value, &history->conversion);
	add_text(out, history->conversion.unit, ",");
	add_text(out, span_of(status_of(result)), ",");
	add_text(out, buf_span(&label), ",");
	add_number(out, range->low, &history->conversion);
	add_number(out, range->high, &history->conversion);
	add_text(out, result->sample, "\r\n");
	buf_free(&label);
}

/* Returns the number of rows. */
static size_t
add_series(struct buf *out, const struct chart *chart, const struct series *series)
{
	const struct view *view = &chart->a.selection.filter.view;
	bool dated = chart->a.record->header.dated;
	long day = dated ? chart_series_start(chart, series) : 0;
	size_t rows = 0;

	for (struct span rest = series->values, value; series_next_value(series, &rest, &value);
	     day++) {
		if (value.len == 0 || (dated && (day < view->first || day > view->last)))
			continue;
		buf_printf(out, "%s,,", dated ? iso_date(day).text : "");
		add_text(out, chart->series_block->name, ",");
		add_text(out, series->name, ",");
		buf_printf(out, "%.*s,", SPAN_ARGS(value));
		add_text(out, chart_series_unit(series), ",,,,,\r\n");
		rows++;
	}
	return rows;
}

int
chart_write_csv(struct call *call)
{
	struct answer *answer = &call->answer;
	const struct selection *selection;
	struct chart chart;

	if (chart_select(&chart, call) != 0)
		return -1;
	selection = &chart.a.selection;
	if (selection->matches.term_count > 0 &&
	    selection->matches.markers.count + chart.series_count == 0)
		return fail(&call->error, ERR_ARGUMENT,
		    "The query names only medication or supplements, and the file holds measured "
		    "values. Name a marker or a topic.");
	buf_add_text(&answer->body, UTF8_BOM HEADING);
	for (size_t i = 0; i < selection->count; i++) {
		const struct history *history = &selection->items[i].history;

		for (size_t at = 0; at < history->count; at++, answer->total++)
			add_result(&answer->body, history, &history->results[at]);
	}
	for (size_t i = 0; i < chart.series_count; i++) {
		if (chart.series[i].parsed)
			answer->total += add_series(&answer->body, &chart, &chart.series[i]);
		else
			buf_add_text(
			    &answer->incomplete, " 1 line of daily values was not understood.");
	}
	caveats_add_omissions(answer, selection, NULL);
	caveats_add_values(answer, selection, false);
	caveats_add_app_notes(answer, chart.a.record, false);
	return lab_answer_finish(&chart.a);
}
