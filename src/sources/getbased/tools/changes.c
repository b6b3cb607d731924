/* getbased_changes: what moved at a blood draw, largest first. */
#include <math.h>

#include "getbased/base/json/write.h"
#include "getbased/mcp/page.h"
#include "getbased/sources/getbased/query/change.h"
#include "getbased/sources/getbased/record/decimal.h"
#include "getbased/sources/getbased/record/name_set.h"
#include "getbased/sources/getbased/tools/marker_write.h"
#include "getbased/sources/getbased/tools/tools.h"
#include "getbased/sources/getbased/wire/profiles.h"

#define DATE_MAX_CHARS 20
#define MAX_DRAWS_NAMED 20

/* The order of the answer, last first. */
enum tier {
	TIER_UNPARSED,
	TIER_UNCHANGED,
	TIER_NO_WIDTH,
	TIER_MEASURED,
};

/* What one pass over all dates finds. */
struct draws {
	struct span latest[MAX_DRAWS_NAMED + 1]; /* newest first, and a spare place */
	size_t count;
	bool has_from, has_to;
};

static bool
is_iso(struct span date)
{
	return date.len == DATE_SIZE - 1 && is_digit(date.data[0]);
}

/* Older apps' dates cannot be ordered, and come after all others. */
static int
compare_dates(struct span a, struct span b)
{
	return is_iso(a) != is_iso(b) ? is_iso(a) - is_iso(b) : name_compare(a, b);
}

static void
note_draw(struct draws *draws, struct span date)
{
	size_t at = 0;

	while (at < draws->count && compare_dates(draws->latest[at], date) > 0)
		at++;
	if (date.len == 0 || date.len > DATE_MAX_CHARS ||
	    (at < draws->count && span_equal(draws->latest[at], date)))
		return;
	for (size_t i = draws->count; i > at; i--)
		draws->latest[i] = draws->latest[i - 1];
	draws->latest[at] = date;
	draws->count += draws->count < MAX_DRAWS_NAMED;
}

static void
find_draws(struct draws *draws, const struct context *context, const struct period *period)
{
	struct measurement one;
	struct marker marker;

	for (struct line_cursor at = {.context = context}; lines_next_lab(&at);) {
		if (!marker_parse(at.line, &marker))
			continue;
		while (measurement_next_dated(&marker.measurements, at.block, &one)) {
			note_draw(draws, one.date);
			draws->has_from |= span_equal_nocase(one.date, period->from);
			draws->has_to |= span_equal_nocase(one.date, period->to);
		}
	}
}

static int
fail_date(struct error *err, const struct draws *draws, const char *problem)
{
	error_format(err, ERR_NOT_FOUND, "%s", problem);
	for (size_t i = 0; i < draws->count; i++)
		error_append(err, "%s%.*s", i > 0 ? ", " : " Call again with dates of draws: ",
		    SPAN_ARGS(draws->latest[i]));
	if (draws->count == 0)
		error_append(err, " There are no dated lab results");
	error_append(err, "%s.", draws->count == MAX_DRAWS_NAMED ? " (the latest)" : "");
	return -1;
}

static int
choose_period(struct period *period, struct call *call, const struct context *context)
{
	struct draws draws = {0};

	*period =
	    (struct period){span_of(call_string(call, "from")), span_of(call_string(call, "to"))};
	find_draws(&draws, context, period);
	if (period->to.len > 0 && !draws.has_to)
		return fail_date(&call->error, &draws, "No lab result has the date in \"to\".");
	if (period->from.len > 0 && !draws.has_from)
		return fail_date(&call->error, &draws, "No lab result has the date in \"from\".");
	/* With any date of an older app's, which draw is the latest is not known. */
	if (period->to.len == 0 && draws.count > 0 && is_iso(draws.latest[draws.count - 1]))
		period->to = draws.latest[0];
	if (is_iso(period->from) && is_iso(period->to) &&
	    compare_dates(period->from, period->to) >= 0)
		return fail_date(&call->error, &draws,
		    "\"from\" must be earlier than \"to\", which is the latest draw unless given.");
	return 0;
}

static void
rank_change(struct ranking *lines, const struct line_cursor *at, const struct change *change)
{
	double before = decimal_value(change->from.value);

	if (change->amount == 0)
		ranking_add(lines, at, TIER_UNCHANGED, 0);
	else if (change->widths >= 0)
		ranking_add(lines, at, TIER_MEASURED, change->widths);
	else
		ranking_add(lines, at, TIER_NO_WIDTH,
		    before != 0 ? fabs(change->amount / before) : INFINITY);
}

/* Gives how many markers of the draw have nothing to be compared with. */
static size_t
gather(struct ranking *lines, struct pager *pager, const struct period *period)
{
	size_t uncompared = 0;

	for (struct line_cursor at = {.context = &pager->reading->context}; lines_next_lab(&at);) {
		enum comparison comparison = COMPARISON_MADE;
		struct change change = {.amount = NAN};
		struct marker marker;

		if (marker_parse(at.line, &marker))
			comparison = change_find(&change, &marker, at.block, period);
		if (comparison != COMPARISON_MADE) {
			uncompared += comparison == COMPARISON_NO_EARLIER;
		} else if (!isfinite(change.amount)) {
			ranking_add(lines, &at, TIER_UNPARSED, 0);
		} else {
			rank_change(lines, &at, &change);
			pager->total++;
		}
	}
	return uncompared;
}

