/* getbased_changes: what moved at a blood draw, largest first. */
#include "getbased/base/json/write.h"
#include "getbased/mcp/page.h"
#include "lab_answer.h"
#include "marker_write.h"
#include "sources/getbased/query/change.h"
#include "sources/getbased/record/decimal.h"
#include "sources/getbased/wire/profiles.h"
#include "tools.h"

#define MAX_LIMIT 10000

static void
write_number(struct pager_entry *entry, const char *key, double value)
{
	size_t start = entry->text.len;

	decimal_add(&entry->text, value);
	json_put_raw(&entry->json, key, span_from(buf_span(&entry->text), start));
}

static void
write_change(struct pager_entry *entry, const struct history *history, const struct change *change)
{
	const struct conversion *conversion = &history->conversion;

	write_marker_start(entry, history);
	write_measurement(entry, "from", &change->from, conversion);
	json_end_object(&entry->json);
	buf_add_text(&entry->text, " → ");
	write_measurement(entry, "to", &change->to, conversion);
	json_end_object(&entry->json);
	unit_add_text(&entry->text, conversion->unit);
	if (conversion->kind == CONVERSION_UNKNOWN)
		buf_add_text(&entry->text, " (not converted)");
	if (conversion_changes_numbers(conversion)) {
		buf_printf(&entry->text, " (as written: %.*s → %.*s", SPAN_ARGS(change->from.value),
		    SPAN_ARGS(change->to.value));
		unit_add_text(&entry->text, history->marker->unit);
		buf_add_char(&entry->text, ')');
	}
	buf_add_text(&entry->text, change->amount > 0 ? "; change +" : "; change ");
	write_number(entry, "change", conversion_of_difference(conversion, change->amount));
	if (change->widths >= 0) {
		buf_add_text(&entry->text, " (");
		write_number(entry, "rangeWidths", decimal_round(change->widths, 2));
		buf_add_text(&entry->text, " range widths)");
	}
	write_ranges(entry, &change->rating, conversion);
	if (change->crossing != NULL) {
		buf_printf(&entry->text, "; %s the range", change->crossing);
		json_put_string(&entry->json, "crossing", change->crossing);
	}
	buf_add_char(&entry->text, '\n');
	write_samples(entry, history);
	json_end_object(&entry->json);
}

static void
add_line(struct lab_answer *a, const struct marker *marker, const struct period *period)
{
	struct change change;

	if (change_find(&change, &a->selection, marker, period)) {
		write_change(&a->pager.entry, &a->selection.history, &change);
		if (pager_add(&a->pager))
			return;
	}
	pager_add_text(&a->pager, LIST_UNPARSED, marker->line);
}

static void
describe_end(struct buf *out, const struct when *end, const char *of_day, const char *of_days)
{
	if (when_is_day(end))
		buf_printf(out, "%s %s", of_day, iso_date(end->first).text);
	else
		buf_printf(out, "%s %.*s", of_days, SPAN_ARGS(end->text));
}

static void
describe_period(struct lab_answer *a, const struct period *period)
{
	struct buf *notes = &a->notes;

	if (period->to.text.len > 0)
		describe_end(notes, &period->to, "Compares the draw of",
		    "Compares each marker's last reading of");
	else
		buf_add_text(notes, "Compares each marker's latest reading");
	if (period->from.text.len > 0)
		describe_end(notes, &period->from, " with that of", " with its first of");
	else
		buf_add_text(notes, " with each marker's reading before it");
	if (period->uncompared > 0)
		buf_printf(notes, ". Left out for lack of that reading: %zu", period->uncompared);
	buf_add_text(notes, ".\n");
	a->selection.unsure = period->unsure;
}

/* The lines that were not understood come last, and no limit hides them. */
static void
keep_largest(struct lab_answer *a, size_t limit)
{
	struct ranking *lines = &a->selection.lines;
	size_t total = a->selection.total;

	if (limit == 0 || limit >= total)
		return;
	for (size_t i = total; i < lines->count; i++)
		lines->items[limit + i - total] = lines->items[i];
	lines->count -= total - limit;
	a->selection.total = limit;
	buf_printf(&a->notes, "These are the largest %zu of %zu changes.\n", limit, total);
}

static int
answer_changes(struct call *call, const struct profile_data *data)
{
	struct period period;
	struct lab_answer a;

	lab_answer_open(&a, call, data);
	if (selection_find(&a.selection, call, &data->record) != 0 ||
	    period_choose(&period, &a.selection, call) != 0)
		return lab_answer_close(&a, -1);
	lab_answer_note_samples(&a);
	changes_rank(&a.selection, &period);
	describe_period(&a, &period);
	keep_largest(&a, (size_t)call_integer(call, "limit", 0));
	lab_answer_explain(&a);
	lab_answer_start(&a, "changes", a.selection.total, "marker",
	    a.selection.total > 0 ? ", largest change first:" : " compared.");
	for (size_t i = 0; i < a.selection.lines.count; i++)
		add_line(&a, a.selection.lines.items[i].marker, &period);
	return lab_answer_close(&a, 0);
}

static int
changes(struct call *call)
{
	return reading_answer(call, answer_changes);
}

/* clang-format off */
static const char schema[] = SCHEMA_ANSWER("changes", SCHEMA_OBJECT(
	SCHEMA_MARKER_MEMBERS ",\"from\":" SCHEMA_ANY_OBJECT ",\"to\":" SCHEMA_ANY_OBJECT
	",\"change\":" SCHEMA_NUMBER ",\"rangeWidths\":" SCHEMA_NUMBER
	",\"range\":" SCHEMA_ANY_OBJECT ",\"crossing\":" SCHEMA_STRING));
/* clang-format on */

const struct tool getbased_changes = {
    .name = "getbased_changes",
    .title = "Changes between draws",
    .description = "What changed between two blood draws, largest first, with entering or leaving "
                   "the range. Default: the latest against the one before.",
    .params = {&query_param, &from_param, &to_param,
        PARAM(.name = "limit", .type = PARAM_INTEGER, .min = 1, .max = MAX_LIMIT,
            .description = "Only the N largest."),
        &units_param, &profile_param, &page_param},
    .output_schema = schema,
    .run = changes,
};
