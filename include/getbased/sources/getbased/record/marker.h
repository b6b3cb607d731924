/*
 * One marker line of a lab category. Reading it allocates nothing and takes linear time. Numbers
 * stay the text that the app wrote, and a line that could be read in two ways is not read.
 */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_MARKER_H
#define GETBASED_SOURCES_GETBASED_RECORD_MARKER_H

#include <stdbool.h>

#include "getbased/base/span.h"

enum marker_status {
	STATUS_NOT_GIVEN,
	STATUS_NORMAL,
	STATUS_HIGH,
	STATUS_LOW,
	STATUS_UNRATED,
	STATUS_NO_DATA,
};

struct range {
	struct span label;     /* empty if there is no range */
	struct span low, high; /* each a number, or empty */
};

struct measurement {
	struct span date; /* as written; empty for a single-point marker */
	struct span value;
	enum marker_status status; /* only if it has one of its own, and likewise the range */
	struct range range;
};

/* Borrows from the line. The status and range are those of the latest measurement. */
struct marker {
	struct span name;
	struct span measurements; /* at least one, oldest first, for measurement_next */
	struct span unit;
	enum marker_status status;
	struct range range;
	struct span remark; /* what ends the line, apart from the app's trend */
};

bool marker_parse(struct span line, struct marker *marker);

/* The name alone, which is cheap. Of a line that has none, all of it. */
struct span marker_name(struct span line);

/* Takes the next measurement off a marker's list. False after the last. */
bool measurement_next(struct span *rest, struct measurement *measurement);

/* Whether text starts with "DATE: ", in a form that some release of the app writes. */
bool starts_with_date(struct span text);

/* The app's word. */
const char *marker_status_name(enum marker_status status);

#endif