/* The text gets the same digits as the JSON. */
static void
write_number(struct pager_entry *entry, const char *key, double value)
{
	size_t start = entry->json.len + span_of(key).len + sizeof(",\"\":") - 1;

	json_put_number(&entry->json, key, value);
	buf_add_span(&entry->text, span_from(buf_span(&entry->json), start));
}

static void
write_change(struct pager_entry *entry, const struct block *block, const struct marker *marker,
    const struct change *change)
{
	write_marker_start(entry, block, marker);
	write_measurement(entry, "from", &change->from);
	buf_add_text(&entry->text, " → ");
	write_measurement(entry, "to", &change->to);
	unit_add_text(&entry->text, marker);
	buf_add_text(&entry->text, change->amount > 0 ? "; change +" : "; change ");
	write_number(entry, "change", change->amount);
	if (change->widths >= 0) {
		buf_add_text(&entry->text, " (");
		write_number(entry, "rangeWidths", decimal_round(change->widths, 2));
		buf_add_text(&entry->text, " range widths)");
	}
	write_range(entry, &change->range);
	if (change->crossing != NULL) {
		buf_printf(&entry->text, "; %s the range", change->crossing);
		json_put_string(&entry->json, "crossing", change->crossing);
	}
	buf_add_char(&entry->text, '\n');
	json_end_object(&entry->json);
}

static void
add_line(struct pager *pager, const struct ranked_line *item, const struct period *period)
{
	struct marker marker;
	struct change change;

	if (item->tier != TIER_UNPARSED && marker_parse(item->line, &marker) &&
	    change_find(&change, &marker, item->block, period) == COMPARISON_MADE) {
		write_change(&pager->entry, item->block, &marker, &change);
		if (pager_add(pager))
			return;
	}
	pager_add_text(pager, LIST_UNPARSED, item->line);
}

static void
describe_period(struct buf *notes, const struct period *period, size_t uncompared)
{
	if (period->to.len > 0)
		buf_printf(notes, "Compares the draw of %.*s", SPAN_ARGS(period->to));
	else
		buf_add_text(notes, "Compares each marker's latest reading");
	if (period->from.len > 0)
		buf_printf(notes, " with that of %.*s.", SPAN_ARGS(period->from));
	else
		buf_add_text(notes, " with each marker's reading before it.");
	if (uncompared > 0)
		buf_printf(notes, " Left out for lack of that reading: %zu.", uncompared);
	buf_add_char(notes, '\n');
}

static int
answer_changes(struct call *call, const struct reading *reading)
{
	struct pager pager = {.call = call, .reading = reading, .list_name = "changes"};
	struct ranking lines = {0};
	struct buf notes = {0};
	struct period period;
	int r;

	if (choose_period(&period, call, &reading->context) != 0)
		return -1;
	describe_period(&notes, &period, gather(&lines, &pager, &period));
	if ((r = ranking_sort(&lines, &call->error)) == 0) {
		lab_notes_add(&notes, &reading->context, &lines);
		buf_printf(&call->heading, "%zu marker%s compared%s\n", pager.total,
		    pager.total == 1 ? "" : "s", pager.total > 0 ? ", largest change first:" : ".");
		pager_start(&pager, &notes);
		for (size_t i = 0; i < lines.count; i++)
			add_line(&pager, &lines.items[i], &period);
		r = pager_finish(&pager);
	}
	buf_free(&notes);
	ranking_free(&lines);
	return r;
}

static int
changes(struct call *call)
{
	return reading_answer(call, answer_changes);
}

/* clang-format off */
static const char schema[] = PAGER_SCHEMA("changes", SCHEMA_OBJECT(
	SCHEMA_MARKER_MEMBERS ",\"from\":" SCHEMA_MEASUREMENT ",\"to\":" SCHEMA_MEASUREMENT
	",\"change\":" SCHEMA_NUMBER ",\"rangeWidths\":" SCHEMA_NUMBER ",\"range\":" SCHEMA_RANGE
	",\"crossing\":" SCHEMA_STRING));
/* clang-format on */

const struct tool getbased_changes = {
    .name = "getbased_changes",
    .title = "Changes between draws",
    .description = "What changed at a blood draw: both values, the change, and entering or leaving "
                   "the range. Largest first, by the range's width.",
    .params = {PARAM(.name = "from", .max_chars = DATE_MAX_CHARS,
                   .description = "An earlier draw. Default: each marker's reading before."),
        PARAM(.name = "to", .max_chars = DATE_MAX_CHARS,
            .description = "The draw, as YYYY-MM-DD. Default: the latest."),
        &profile_param, &page_param},
    .output_schema = schema,
    .run = changes,
};
