#include "getbased/sources/getbased/record/marker.h"

#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/text/date.h"
#include "getbased/sources/getbased/record/decimal.h"

#define DASH "–" /* between two bounds, and in place of a missing one */
#define STATUS_MARK "status: "
#define TREND_END " readings)"
#define ISO_DATE_BYTES (DATE_SIZE - 1)
#define UNIT_MAX_BYTES 64

static const char *const status_names[] = {
    [STATUS_NOT_GIVEN] = "",
    [STATUS_NORMAL] = "normal",
    [STATUS_HIGH] = "high",
    [STATUS_LOW] = "low",
    [STATUS_UNRATED] = "unrated",
    [STATUS_NO_DATA] = "no data",
};

static const char *const months[] = {
    "Jan ", "Feb ", "Mar ", "Apr ", "May ", "Jun ", "Jul ", "Aug ", "Sep ", "Oct ", "Nov ", "Dec "};

static const char *const trend_marks[] = {"— ", "↑ ", "↓ ", "→ "};

const char *
marker_status_name(enum marker_status status)
{
	return status_names[status];
}

static bool
read_status(struct span word, enum marker_status *status)
{
	for (size_t i = STATUS_NORMAL; i < COUNT_OF(status_names); i++) {
		if (span_is(word, status_names[i])) {
			*status = (enum marker_status)i;
			return true;
		}
	}
	return false;
}

/* Splits s at the last separator. Without one, nothing changes. */
static bool
cut_last(struct span *s, const char *separator, struct span *after)
{
	for (size_t at = s->len; at-- > 0;) {
		if (s->data[at] == separator[0] && span_starts(span_from(*s, at), separator)) {
			*after = span_from(*s, at + strlen(separator));
			*s = span_head(*s, at);
			return true;
		}
	}
	return false;
}

static bool
skip_digits(struct span *rest)
{
	size_t len = 0;

	while (len < rest->len && is_digit(rest->data[len]))
		len++;
	*rest = span_from(*rest, len);
	return len > 0 && len <= 4;
}

/* Older apps wrote "Jan 15", "Jan 2026" or "Jan 15, 2026". */
static bool
skip_old_date(struct span *rest)
{
	for (size_t i = 0; i < COUNT_OF(months); i++)
		if (span_skip(rest, months[i]))
			return skip_digits(rest) && (!span_skip(rest, ", ") || skip_digits(rest));
	return false;
}

static bool
skip_date(struct span *rest)
{
	long day;

	if (!date_parse(span_head(*rest, ISO_DATE_BYTES), &day))
		return skip_old_date(rest);
	*rest = span_from(*rest, ISO_DATE_BYTES);
	return true;
}

/* Takes "DATE: " off rest. */
static bool
take_date(struct span *rest, struct span *date)
{
	struct span after = *rest;

	if (!skip_date(&after) || !span_starts(after, ": "))
		return false;
	*date = span_head(*rest, rest->len - after.len);
	*rest = span_from(after, 2);
	return true;
}

bool
starts_with_date(struct span text)
{
	struct span date;

	return take_date(&text, &date);
}

static bool
read_bounds(struct span text, struct range *range)
{
	struct span low = {0}, high = {0};

	if (!(span_skip(&text, DASH) || decimal_take(&text, &low)) || !span_skip(&text, DASH) ||
	    !(span_skip(&text, DASH) || decimal_take(&text, &high)) || text.len > 0)
		return false;
	range->low = low;
	range->high = high;
	return true;
}

/* "Luteal, ref 180–780, normal". With no bounds to read, all before the status is the label. */
static bool
take_bracket(struct span *rest, struct measurement *measurement)
{
	size_t end = span_find(*rest, SPAN("]"));
	struct span inside = span_head(*rest, end), label, status, bounds;

	if (end == SPAN_NOT_FOUND || !cut_last(&inside, ", ", &status) ||
	    !read_status(status, &measurement->status))
		return false;
	label = inside;
	if (!cut_last(&label, " ", &bounds) || label.len == 0 ||
	    !read_bounds(bounds, &measurement->range))
		label = inside;
	measurement->range.label = label;
	*rest = span_from(*rest, end + 1);
	return true;
}

bool
measurement_next(struct span *rest, struct measurement *measurement)
{
	*measurement = (struct measurement){0};
	span_skip(rest, ", ");
	take_date(rest, &measurement->date);
	return decimal_take(rest, &measurement->value) &&
	    (!span_skip(rest, " [") || take_bracket(rest, measurement));
}

/* A name may hold ": ", so a dated list starts at the first date that follows one. */
struct span
marker_name(struct span line)
{
	size_t first, at = 0, step;

	span_skip(&line, "- ");
	first = span_find(line, SPAN(": "));
	while ((step = span_find(span_from(line, at), SPAN(": "))) != SPAN_NOT_FOUND) {
		at += step + 2;
		if (starts_with_date(span_from(line, at)))
			return span_head(line, at - 2);
	}
	return span_head(line, first);
}

