/* Parses dates and ages in each of the app's forms. */
#include "when.h"

#include <stdio.h>

#include "getbased/base/mem.h"
#include "getbased/base/text/date.h"

#define ISO_BYTES (DATE_SIZE - 1)
#define KEYS_A_UNIT 100000 /* more than the largest count, in tenths */

static const char *const months[] = {
    "Jan ", "Feb ", "Mar ", "Apr ", "May ", "Jun ", "Jul ", "Aug ", "Sep ", "Oct ", "Nov ", "Dec "};

static const char *const age_units[] = {" day", " week", " month", " year"};

static const struct {
	const char *text;
	long key;
} age_words[] = {
    {"today", 0}, {"yesterday", 1}, {"future-dated", -1}, {"date not recorded", AGE_NOT_RECORDED}};

struct iso_date
iso_date(long day)
{
	struct iso_date date;

	date_format(date.text, day);
	return date;
}

struct when
when_unknown(struct span text)
{
	return (struct when){.text = text, .first = LAST_DAY, .last = FIRST_DAY};
}

/* Takes one to four digits off rest, and gives how many. */
static size_t
take_count(struct span *rest, int *count)
{
	size_t len = 0;

	for (*count = 0; len < rest->len && is_digit(rest->data[len]); len++) {
		if (len == 4)
			return 0;
		*count = *count * 10 + (rest->data[len] - '0');
	}
	*rest = span_from(*rest, len);
	return len;
}

static bool
find_day(long *day, int year, int month, int day_of_month)
{
	char text[3 * sizeof("-2147483648")];

	return snprintf(text, sizeof(text), "%04d-%02d-%02d", year, month, day_of_month) > 0 &&
	    date_parse(span_of(text), day);
}

static bool
set_months(struct when *when, int year, int first, int last)
{
	for (int end = 31; end >= 28; end--)
		if (find_day(&when->last, year, last, end))
			return find_day(&when->first, year, first, 1);
	return false;
}

static bool
take_after_month(struct span *rest, int month, struct when *when)
{
	struct span after;
	int number, year;
	size_t digits = take_count(rest, &number);

	if (digits == 4)
		return set_months(when, number, month, month);
	after = *rest;
	if (digits == 0 || !span_skip(&after, ", ") || take_count(&after, &year) != 4)
		return digits > 0;
	*rest = after;
	if (!find_day(&when->first, year, month, number))
		return false;
	when->last = when->first;
	return true;
}

static bool
take_named_month(struct span *rest, struct when *when)
{
	struct when found = when_unknown(SPAN(""));
	struct span after = *rest;
	size_t month = 0;

	while (month < COUNT_OF(months) && !span_skip(&after, months[month]))
		month++;
	if (month == COUNT_OF(months) || !take_after_month(&after, (int)month + 1, &found))
		return false;
	found.text = span_head(*rest, rest->len - after.len);
	*when = found;
	*rest = after;
	return true;
}

bool
when_take_date(struct span *rest, struct when *when)
{
	struct span text = span_head(*rest, ISO_BYTES);
	long day;

	if (text.len == 0 || !is_digit(text.data[0]))
		return take_named_month(rest, when);
	if (!date_parse(text, &day))
		return false;
	*when = (struct when){.text = text, .first = day, .last = day};
	*rest = span_from(*rest, ISO_BYTES);
	return true;
}

static bool
take_counted_age(struct span *rest, long *key)
{
	int whole, tenths = 0;

	span_skip(rest, "~");
	if (take_count(rest, &whole) == 0 ||
	    (span_skip(rest, ".") && take_count(rest, &tenths) != 1))
		return false;
	for (size_t unit = 0; unit < COUNT_OF(age_units); unit++) {
		if (span_skip(rest, age_units[unit])) {
			*key = (long)unit * KEYS_A_UNIT + whole * 10 + tenths;
			span_skip(rest, "s");
			return span_skip(rest, " ago");
		}
	}
	return false;
}

bool
when_take_age(struct span *rest, long *key)
{
	struct span after = *rest;

	if (take_counted_age(&after, key)) {
		*rest = after;
		return true;
	}
	for (size_t i = 0; i < COUNT_OF(age_words); i++) {
		if (span_skip(rest, age_words[i].text)) {
			*key = age_words[i].key;
			return true;
		}
	}
	return false;
}

bool
when_parse_loosely(struct span text, struct when *when)
{
	struct span rest = text;
	int year, month;

	if (when_take_date(&rest, when))
		return rest.len == 0 ||
		    (when_is_day(when) && (span_skip(&rest, "T") || span_skip(&rest, " ")) &&
		        take_count(&rest, &month) == 2 && span_starts(rest, ":"));
	*when = when_unknown(text);
	if (take_count(&rest, &year) != 4)
		return false;
	if (rest.len == 0)
		return set_months(when, year, 1, 12);
	return span_skip(&rest, "-") && take_count(&rest, &month) > 0 && rest.len == 0 &&
	    set_months(when, year, month, month);
}

bool
when_is_day(const struct when *when)
{
	return when->first == when->last;
}

bool
when_is_within(const struct when *when, long first, long last)
{
	if (when->first > when->last)
		return first == FIRST_DAY && last == LAST_DAY;
	return when->first >= first && when->last <= last;
}

bool
when_may_be_within(const struct when *when, long first, long last)
{
	return when->first > when->last || (when->last >= first && when->first <= last);
}
