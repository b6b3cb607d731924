/* Compares, searches, splits and parses spans. */
#include "getbased/base/span.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define INTEGER_MAX_DIGITS 18
#define NUMBER_MAX_BYTES 63

struct span
span_of(const char *text)
{
	return text != NULL ? (struct span){text, strlen(text)} : SPAN("");
}

struct span
span_trim(struct span s)
{
	while (s.len > 0 && is_space(s.data[0]))
		s = span_from(s, 1);
	while (s.len > 0 && is_space(s.data[s.len - 1]))
		s.len--;
	return s;
}

bool
span_equal(struct span a, struct span b)
{
	return a.len == b.len && (a.len == 0 || memcmp(a.data, b.data, a.len) == 0);
}

bool
span_equal_nocase(struct span a, struct span b)
{
	return a.len == b.len && span_starts_nocase(a, b);
}

bool
span_starts_nocase(struct span s, struct span prefix)
{
	if (prefix.len > s.len)
		return false;
	for (size_t i = 0; i < prefix.len; i++)
		if (to_lower(s.data[i]) != to_lower(prefix.data[i]))
			return false;
	return true;
}

bool
span_ends(struct span s, const char *suffix)
{
	return span_chop(&s, suffix);
}

bool
span_is_word(struct span s, const char *extra, size_t max)
{
	if (s.len == 0 || s.len > max)
		return false;
	for (size_t i = 0; i < s.len; i++)
		if (!is_alnum(s.data[i]) && (s.data[i] == '\0' || strchr(extra, s.data[i]) == NULL))
			return false;
	return true;
}

size_t
span_find(struct span s, struct span needle)
{
	size_t last = needle.len - 1;

	if (needle.len == 0)
		return 0;
	for (size_t at = 0; s.len - at > last; at++) {
		const char *first = memchr(s.data + at, needle.data[0], s.len - at - last);

		if (first == NULL)
			break;
		at = (size_t)(first - s.data);
		if (first[last] == needle.data[last] && memcmp(first, needle.data, last) == 0)
			return at;
	}
	return SPAN_NOT_FOUND;
}

bool
span_next(struct span *rest, char separator, struct span *field)
{
	const char *end;

	if (rest->len == 0)
		return false;
	end = memchr(rest->data, separator, rest->len);
	*field = end != NULL ? span_head(*rest, (size_t)(end - rest->data)) : *rest;
	*rest = span_from(*rest, field->len + 1);
	return true;
}

bool
span_next_line(struct span *rest, struct span *line)
{
	if (!span_next(rest, '\n', line))
		return false;
	if (line->len > 0 && line->data[line->len - 1] == '\r')
		line->len--;
	return true;
}

static size_t
count_digits(struct span s, size_t from)
{
	size_t at = from;

	while (at < s.len && is_digit(s.data[at]))
		at++;
	return at - from;
}

bool
span_to_integer(struct span s, long long *value)
{
	bool negative = span_skip(&s, "-");
	long long sum = 0;

	if (s.len == 0 || s.len > INTEGER_MAX_DIGITS || count_digits(s, 0) != s.len)
		return false;
	for (size_t i = 0; i < s.len; i++)
		sum = sum * 10 + (s.data[i] - '0');
	*value = negative ? -sum : sum;
	return true;
}

size_t
span_number_length(struct span s)
{
	size_t at = s.len > 0 && s.data[0] == '-' ? 1 : 0;
	size_t digits = count_digits(s, at);

	if (digits == 0 || (digits > 1 && s.data[at] == '0'))
		return 0;
	at += digits;
	if (at < s.len && s.data[at] == '.' && (digits = count_digits(s, at + 1)) > 0)
		at += 1 + digits;
	if (at + 1 < s.len && to_lower(s.data[at]) == 'e') {
		size_t mark = s.data[at + 1] == '+' || s.data[at + 1] == '-' ? 2 : 1;

		if ((digits = count_digits(s, at + mark)) > 0)
			at += mark + digits;
	}
	return at;
}

/* A double holds so few digits and their power of ten exactly, so one division rounds rightly. */
static bool
read_short_number(struct span s, double *value)
{
	double digits = 0, scale = 1;
	bool negative = span_skip(&s, "-"), after_point = false;

	if (s.len > DBL_DIG)
		return false;
	for (size_t i = 0; i < s.len; i++) {
		if (is_digit(s.data[i])) {
			digits = digits * 10 + (s.data[i] - '0');
			scale *= after_point ? 10 : 1;
		} else if (!(after_point = s.data[i] == '.')) {
			return false;
		}
	}
	*value = (negative ? -digits : digits) / scale;
	return true;
}

bool
span_to_number(struct span s, double *value)
{
	char text[NUMBER_MAX_BYTES + 1];

	if (s.len == 0 || s.len > NUMBER_MAX_BYTES || span_number_length(s) != s.len)
		return false;
	if (read_short_number(s, value))
		return true;
	memcpy(text, s.data, s.len);
	text[s.len] = '\0';
	*value = strtod(text, NULL);
	return isfinite(*value);
}
