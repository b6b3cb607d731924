/* Builds a record from a context's blocks, and says why a record may be incomplete. */
#include "record.h"

#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"
#include "parse/sections.h"

/* A marker in a category with such a word in its name was not measured in blood. */
static const char *const other_specimens[] = {"urin", "stool", "saliva", "hair"};

static bool
has_nocase(struct span text, const char *word)
{
	for (struct span wanted = span_of(word); text.len > 0; text = span_from(text, 1))
		if (to_lower(text.data[0]) == word[0] && span_starts_nocase(text, wanted))
			return true;
	return false;
}

static void
add_app_note(struct app_notes *notes, struct span line)
{
	enum top_note kind = top_note_kind(line);

	if (kind == TOP_NOTE_OLD)
		notes->old = line;
	else if (kind == TOP_NOTE_KEY)
		notes->key = line;
	else if (span_starts(line, "Note: status labels below use optimal ranges"))
		notes->optimal = line;
	else if (kind == TOP_NOTE_OTHER &&
	    !span_is(line, "Note: status labels below use reference ranges."))
		*mem_append(notes->others, notes->other_count) = line;
}

void
record_read(struct record *record, struct context *context)
{
	*record = (struct record){.context = context};
	context_split(context);
	header_read(&record->header, context);
	for (size_t i = 0; i < context->count; i++)
		for (struct span rest = context->blocks[i].body, line;
		     context->blocks[i].header && span_next_line(&rest, &line);)
			add_app_note(&record->app_notes, utf8_trim(line));
}

bool
line_is_staleness(struct span line)
{
	return span_starts(line, "⚠ Last tested");
}

static void
parse_category(struct record *record, const struct block *block)
{
	for (struct span rest = block_lines(block), line; span_next_line(&rest, &line);) {
		struct marker *marker = &record->markers[record->count];

		if (span_trim(line).len == 0 || line_is_staleness(line))
			continue;
		marker_parse(marker, block, line);
		record->lab_lines = ++record->count;
		record->parsed_count += marker->parsed;
		record->unparsed_count += !marker->parsed;
	}
}

/* The oldest app labels every range "ref", and only its note says that they are optimal ones. */
static void
relabel_optimal_ranges(struct record *record)
{
	if (record->app_notes.optimal.len == 0)
		return;
	for (size_t i = 0; i < record->count; i++)
		if (span_is(record->markers[i].rating.range.label, "optimal"))
			return;
	for (size_t i = 0; i < record->count; i++)
		if (span_is(record->markers[i].rating.range.label, "ref"))
			record->markers[i].rating.range.label = SPAN("optimal");
}

static void
mark_ambiguous_names(struct record *record)
{
	struct name_set seen = {0}, repeated = {0};
	const char *specimen = NULL;

	for (size_t i = 0; i < record->count; i++)
		if (record->markers[i].parsed && !name_set_add(&seen, record->markers[i].name))
			name_set_add(&repeated, record->markers[i].name);
	for (size_t i = 0; i < record->count; i++) {
		struct marker *marker = &record->markers[i];

		if (i == 0 || marker->section.data != marker[-1].section.data) {
			specimen = NULL;
			for (size_t at = 0; at < COUNT_OF(other_specimens); at++)
				if (has_nocase(marker->section, other_specimens[at]))
					specimen = other_specimens[at];
		}
		marker->ambiguous = name_set_has(&repeated, marker->name) ||
		    (specimen != NULL && !has_nocase(marker->name, specimen));
	}
	name_set_free(&seen);
	name_set_free(&repeated);
}

/* Whether a block outside the lab categories may hold results that a later app put there. */
static bool
may_hold_results(const struct block *block)
{
	if (block->kind == BLOCK_SECTION)
		return !block->lab && block->updated.text.len > 0;
	if (block->kind != BLOCK_UNTAGGED || section_is_named(block->name, SPAN("EMF")))
		return false;
	for (size_t i = 0; i < block->body.len; i++)
		if (is_digit(block->body.data[i]))
			return true;
	return false;
}

/* An older app lists what it flagged, as "iron.ferritin" or "- Ferritin: ...". */
static bool
misses_all_flags(const struct record *record)
{
	const struct block *list = context_block(record->context, BLOCK_CRITICAL, "critical");

	if (list == NULL || record->unparsed_count > 0)
		return false;
	for (size_t i = 0; i < record->count; i++)
		if (status_is_flagged(record->markers[i].rating.status))
			return false;
	return span_find(list->body, SPAN(": ")) != SPAN_NOT_FOUND;
}

