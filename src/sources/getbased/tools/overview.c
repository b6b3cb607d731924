/* getbased_overview: the first call of a conversation. It reads no card and no genetics. */
#include <limits.h>

#include "answer/caveats.h"
#include "answer/lab_answer.h"
#include "answer/marker_write.h"
#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"
#include "sources/getbased/query/change.h"
#include "sources/getbased/wire/profiles.h"
#include "tools.h"

#define MAX_CHANGES 5
#define RECENT_CHANGE_DAYS 366 /* before the last draw */
#define AS_WRITTEN_MAX_BYTES 200
#define NAME_MAX_BYTES 80
#define LINE "\n  "

/* The order in which entries get room. */
enum rank {
	RANK_FIRST,
	RANK_FLAGGED_NAMES,
	RANK_MORE_FLAGGED,
	RANK_NAMES,
	RANK_DOSES,
	RANK_ALL_FLAGGED,
	RANK_TRENDS,
	RANK_SECTIONS,
	RANK_MORE_TRENDS,
	RANK_LAST,
};

#define NEVER UINT_MAX

/* A list's first so many entries have one rank, the next so many another, and the rest a third. */
struct part {
	struct answer_list list;
	struct {
		size_t up_to;
		unsigned rank;
	} steps[2];
	unsigned rest;
};

static const struct part unparsed_part = {
    {"unparsed", "Not read, as written", NULL, LINE, "getbased_markers"}, {{3, RANK_FIRST}},
    RANK_LAST};
static const struct part draws_part = {
    {"draws", "Draws, newest first", "none listed", ", ", "getbased_timeline"},
    {{3, RANK_DOSES}, {12, RANK_LAST}}, NEVER};
static const struct part diagnoses_part = {
    {"diagnoses", "Diagnoses", NULL, ", ", "getbased_section"}, {{8, RANK_NAMES}}, RANK_TRENDS};
static const struct part flagged_part = {
    {"flagged", "Flagged", NULL, LINE, "getbased_markers status=flagged"},
    {{5, RANK_FIRST}, {14, RANK_MORE_FLAGGED}}, RANK_ALL_FLAGGED};
static const struct part unrated_part = {{"unrated", "Unrated, with no range to judge by", NULL,
                                             ", ", "getbased_markers status=unrated"},
    {{4, RANK_NAMES}, {12, RANK_LAST}}, NEVER};
static const struct part borderline_part = {
    {"borderline", "Borderline (in range, but near a bound or not optimal)", NULL, ", ",
        "getbased_markers status=borderline"},
    {{15, RANK_TRENDS}}, RANK_LAST};
static const struct part trends_part = {
    {"trends", "Longest steady trends", NULL, LINE, "getbased_changes steady=true"},
    {{2, RANK_TRENDS}, {5, RANK_MORE_TRENDS}}, NEVER};
static const struct part changes_part = {
    {"changes", "Recent changes, across a bound or else the largest", NULL, LINE,
        "getbased_changes"},
    {{2, RANK_TRENDS}}, RANK_LAST};
static const struct part therapies_part = {
    {"supplements", "Current supplements and medication", "none listed", LINE, "getbased_section"},
    {{12, RANK_DOSES}}, RANK_TRENDS};
static const struct part sections_part = {
    {"sections", "Sections", "none", ", ", "getbased_section"}, {{40, RANK_SECTIONS}}, RANK_LAST};

/* The list that is being written. */
struct writer {
	struct answer *answer;
	const struct part *part;
	struct answer_list *list;
	size_t count;
};

static struct writer
begin(struct lab_answer *a, const struct part *part)
{
	struct writer writer = {a->answer, part, mem_alloc(sizeof(struct answer_list)), 0};

	*writer.list = part->list;
	answer_add_list(a->answer, writer.list);
	return writer;
}

