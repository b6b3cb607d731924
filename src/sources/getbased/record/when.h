/* When something happened, in any of the ways that the app has written it. */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_WHEN_H
#define GETBASED_SOURCES_GETBASED_RECORD_WHEN_H

#include <limits.h>

#include "getbased/base/text/date.h"

#define FIRST_DAY LONG_MIN
#define LAST_DAY LONG_MAX
#define AGE_NOT_RECORDED LONG_MIN

/* The event lies on one of the days from first to last. If first > last, no day is known. */
struct when {
	struct span text; /* as written */
	long first, last;
	bool is_age; /* the text is "~3 weeks ago" or the like, and no date */
};

struct iso_date {
	char text[DATE_SIZE];
};

struct iso_date iso_date(long day);

/* Returns a date of which only the text is known. */
struct when when_unknown(struct span text);

/* Takes 2026-01-15, "Jan 15, 2026", "Jan 2026" or "Jan 15" off rest. */
bool when_take_date(struct span *rest, struct when *when);

/* Takes an age off rest. Its key only serves to compare ages: an older one has a greater key. */
bool when_take_age(struct span *rest, long *key);

/* Reads all of text as a year, a month or a day. Of a date and time, the day counts as written. */
bool when_parse_loosely(struct span text, struct when *when);

bool when_is_day(const struct when *when);

/* Whether the event is sure to lie within those days, and whether it may lie within them. */
bool when_is_within(const struct when *when, long first, long last);
bool when_may_be_within(const struct when *when, long first, long last);

#endif
