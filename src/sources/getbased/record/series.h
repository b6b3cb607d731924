/* The daily values of wearables, one line a metric: "HRV (🌙) ms (oura): 41→—→38.5". */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_SERIES_H
#define GETBASED_SOURCES_GETBASED_RECORD_SERIES_H

#include <stdbool.h>
#include <stddef.h>

#include "header.h"

#define SERIES_PREFIX "wearables-series-"

/* Borrows from its line. Of a line that is not parsed, only the first five are known. */
struct series {
	struct span line;
	struct span label, name; /* with and without the unit; empty if the line is no metric */
	const char *id;          /* by which agents ask for it, or NULL */
	bool parsed;

	struct span heading; /* the label and the source */
	struct span values;
	size_t days, missing;
	size_t not_worn;   /* of the missing days, those for which the device wrote 0 */
	size_t latest_age; /* in days before the last day */
	bool running; /* the latest value is an unfinished day's total, and not in the others */
	struct span latest, min, max; /* as written; empty if there is no value */
	double mean;
};

/* The last days of a section of daily values. Its last day is that of the push. */
struct series_window {
	const struct block *block;
	long days, shared_days; /* that are kept, and that the section has */
	struct series *metrics;
	size_t count;
	struct span manual; /* the notes on manual entries, with their heading; or empty */
};

/*
 * Parses the last so many days of the shortest section that has them, or for 0 all of the first.
 * If there is none it returns false, with the most days that any section has in shared_days.
 */
bool series_window_find(struct series_window *window, const struct context *context,
    const struct header *header, long days);

/* Allocates nothing. The line is parsed if every value is a number or the mark for none. */
struct series series_parse(struct span line);

/* Takes a day's number off rest, a part of the series' values. It is empty for a missing day. */
bool series_next_value(const struct series *series, struct span *rest, struct span *value);

/* Whether that is the id of a metric, in any case. */
bool metric_is_known(struct span id);

#endif
