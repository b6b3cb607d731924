/* Finds the markers, daily series and therapies that a chart's query names. */
#include "chart.h"
#include "getbased/base/mem.h"
#include "sources/getbased/query/metrics.h"

static void
add_series(struct chart *chart, const struct series *series)
{
	for (size_t i = 0; i < chart->series_count; i++)
		if (chart->series[i].line.data == series->line.data)
			return;
	*mem_append(chart->series, chart->series_count) = *series;
}

/* A term that names a marker means that marker, so only the others are tried. */
static void
find_series(struct chart *chart)
{
	const struct record *record = chart->a.record;
	const struct matches *matches = &chart->a.selection.matches;

	for (size_t i = 0; i < matches->term_count; i++) {
		struct term *term = &matches->terms[i];
		struct series_window window;

		if (term->found ||
		    !series_window_find(&window, record->context, &record->header, 0))
			continue;
		if (metrics_keep(&window, term->text)) {
			term->found = true;
			chart->series_block = window.block;
			name_set_add(&chart->a.sections, window.block->name);
			for (size_t at = 0; at < window.count; at++)
				add_series(chart, &window.metrics[at]);
		}
		mem_free(window.metrics);
	}
}

int
chart_select(struct chart *chart, struct call *call)
{
	struct matches *matches = &chart->a.selection.matches;
	bool any_found = false;

	*chart = (struct chart){0};
	if (lab_answer_select(&chart->a, call) != 0 &&
	    (call->error.kind != ERR_NOT_FOUND || matches->term_count == 0))
		return -1;
	chart->therapies = therapies_choose(&chart->a.record->therapies, matches);
	find_series(chart);
	for (size_t i = 0; i < matches->term_count; i++)
		any_found |= matches->terms[i].found;
	return any_found || matches->term_count == 0 ? 0 : -1;
}

long
chart_series_start(const struct chart *chart, const struct series *series)
{
	return chart->a.record->header.today - (long)series->days + 1;
}

struct span
chart_series_unit(const struct series *series)
{
	return span_trim(span_from(series->label, series->name.len));
}
