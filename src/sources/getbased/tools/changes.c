/* getbased_changes: what moved between two draws, or has moved steadily. */
#include "answer/caveats.h"
#include "answer/lab_answer.h"
#include "answer/marker_write.h"
#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"
#include "getbased/mcp/page.h"
#include "sources/getbased/query/change.h"
#include "sources/getbased/record/decimal.h"
#include "sources/getbased/wire/profiles.h"
#include "tools.h"

static const struct answer_list change_list = {.key = "changes"};

static void
write_end(struct forms *out, const char *key, const struct history *history,
    const struct result *result, bool with_ranges)
{
	const struct conversion *conversion = &history->conversion;

	buf_add_span(&out->text, result->when.text.len > 0 ? result->when.text : SPAN("undated"));
	json_begin_object(&out->json, key);
	json_put_span(&out->json, "date", result->when.text);
	write_circumstances(out, history, result, " (", ")");
	buf_add_text(&out->text, ": ");
	write_value(out, "value", result->value, conversion);
	if (conversion_changes_numbers(conversion))
		json_put_raw(&out->json, "written", result->value);
	if (with_ranges) {
		buf_add_text(&out->text, " [");
		write_standing(out, result);
		write_ranges(out, result, conversion);
		buf_add_char(&out->text, ']');
	} else {
		write_short_standing(out, result);
	}
	json_end_object(&out->json);
}

static void
write_amount(struct forms *out, const struct history *history, const struct change *change)
{
	const struct conversion *conversion = &history->conversion;

	buf_add_text(&out->text, change->amount > 0 ? "; change +" : "; change ");
	decimal_add(&out->text, conversion_of_difference(conversion, change->amount, true));
	json_put_number(
	    &out->json, "change", conversion_of_difference(conversion, change->amount, false));
	if (change->widths < 0)
		return;
	buf_add_text(&out->text, " (");
	decimal_add(&out->text, decimal_round(change->widths, 2));
	buf_add_text(&out->text, " range widths)");
	json_put_number(&out->json, "rangeWidths", decimal_round(change->widths, 2));
}

static void
write_change(struct forms *out, const struct history *history, const struct change *change)
{
	const struct conversion *conversion = &history->conversion;

	write_marker_start(out, history);
	if (change->steps > 0) {
		write_word(out, "", "direction", change->amount > 0 ? SPAN("rose") : SPAN("fell"));
		buf_printf(&out->text, " %zu times running, ", change->steps);
		json_put_integer(&out->json, "steps", (long long)change->steps);
	}
	write_end(out, "from", history, change->from,
	    change->from->has_own_ranges || change->from->ranges != change->to->ranges);
	buf_add_text(&out->text, " → ");
	write_end(out, "to", history, change->to, change->to->has_own_ranges);
	unit_add_text(&out->text, conversion->unit);
	if (conversion->kind == CONVERSION_UNKNOWN)
		buf_add_text(&out->text, " (not converted)");
	if (conversion_changes_numbers(conversion)) {
		buf_printf(&out->text, " (as written: %.*s → %.*s", SPAN_ARGS(change->from->value),
		    SPAN_ARGS(change->to->value));
		unit_add_text(&out->text, history->marker->unit);
		buf_add_char(&out->text, ')');
	}
	write_amount(out, history, change);
	write_ranges(out, change->to, conversion);
	if (change->crossing != NULL) {
		write_word(out, "; ", "crossing", span_of(change->crossing));
		buf_add_text(&out->text, " the range");
	}
	/* One sample stands for its day in the change, so the others must be seen too. */
	if (history_count_samples(history) > 0) {
		buf_add_text(&out->text, "\n  Several samples on one day: ");
		write_samples(out, history);
	}
	buf_add_char(&out->text, '\n');
	json_end_object(&out->json);
}

/* A NULL comparison asks for the steady trend. Returns whether OUR_COMPARISON_NOTE is needed. */
static bool
write_item(struct forms *out, const struct selected *item, const struct comparison *comparison)
{
	struct change change;

	if (comparison != NULL ? !change_find(&change, &item->history, comparison)
	                       : !change_find_steady(&change, &item->history))
		return false;
	write_change(out, &item->history, &change);
	return result_is_flagged_by_us(change.from) || result_is_flagged_by_us(change.to);
}

/* An entry that is larger than a page is given as the app wrote it. */
static void
add_line_instead(struct answer *rest, const void *marker, bool parts_were_written)
{
	(void)parts_were_written;
	answer_add_text(rest, &answer_unparsed, ((const struct marker *)marker)->line);
}

static void
add_end(struct buf *out, const char *words, const struct when *end)
{
	if (when_is_day(end))
		buf_printf(out, "%s %s", words, iso_date(end->first).text);
	else
		buf_printf(out, "%s %.*s", words, SPAN_ARGS(end->text));
}