/* Whether something that the header or the index promises is missing, or something else is there.
 */
static bool
has_unknown_layout(const struct record *record)
{
	const struct context *context = record->context;
	const struct header *header = &record->header;
	struct name_set promised = {0}, found = {0};
	bool unknown = misses_all_flags(record);

	if (record->count > 0)
		unknown |= !header->known;
	else if (!header->labs_off)
		unknown |= header->draw_count > 0 || (!header->known && header->line.len > 0);
	for (size_t i = 0; i < context->count; i++) {
		unknown |= may_hold_results(&context->blocks[i]);
		if (context->blocks[i].lab)
			name_set_add(&found, context->blocks[i].name);
	}
	for (size_t i = 0; i < record->sample_count; i++)
		name_set_add(&found, record->samples[i].category);
	context_add_index(&promised, context);
	for (size_t i = 0; i < promised.count; i++)
		unknown |= promised.names[i].len > 0 && !name_set_has(&found, promised.names[i]);
	return unknown;
}

int
record_parse(struct record *record, struct error *err)
{
	const struct context *context = record->context;
	size_t lines;

	if (record->markers != NULL)
		return 0;
	lines = count_filled_lines(context_section(context, SAMPLES_SECTION));
	for (size_t i = 0; i < context->count; i++)
		lines += context->blocks[i].lab ? count_filled_lines(context->blocks[i].body) : 0;
	if (lines > RECORD_MAX_LAB_LINES)
		return fail(err, ERR_BAD_REPLY,
		    "The summary has more than %d lines of lab results, far more than the getbased "
		    "app writes. Read it with getbased_lab_context instead.",
		    RECORD_MAX_LAB_LINES);
	/* Sized once, as moving so large an array would be a good part of a call. */
	record->markers = mem_alloc((lines + 1) * sizeof(*record->markers));
	for (size_t i = 0; i < context->count; i++)
		if (context->blocks[i].lab)
			parse_category(record, &context->blocks[i]);
	samples_parse(record);
	notes_parse(record);
	record->readings = mem_calloc(record->count + 1, sizeof(struct reading *));
	relabel_optimal_ranges(record);
	mark_ambiguous_names(record);
	record->unknown_layout = has_unknown_layout(record);

	collections_parse(record);
	diagnoses_parse(record);
	diary_parse(record);
	therapies_parse(&record->therapies, context_section(context, "supplements"),
	    record->header.dated ? record->header.today : LAST_DAY);
	return 0;
}

void
record_free(struct record *record)
{
	for (size_t i = 0; record->readings != NULL && i < record->count; i++)
		mem_free(record->readings[i]);
	mem_free(record->readings);
	mem_free(record->markers);
	mem_free(record->samples);
	mem_free(record->notes);
	*record = (struct record){0};
}

const struct reading *
record_readings(const struct record *record, const struct marker *marker)
{
	struct reading **kept = &record->readings[marker - record->markers];

	if (*kept == NULL)
		*kept = marker_parse_readings(marker, &record->header);
	return *kept;
}

void
record_add_incomplete_reasons(struct buf *out, const struct record *record)
{
	size_t unparsed = record->unparsed_count;

	if (unparsed > 0)
		buf_printf(out,
		    " %zu lab line%s not understood, and not counted or flagged: read %s as "
		    "written.",
		    unparsed, unparsed == 1 ? " was" : "s were", unparsed == 1 ? "it" : "them");
	if (record->labs_limited)
		buf_add_text(
		    out, " Lab results may be withheld from this client, and may be flagged.");
	if (record->unknown_layout)
		buf_add_text(out,
		    " The summary has a shape that is not understood, so results may be missed: "
		    "read getbased_lab_context.");
	else if (record->header.labs_off)
		buf_add_text(out, " " LABS_OFF);
	else if (record->count == 0 && !record->labs_limited)
		buf_add_text(out, " The summary has no lab results, so nothing is known of them.");
}

bool
record_withholds(const struct record *record, struct span section)
{
	const struct name_filter *limit = &record->limit;
	struct span other = section_other_name(section);

	if (name_filter_denies(limit, section) || name_filter_denies(limit, other))
		return true;
	return !name_filter_permits(limit, section) && !name_filter_permits(limit, other);
}
