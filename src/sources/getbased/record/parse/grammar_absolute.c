/* The older apps' lines: "2026-02-10: 47 µg/l (ref: 30–400, status: normal)". */
#include <string.h>

#include "grammar.h"
#include "sources/getbased/record/decimal.h"

#define DASH "–" /* between two bounds, and in place of a missing one */
#define STATUS_MARK "status: "

static bool
parse_status(struct span word, enum marker_status *status)
{
	for (enum marker_status each = STATUS_NORMAL; each <= STATUS_NO_DATA; each++) {
		if (span_is(word, marker_status_name(each))) {
			*status = each;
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
take_bracket(struct span *rest, struct rating *rating)
{
	size_t end = span_find(*rest, SPAN("]"));
	struct span inside = span_head(*rest, end), label, status, bounds;

	if (end == SPAN_NOT_FOUND || !cut_last(&inside, ", ", &status) ||
	    !parse_status(status, &rating->status))
		return false;
	label = inside;
	if (!cut_last(&label, " ", &bounds) || label.len == 0 ||
	    !read_bounds(bounds, &rating->range))
		label = inside;
	rating->range.label = label;
	rating->range.written = inside;
	rating->range.by_phase = span_ends(label, ", ref") && !span_starts(label, "?");
	*rest = span_from(*rest, end + 1);
	return true;
}

bool
absolute_take_reading(struct span *rest, struct reading *one)
{
	struct span after = *rest;

	if (when_take_date(&after, &one->when) && span_skip(&after, ": "))
		*rest = after;
	else
		one->when = when_unknown(SPAN(""));
	return decimal_take(rest, &one->value) &&
	    (!span_skip(rest, " [") || take_bracket(rest, &one->rating));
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

/* Takes "(" or "(ref: 1–2, " off the end of text. */
static bool
chop_range(struct span *text, struct range *range)
{
	size_t len = text->len;
	struct span bounds;

	if (span_chop(text, "("))
		return true;
	if (!span_chop(text, ", ") || !cut_last(text, ": ", &bounds) ||
	    !read_bounds(bounds, range) || !cut_label(text, &range->label))
		return false;
	range->written = (struct span){range->label.data, len - text->len - 1};
	return true;
}

bool
absolute_parse_tail(struct marker *marker, struct span tail)
{
	size_t mark = span_find(tail, SPAN(STATUS_MARK)), end;
	struct span unit = span_head(tail, mark), ending;
	struct when unused;

	if (mark == SPAN_NOT_FOUND) {
		unit = before_trend(tail);
		ending = span_from(tail, unit.len);
	} else {
		ending = span_from(tail, mark + strlen(STATUS_MARK));
		if ((end = span_find(ending, SPAN(")"))) == SPAN_NOT_FOUND ||
		    !parse_status(span_head(ending, end), &marker->rating.status) ||
		    !chop_range(&unit, &marker->rating.range))
			return false;
		ending = span_from(ending, end + 1);
	}
	marker->unit = span_trim(unit);
	marker->remark = without_trend(span_trim(ending), &unused);
	return marker->rating.status != STATUS_NOT_GIVEN;
}