static struct answer_entry *
add(struct writer *writer)
{
	const struct part *part = writer->part;
	struct answer_entry *entry = answer_add_entry(writer->answer, writer->list);
	const char *gap = part->list.before_more;

	entry->rank = part->rest;
	for (size_t i = COUNT_OF(part->steps); i-- > 0;)
		if (writer->count < part->steps[i].up_to)
			entry->rank = part->steps[i].rank;
	buf_add_text(&entry->forms.text, writer->count++ == 0 && gap[0] == ',' ? " " : gap);
	return entry;
}

static void
add_word(struct writer *writer, struct span word)
{
	write_word(&add(writer)->forms, "", NULL, word);
}

/* Opens an object. The section is given only where the name alone could be mistaken. */
static void
write_name(struct forms *out, const struct marker *marker)
{
	json_begin_object(&out->json, NULL);
	marker_add_name(&out->text, marker);
	json_put_span(&out->json, "name", marker->name);
	if (marker->ambiguous)
		json_put_span(&out->json, "section", marker->section);
}

static void
write_flagged(struct forms *out, const struct history *history)
{
	const struct result *newest = history->newest;
	const struct range *range = &newest->ranges->range;

	write_name(out, history->marker);
	buf_add_text(&out->text, ": ");
	write_standing(out, newest);
	buf_add_text(&out->text, ", ");
	write_newest_values(out, history);
	write_word(out, ", ", "date", newest->when.text);
	if (newest->sample.len == 0)
		write_circumstances(out, history, newest, " (", ")");
	buf_add_text(&out->text, range->label.len > 0 ? ", " : "");
	range_add_text(&out->text, range, &history->conversion);
	if (range->low.len > 0)
		json_put_raw(&out->json, "low", range->low);
	if (range->high.len > 0)
		json_put_raw(&out->json, "high", range->high);
	if (range->label.len > 0 && span_find(range->label, SPAN("ref")) == SPAN_NOT_FOUND)
		json_put_span(&out->json, "rangeLabel", range->label);
	json_end_object(&out->json);
}

/* Selects again from all markers. A filter with no query and no section cannot fail. */
static struct selection *
select_status(struct lab_answer *a, enum wanted_status status)
{
	mem_free(a->selection.items);
	(void)selection_make(&a->selection, a->record,
	    &(struct filter){.view = VIEW_OF_ALL, .status = status}, &a->call->error);
	return &a->selection;
}

static const char *
words_for_no_flags(const struct lab_answer *a)
{
	struct buf words = {0};
	size_t rated = 0;

	for (size_t i = 0; i < a->selection.matched; i++)
		rated += status_is_rated(a->selection.items[i].position);
	if (a->answer->incomplete.len > 0)
		return "not known in full";
	buf_printf(&words, "%s of the %zu with a range",
	    rated == a->selection.matched ? "none" : "0", rated);
	return words.data;
}

static void
add_flagged(struct lab_answer *a)
{
	struct selection *flagged = select_status(a, WANT_FLAGGED);
	struct writer writer = begin(a, &flagged_part);

	selection_order_by_distance(flagged);
	for (size_t i = 0; i < flagged->count; i++) {
		struct answer_entry *entry = add(&writer);

		write_flagged(&entry->forms, &flagged->items[i].history);
		marker_add_name(&entry->name, flagged->items[i].marker);
		entry->name_rank = RANK_FLAGGED_NAMES;
	}
	caveats_add_withheld_samples(a->answer, flagged);
	writer.list->if_empty = words_for_no_flags(a);
	caveats_add_values(a->answer, flagged, false);
}

static void
add_unrated_and_borderline(struct lab_answer *a)
{
	const struct selection *all = select_status(a, WANT_ANY);
	struct writer unrated = begin(a, &unrated_part), borderline = begin(a, &borderline_part);

	for (size_t i = 0; i < all->count; i++) {
		const struct history *history = &all->items[i].history;
		struct buf name = {0};

		if (!status_is_rated(all->items[i].position)) {
			struct forms *out = &add(&unrated)->forms;

			write_name(out, history->marker);
			buf_add_char(&out->text, ' ');
			write_newest_values(out, history);
			if (history_age(history) > OLD_VALUE_DAYS)
				write_word(out, " on ", "date", history->newest->when.text);
			json_end_object(&out->json);
		} else if (history_borderline(history) != 0) {
			marker_add_name(&name, history->marker);
			add_word(&borderline, buf_span(&name));
		}
	}
}

