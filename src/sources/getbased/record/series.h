/* One line of a wearable series: "HRV (🌙) ms (oura): 41→—→38.5". Reading it allocates nothing. */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_SERIES_H
#define GETBASED_SOURCES_GETBASED_RECORD_SERIES_H

#include <stdbool.h>
#include <stddef.h>

#include "context.h"

#define SERIES_PREFIX "wearables-series-"

/* A section of daily values. Its last day is that of the push. */
struct series_window {
	const struct block *block;
	long days;
	struct span lines;  /* one for each metric, after the title */
	struct span manual; /* the notes on manual entries, with their heading; or empty */
};

/* Borrows from the line. The numbers are as written, and empty if every day is missing. */
struct series {
	struct span heading; /* the label, unit and source */
	struct span values;
	size_t days, missing;
	size_t latest_age; /* in days before the last day */
	struct span latest, min, max;
	double mean;
};

/* False unless the block is such a section. */
bool series_window_read(struct series_window *window, const struct block *block);

/* Adds the window's lines and manual entries, less what lies before its last so many days. */
void series_add_last_lines(struct buf *out, const struct series_window *window, long days);
void series_add_manual_since(struct buf *out, const struct series_window *window, long day);

/* The label and unit of a line, even if its values cannot be read; or empty. */
struct span series_label(struct span line);

/* False unless every value is a number or the mark for none. */
bool series_parse(struct span line, struct series *series);

/* Takes a day's number off a series' values; it is empty for a day without. */
bool series_next_value(struct span *rest, struct span *value);

/* Whether that is the id of a metric, in any case. */
bool metric_is_known(struct span id);

/* The id of the metric with that label and unit, or NULL. */
const char *metric_of_label(struct span label);

/* The label of a known metric without its unit; any other label whole. */
struct span label_without_unit(struct span label);

/* "restinghr" for the folded "restingheartrate", as labels are short; other words as they are. */
struct span label_abbreviation(struct span folded);

#endif
