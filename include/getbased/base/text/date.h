/* ISO 8601 dates and times in UTC. A day is counted from 1970-01-01. */
#ifndef GETBASED_BASE_TEXT_DATE_H
#define GETBASED_BASE_TEXT_DATE_H

#include <stdbool.h>
#include <stdint.h>

#include "getbased/base/os/clock.h"
#include "getbased/base/span.h"

#define SECONDS_A_DAY 86400
#define DATE_SIZE sizeof("2026-01-31")
#define TIMESTAMP_SIZE sizeof("2026-01-31T23:59:59.999Z")

/* Whether text is exactly YYYY-MM-DD, and a day that exists. */
bool date_parse(struct span text, long *day);

/* This and timestamp_format give an empty text outside the years 1 to 9999. */
void date_format(char text[static DATE_SIZE], long day);
long date_today(void);

/* Whether text is a real date and time with seconds, perhaps a fraction, and Z or ±HH:MM. */
bool timestamp_parse(struct span text, int64_t *unix_ms);
void timestamp_format(char text[static TIMESTAMP_SIZE], int64_t unix_ms);

#endif