static void
write_change(struct forms *out, const struct history *history, const struct change *change)
{
	write_name(out, history->marker);
	buf_add_text(&out->text, ": ");
	if (change->steps > 0) {
		buf_printf(&out->text, "%s %zu times running, ",
		    change->amount > 0 ? "rose" : "fell", change->steps);
		json_put_integer(&out->json, "steps", (long long)change->steps);
	}
	write_value(out, "from", change->from->value, &history->conversion);
	buf_add_text(&out->text, " → ");
	write_value(out, "to", change->to->value, &history->conversion);
	write_word(out, " ", "unit", history->marker->unit);
	write_word(out, ", since ", "since", change->from->when.text);
	write_word(out, ", last on ", "date", change->to->when.text);
	if (change->steps == 0 && change->crossing != NULL) {
		write_word(out, "; ", "crossing", span_of(change->crossing));
		buf_add_text(&out->text, " the range");
	}
	json_end_object(&out->json);
}

/* Each marker runs to its own newest result, as the last draw may have been of a few only. */
static void
add_trends_and_changes(struct lab_answer *a)
{
	const struct header *header = &a->record->header;
	struct comparison comparison = {FROM_PREVIOUS, .end = TO_NEWEST};
	struct writer trends = begin(a, &trends_part), changes = begin(a, &changes_part);
	struct selection *all = &a->selection;
	struct change change;

	if (header->draw_count > 0) {
		comparison.end = TO_NEWEST_SINCE;
		comparison.to.first =
		    header->draws[header->draw_count - 1].day - RECENT_CHANGE_DAYS;
	}
	selection_order_by_steady_trend(all);
	for (size_t i = 0; i < all->count; i++)
		if (change_find_steady(&change, &all->items[i].history))
			write_change(&add(&trends)->forms, &all->items[i].history, &change);
	selection_restore(all);
	selection_order_by_change(all, &comparison);
	for (int crossed = 1; crossed >= 0; crossed--)
		for (size_t i = 0; i < all->count && changes.count < MAX_CHANGES; i++)
			if (change_find(&change, &all->items[i].history, &comparison) &&
			    change.amount != 0 && (change.crossing != NULL) == crossed)
				write_change(
				    &add(&changes)->forms, &all->items[i].history, &change);
}

static void
add_diagnoses(struct lab_answer *a)
{
	struct writer writer = begin(a, &diagnoses_part);

	for (size_t i = 0; i < a->record->diagnosis_count; i++) {
		const struct diagnosis *diagnosis = &a->record->diagnoses[i];
		struct buf name = {0};

		buf_add_span(&name, utf8_head_bytes(diagnosis->name, NAME_MAX_BYTES));
		if (diagnosis->past)
			buf_printf(&name, " (%.*s)", SPAN_ARGS(diagnosis->details));
		add_word(&writer, buf_span(&name));
		name_set_add(&a->sections, SPAN("diagnoses"));
	}
}

static void
add_therapies(struct lab_answer *a)
{
	const struct therapies *therapies = &a->record->therapies;
	struct writer writer = begin(a, &therapies_part);

	for (size_t i = 0; i < therapies->count; i++) {
		const struct therapy *therapy = &therapies->items[i];
		struct answer_entry *entry;

		name_set_add(&a->sections, SPAN("supplements"));
		if (therapy->parsed && !therapy->current)
			continue;
		entry = add(&writer);
		json_begin_object(&entry->forms.json, NULL);
		if (therapy->parsed) {
			write_word(&entry->forms, "", "name", therapy->name);
			write_word(&entry->forms, ", ", "kind", therapy->kind);
			write_dose(&entry->forms, ": ", therapy, NULL);
			write_planned_dose(&entry->forms, therapy);
			buf_add_span(&entry->name, therapy->drug);
			entry->name_rank = RANK_NAMES;
		} else {
			/* A line that is cut could lose its schedule, so a long one keeps only its
			 * name. */
			write_word(&entry->forms, "As written, perhaps not current: ", "asWritten",
			    therapy->name.len <= AS_WRITTEN_MAX_BYTES
			        ? therapy->name
			        : utf8_head_bytes(span_head(therapy->name,
			                              span_find(therapy->name, SPAN(" ["))),
			              NAME_MAX_BYTES));
		}
		json_end_object(&entry->forms.json);
	}
	if (therapies->records_missing) {
		writer.list->if_empty = "not known";
		buf_add_text(&a->answer->notes, THERAPIES_MISSING_NOTE);
	}
}

