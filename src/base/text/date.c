/* Parses and formats ISO 8601 dates and times. */
#include "getbased/base/text/date.h"

#include <stdio.h>

#define MS_A_DAY (SECONDS_A_DAY * INT64_C(1000))

/* The number that so many digits at an offset make, or -1. */
static long
digits_at(struct span s, size_t at, size_t count)
{
	long value = 0;

	for (size_t i = at; i < at + count; i++) {
		if (i >= s.len || !is_digit(s.data[i]))
			return -1;
		value = value * 10 + (s.data[i] - '0');
	}
	return value;
}

/* Takes two digits and then the given text off s. */
static bool
take_field(struct span *s, long max, const char *after, long *value)
{
	*value = digits_at(*s, 0, 2);
	*s = span_from(*s, 2);
	return *value >= 0 && *value <= max && span_skip(s, after);
}

/* In the year, before a month from 1 to 13. */
static long
days_before_month(long year, long month)
{
	static const long days[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
	bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);

	return days[month - 1] + (month > 2 && leap);
}

static long
days_before_year(long year)
{
	year--;
	return year * 365 + year / 4 - year / 100 + year / 400;
}

bool
date_parse(struct span text, long *day)
{
	long year, month, day_of_month, day_of_year;

	if (text.len != DATE_SIZE - 1 || text.data[4] != '-' || text.data[7] != '-' ||
	    (year = digits_at(text, 0, 4)) < 1 || (month = digits_at(text, 5, 2)) < 1 ||
	    month > 12 || (day_of_month = digits_at(text, 8, 2)) < 1)
		return false;
	day_of_year = days_before_month(year, month) + day_of_month - 1;
	if (day_of_year >= days_before_month(year, month + 1))
		return false;
	*day = days_before_year(year) - days_before_year(1970) + day_of_year;
	return true;
}

/* Not by gmtime, which on Windows knows no day before 1970. */
void
date_format(char text[static DATE_SIZE], long day)
{
	long epoch = days_before_year(1970), year, month = 1;

	text[0] = '\0';
	if (day < -epoch || day >= days_before_year(10000) - epoch)
		return;
	day += epoch;
	for (year = day / 366 + 1; days_before_year(year + 1) <= day;)
		year++;
	for (day -= days_before_year(year);
	     month < 12 && day >= days_before_month(year, month + 1);)
		month++;
	day -= days_before_month(year, month);
	if (snprintf(text, DATE_SIZE, "%04ld-%02ld-%02ld", year, month, day + 1) != DATE_SIZE - 1)
		text[0] = '\0';
}

long
date_today(void)
{
	return (long)(clock_unix_ms() / MS_A_DAY);
}

static bool
take_fraction(struct span *s, long *ms)
{
	*ms = 0;
	if (!span_skip(s, "."))
		return true;
	if (s->len == 0 || !is_digit(s->data[0]))
		return false;
	for (long worth = 100; s->len > 0 && is_digit(s->data[0]); worth /= 10) {
		*ms += (s->data[0] - '0') * worth;
		*s = span_from(*s, 1);
	}
	return true;
}

static bool
parse_zone(struct span s, long *minutes_east)
{
	bool west = span_starts(s, "-");
	long hours, minutes;

	*minutes_east = 0;
	if (span_is(s, "Z"))
		return true;
	if (!span_skip(&s, west ? "-" : "+") || !take_field(&s, 23, ":", &hours) ||
	    !take_field(&s, 59, "", &minutes) || s.len > 0)
		return false;
	*minutes_east = (west ? -1 : 1) * (hours * 60 + minutes);
	return true;
}

bool
timestamp_parse(struct span text, int64_t *unix_ms)
{
	struct span rest = span_from(text, DATE_SIZE - 1);
	long day, hour, minute, second, ms, zone;

	if (!date_parse(span_head(text, DATE_SIZE - 1), &day) || !span_skip(&rest, "T") ||
	    !take_field(&rest, 23, ":", &hour) || !take_field(&rest, 59, ":", &minute) ||
	    !take_field(&rest, 59, "", &second) || !take_fraction(&rest, &ms) ||
	    !parse_zone(rest, &zone))
		return false;
	*unix_ms =
	    ((int64_t)day * SECONDS_A_DAY + (hour * 60 + minute - zone) * 60 + second) * 1000 + ms;
	return true;
}

void
timestamp_format(char text[static TIMESTAMP_SIZE], int64_t unix_ms)
{
	int ms = (int)((unix_ms % MS_A_DAY + MS_A_DAY) % MS_A_DAY);
	int64_t day = unix_ms / MS_A_DAY - (unix_ms % MS_A_DAY < 0);

	date_format(text, day > INT32_MIN && day < INT32_MAX ? (long)day : INT32_MAX);
	if (text[0] != '\0' &&
	    snprintf(text + DATE_SIZE - 1, TIMESTAMP_SIZE - DATE_SIZE + 1, "T%02d:%02d:%02d.%03dZ",
	        ms / 3600000, ms / 60000 % 60, ms / 1000 % 60,
	        ms % 1000) != TIMESTAMP_SIZE - DATE_SIZE)
		text[0] = '\0';
}