static void
describe_comparison(struct buf *notes, const struct comparison *comparison)
{
	buf_add_text(notes, "Each change runs from the marker's ");
	if (comparison->start == FROM_PREVIOUS)
		buf_add_text(notes, "previous result");
	else
		add_end(notes, comparison->start == FROM_DRAW ? "result of" : "first result since",
		    &comparison->from);
	if (comparison->end == TO_NEWEST)
		buf_add_text(notes, " to its own newest");
	else if (comparison->end == TO_NEWEST_SINCE)
		add_end(
		    notes, " to its newest, if that is no older than the draw of", &comparison->to);
	else
		add_end(notes,
		    comparison->end == TO_DRAW ? " to its result of" : " to its last result up to",
		    &comparison->to);
	buf_add_text(notes, ".");
}

static size_t
count_that_fit(const struct lab_answer *a)
{
	size_t room = lab_answer_room(a, RANKING_BYTES), count = 0;

	for (struct forms all = {0}; count < a->selection.count; count++) {
		(void)write_item(&all, &a->selection.items[count], NULL);
		if (all.text.len > room || all.json.len > room)
			break;
	}
	return count > 0 ? count : 1;
}

static int
finish(struct lab_answer *a, const struct comparison *comparison)
{
	struct selection *selection = &a->selection;
	size_t limit = (size_t)call_integer(a->call, limit_param.name, 0), all = selection->count;
	const char *order = comparison != NULL ? "largest change" : "longest run";
	bool placed = false;

	if (limit == 0 && comparison == NULL)
		limit = count_that_fit(a);
	if (limit > 0 && limit < all) {
		selection_limit(selection, limit);
		buf_printf(&a->answer->notes, "These are the %s %zu of %zu %s.\n",
		    comparison != NULL ? "largest" : "longest", limit, all,
		    comparison != NULL ? "changes" : "trends");
	}
	lab_answer_count(a, selection->count, NULL, "marker");
	if (selection->count > 0)
		buf_printf(&a->answer->heading, ", %s first:\n", order);
	else
		buf_add_text(&a->answer->heading,
		    comparison != NULL ? " compared.\n" : " with a steady trend.\n");
	caveats_add_omissions(a->answer, selection,
	    comparison != NULL ? "left out for lack of one of those two results"
	                       : "with no steady trend or too few results");
	caveats_add_values(a->answer, selection, true);
	caveats_add_app_notes(a->answer, a->record, call_string(a->call, "to") == NULL);
	answer_add_list(a->answer, &change_list);
	for (size_t i = 0; i < selection->count; i++) {
		struct answer_entry *entry = answer_add_entry(a->answer, &change_list);

		placed |= write_item(&entry->forms, &selection->items[i], comparison);
		entry->divider = (struct entry_divider){
		    selection->items[i].marker, .add_rest = add_line_instead};
	}
	buf_add_text(&a->answer->notes, placed ? OUR_COMPARISON_NOTE : "");
	return lab_answer_finish(a);
}

static int
steady_trends(struct call *call)
{
	struct lab_answer a;

	if (lab_answer_select(&a, call) != 0)
		return -1;
	selection_order_by_steady_trend(&a.selection);
	buf_printf(&a.answer->notes,
	    "Steady means that the marker moved the same way at each of its last %d or more steps, "
	    "however little. It says nothing of better or worse.\n",
	    STEADY_MIN_STEPS);
	return finish(&a, NULL);
}

static int
changes(struct call *call)
{
	const char *from = call_string(call, "from"), *to = call_string(call, "to");
	struct comparison comparison;
	struct filter filter;
	struct lab_answer a;

	if (call_flag(call, "steady"))
		return steady_trends(call);
	if (lab_answer_open(&a, call) != 0)
		return -1;
	/* The dates choose the two results and not the view, so comparison_choose checks them. */
	(void)filter_of_call(&filter, call);
	filter.view =
	    (struct view){.first = FIRST_DAY, .last = LAST_DAY, .units = filter.view.units};
	if (selection_make(&a.selection, a.record, &filter, &call->error) != 0 ||
	    comparison_choose(&comparison, &a.selection, from, to, &call->error) != 0)
		return -1;
	selection_order_by_change(&a.selection, &comparison);
	describe_comparison(&a.answer->notes, &comparison);
	if (comparison.end == TO_NEWEST_SINCE && a.selection.count < a.selection.matched)
		buf_add_text(
		    &a.answer->notes, " Give \"from\" or \"query\" to compare the others.");
	buf_add_char(&a.answer->notes, '\n');
	return finish(&a, &comparison);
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
        PARAM(.name = "steady", .type = PARAM_BOOLEAN,
            .description = "What has risen or fallen 3+ times running."),
        &limit_param, &units_param, &profile_param, &page_param},
    .output_schema = schema,
    .run = changes,
};