static void
add_unparsed_and_draws(struct lab_answer *a)
{
	const struct record *record = a->record;
	struct writer unparsed = begin(a, &unparsed_part), draws = begin(a, &draws_part);

	for (size_t i = 0; i < record->count; i++)
		if (!record->markers[i].parsed)
			add_word(&unparsed, record->markers[i].line);
	for (size_t i = record->header.draw_count; i-- > 0;)
		add_word(&draws, record->header.draws[i].date);
}

static void
add_sections(struct lab_answer *a)
{
	const struct context *context = a->record->context;
	struct writer writer = begin(a, &sections_part);

	for (const struct block *b = context->blocks; b < context->blocks + context->count; b++)
		if (!b->header && b->kind != BLOCK_INDEX && b->kind != BLOCK_CRITICAL)
			add_word(&writer, b->name);
}

/* An empty list would say that there are none, so a withheld part has no list. */
static void
write_heading(struct lab_answer *a, bool no_diagnoses, bool no_therapies)
{
	const struct header *header = &a->record->header;
	struct forms out = {.json = a->answer->members};

	buf_printf(&out.text, "Overview of profile %s", a->data->push.label);
	write_word(&out, "; sex: ", "sex", header->sex);
	write_word(&out, "; age: ", "age", header->age);
	write_word(&out, "; units: ", "unitSystem", header->units);
	if (no_diagnoses || no_therapies) {
		json_begin_array(&out.json, "withheld");
		if (no_diagnoses) {
			buf_add_text(&out.text, "\nDiagnoses: withheld");
			json_put_string(&out.json, NULL, "diagnoses");
		}
		if (no_therapies) {
			buf_add_text(&out.text, "\nCurrent supplements and medication: withheld");
			json_put_string(&out.json, NULL, "supplements");
		}
		json_end_array(&out.json);
	}
	a->answer->heading = out.text;
	a->answer->members = out.json;
}

static int
overview(struct call *call)
{
	struct lab_answer a;
	bool no_diagnoses, no_therapies;

	if (lab_answer_open(&a, call) != 0)
		return -1;
	no_diagnoses = record_withholds(a.record, SPAN("diagnoses"));
	no_therapies = record_withholds(a.record, SPAN("supplements"));
	a.answer->summary_bytes = SMALL_ANSWER_BYTES;
	write_heading(&a, no_diagnoses, no_therapies);
	if (a.data->age > PUSH_STALE_DAYS)
		buf_add_text(&a.answer->notes,
		    "The app pushes only while it is open with Sync on. `getbased-mcp doctor` "
		    "gives the steps to check.\n");
	add_unparsed_and_draws(&a);
	if (!no_diagnoses)
		add_diagnoses(&a);
	add_flagged(&a);
	add_unrated_and_borderline(&a);
	add_trends_and_changes(&a);
	if (!no_therapies)
		add_therapies(&a);
	add_sections(&a);
	caveats_add_app_notes(a.answer, a.record, true);
	return lab_answer_finish(&a);
}

const struct tool getbased_overview = {
    .name = "getbased_overview",
    .title = "Overview",
    .description = "Start here for a general question: whose data, diagnoses, what is flagged or "
                   "borderline, trends, medication, sections. Small.",
    .params = {&profile_param},
    .output_schema = SCHEMA_OBJECT("\"flagged\":" SCHEMA_ARRAY(SCHEMA_ANY_OBJECT)),
    .run = overview,
};
