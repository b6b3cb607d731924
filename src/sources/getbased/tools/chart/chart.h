/* The parts of getbased_chart's answer, which the chart, the summary and the CSV file share. */
#ifndef GETBASED_SOURCES_GETBASED_TOOLS_CHART_CHART_H
#define GETBASED_SOURCES_GETBASED_TOOLS_CHART_CHART_H

#include "sources/getbased/query/therapy_choice.h"
#include "sources/getbased/record/series.h"
#include "sources/getbased/tools/answer/lab_answer.h"

/* What a query names: markers, and besides them daily series and therapies. */
struct chart {
	struct lab_answer a;

	const struct block *series_block;
	struct series *series;
	size_t series_count;

	struct therapy_choice therapies;
};

/* subjects.c opens the profile and finds them. It fails only if the query names none of the three.
 */
int chart_select(struct chart *chart, struct call *call);

/* The day of a series' first value. The header must be dated. */
long chart_series_start(const struct chart *chart, const struct series *series);

/* The unit of a series, which may be empty. */
struct span chart_series_unit(const struct series *series);

/* curves.c adds the markers, the series and the therapies' events to the answer. */
void chart_add_curves(struct chart *chart);

/* summary.c adds what a doctor needs first: diagnoses, medication and the results that stand out.
 */
void chart_add_summary(struct chart *chart);

/* csv.c runs as a tool, and makes the answer's body a CSV file. */
int chart_write_csv(struct call *call);

#endif
