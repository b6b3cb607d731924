/* The trend that ends a marker line in both grammars: "↑ vs 31 on 2026-03-02". */
#include <string.h>

#include "getbased/base/mem.h"
#include "grammar.h"
#include "sources/getbased/record/decimal.h"

#define TREND_END " readings)"

static const char *const trend_marks[] = {"— ", "↑ ", "↓ ", "→ "};

static bool
is_trend(struct span text)
{
	for (size_t i = 0; i < COUNT_OF(trend_marks); i++)
		if (span_starts(text, trend_marks[i]))
			return true;
	return false;
}

struct span
before_trend(struct span text)
{
	for (size_t at = 0; at < text.len; at++)
		if (text.data[at] == ' ' && is_trend(span_from(text, at + 1)))
			return span_head(text, at);
	return text;
}

/* A trend only repeats the readings. Other words, in its place or after it, may matter. */
struct span
without_trend(struct span text, struct when *date)
{
	struct span rest = span_from(text, span_find(text, SPAN(" "))), number;
	size_t end;

	if (!is_trend(text))
		return text;
	if (span_skip(&rest, " vs ") && decimal_take(&rest, &number) && span_skip(&rest, " on ") &&
	    when_take_date(&rest, date))
		return span_trim(rest);
	end = span_find(text, SPAN(TREND_END));
	return end != SPAN_NOT_FOUND ? span_trim(span_from(text, end + strlen(TREND_END))) : text;
}
