/* Reads, rounds and writes decimal numbers. */
#include "decimal.h"

#include <stdio.h>

#include "getbased/base/json/write.h"

/* Without an exponent, a number of so few digits is finite, and need not be converted to tell. */
#define SHORT_BYTES 24
#define MAX_PLACES 40

static size_t
exponent_offset(struct span number)
{
	size_t at = 0;

	while (at < number.len && to_lower(number.data[at]) != 'e')
		at++;
	return at;
}

bool
decimal_take(struct span *rest, struct span *number)
{
	struct span text = span_head(*rest, span_number_length(*rest));
	bool plain = text.len <= SHORT_BYTES && exponent_offset(text) == text.len;
	double value;

	if (text.len == 0 || (!plain && !span_to_number(text, &value)))
		return false;
	*number = text;
	*rest = span_from(*rest, text.len);
	return true;
}

double
decimal_value(struct span number)
{
	double value;

	return span_to_number(number, &value) ? value : 0;
}

int
decimal_places(struct span number)
{
	size_t end = exponent_offset(number), point = span_find(number, SPAN("."));
	struct span digits = span_from(number, end + 1);
	long long exponent = 0, places;

	span_skip(&digits, "+");
	if (digits.len > 0 && !span_to_integer(digits, &exponent))
		return MAX_PLACES + 1;
	places = (point != SPAN_NOT_FOUND ? (long long)(end - point - 1) : 0) - exponent;
	if (places < 0)
		return 0;
	return places > MAX_PLACES ? MAX_PLACES + 1 : (int)places;
}

double
decimal_round(double value, int places)
{
	char text[2 * MAX_PLACES];
	double rounded;
	int len;

	if (places > MAX_PLACES)
		return value;
	len = snprintf(text, sizeof(text), "%.*f", places, value);
	if (len < 0 || (size_t)len >= sizeof(text) || !span_to_number(span_of(text), &rounded))
		return value;
	return rounded == 0 ? 0 : rounded; /* never "-0" */
}

void
decimal_add(struct buf *out, double value)
{
	struct buf digits = {0};

	json_put_number(&digits, NULL, value);
	buf_add_buf(out, &digits);
	buf_free(&digits);
}