static bool
are_in_order(struct span earlier, struct span later)
{
	return !is_digit(earlier.data[0]) || !is_digit(later.data[0]) ||
	    memcmp(earlier.data, later.data, ISO_DATE_BYTES) <= 0;
}

static bool
take_measurements(struct span *rest, struct marker *marker)
{
	struct span all = *rest;
	struct measurement last, next;

	if (span_starts(*rest, ",") || !measurement_next(rest, &last))
		return false;
	while (span_starts(*rest, ", ")) {
		if (!measurement_next(rest, &next) || last.date.len == 0 || next.date.len == 0 ||
		    !are_in_order(last.date, next.date))
			return false;
		last = next;
	}
	marker->measurements = span_head(all, all.len - rest->len);
	marker->status = last.status;
	marker->range = last.range;
	return rest->len == 0 || span_starts(*rest, " ");
}

static bool
is_trend(struct span text)
{
	for (size_t i = 0; i < COUNT_OF(trend_marks); i++)
		if (span_starts(text, trend_marks[i]))
			return true;
	return false;
}

static struct span
before_trend(struct span text)
{
	for (size_t at = 0; at < text.len; at++)
		if (text.data[at] == ' ' && is_trend(span_from(text, at + 1)))
			return span_head(text, at);
	return text;
}

/* A trend only repeats the measurements. Other words, in its place or after it, may matter. */
static struct span
without_trend(struct span text)
{
	size_t end = span_find(text, SPAN(TREND_END));
	struct span rest = span_from(text, span_find(text, SPAN(" "))), number;

	if (!is_trend(text))
		return text;
	if (span_skip(&rest, " vs ") && decimal_take(&rest, &number) && span_skip(&rest, " on ") &&
	    skip_date(&rest))
		return span_trim(rest);
	return end != SPAN_NOT_FOUND ? span_trim(span_from(text, end + strlen(TREND_END))) : text;
}

/* Splits "unit (label" at the bracket that is still open; both parts may hold closed ones. */
static bool
cut_label(struct span *text, struct span *label)
{
	size_t depth = 0;

	for (size_t at = text->len; at-- > 0;) {
		depth += text->data[at] == ')';
		if (text->data[at] == '(' && depth-- == 0) {
			*label = span_from(*text, at + 1);
			*text = span_head(*text, at);
			return label->len > 0;
		}
	}
	return false;
}

/* " unit (ref: 1–2, status: low) trend", with the status mark at that offset. */
static bool
read_rating(struct span tail, size_t mark, struct marker *marker)
{
	struct span before = span_head(tail, mark), bounds;
	struct span after = span_from(tail, mark + strlen(STATUS_MARK));
	size_t end = span_find(after, SPAN(")"));

	if (end == SPAN_NOT_FOUND || !read_status(span_head(after, end), &marker->status))
		return false;
	if (!span_chop(&before, "(") &&
	    !(span_chop(&before, ", ") && cut_last(&before, ": ", &bounds) &&
	        read_bounds(bounds, &marker->range) && cut_label(&before, &marker->range.label)))
		return false;
	marker->unit = span_trim(before);
	marker->remark = without_trend(span_trim(span_from(after, end + 1)));
	return true;
}

/* Refuses the rest of a value, as in "1 200" or "3 - 5", and measurements that were not read. */
static bool
is_unit(struct span unit)
{
	struct span rest = unit, number;

	if (span_is(unit, "1") || span_is(unit, "-"))
		return true;
	if (decimal_take(&rest, &number) && (rest.len == 0 || span_starts(rest, " ")))
		return false;
	return unit.len <= UNIT_MAX_BYTES && !span_starts(unit, "-") && !span_starts(unit, DASH) &&
	    span_find(unit, SPAN(": ")) == SPAN_NOT_FOUND;
}

bool
marker_parse(struct span line, struct marker *marker)
{
	size_t mark;

	*marker = (struct marker){.name = marker_name(line)};
	if (!span_skip(&line, "- ") || marker->name.len == 0)
		return false;
	line = span_from(line, marker->name.len);
	if (!span_skip(&line, ": ") || !take_measurements(&line, marker))
		return false;
	if ((mark = span_find(line, SPAN(STATUS_MARK))) == SPAN_NOT_FOUND) {
		struct span unit = before_trend(line);

		marker->unit = span_trim(unit);
		marker->remark = without_trend(span_trim(span_from(line, unit.len)));
	} else if (!read_rating(line, mark, marker)) {
		return false;
	}
	return marker->status != STATUS_NOT_GIVEN && is_unit(marker->unit);
}
