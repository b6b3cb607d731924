#include "record.h"

#include "getbased/base/mem.h"
#include "parts.h"

int
record_read(struct record *record, struct context *context, struct error *err)
{
	size_t failures = mem_failures();

	*record = (struct record){.context = context};
	if (context_split(context, err) != 0)
		return -1;
	header_read(&record->header, context);
	return memory_check(failures, 0, err);
}

bool
line_is_staleness(struct span line)
{
	return span_starts(line, "⚠ Last tested");
}

static void
read_category(struct record *record, const struct block *block)
{
	for (struct span rest = block_lines(block), line; span_next_line(&rest, &line);) {
		struct marker *marker = &record->markers[record->count];

		if (span_trim(line).len == 0 || line_is_staleness(line))
			continue;
		marker_parse(marker, block, line);
		record->lab_lines = ++record->count;
		record->parsed_count += marker->understood;
		record->unparsed_count += !marker->understood;
		record->by_reference |= marker->aged;
	}
}

/* Outside the lab categories: results that a later app may have put there. */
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

/* Whether all that the header and the index promise is there, and nothing else like it. */
static void
check_shape(struct record *record)
{
	const struct context *context = record->context;
	const struct header *header = &record->header;
	struct name_set promised = {0}, found = {0};

	record->unknown_layout = record->count > 0 ? !header->known
	                                           : !header->labs_off &&
	        (header->draw_count > 0 || (!header->known && header->line.len > 0));
	record->unknown_layout |= misses_all_flags(record);
	for (const struct block *b = context->blocks; b < context->blocks + context->count; b++) {
		record->unknown_layout |= may_hold_results(b);
		if (b->lab)
			name_set_add(&found, b->name);
	}
	for (size_t i = 0; i < record->sample_count; i++)
		name_set_add(&found, record->samples[i].category);
	context_add_index(&promised, context);
	for (size_t i = 0; i < promised.count; i++)
		record->unknown_layout |=
		    promised.names[i].len > 0 && !name_set_has(&found, promised.names[i]);

	name_set_free(&promised);
	name_set_free(&found);
}

int
record_read_labs(struct record *record, struct error *err)
{
	const struct context *context = record->context;
	size_t lines = count_filled_lines(context_section(context, SAMPLES_SECTION));
	size_t failures = mem_failures();

	for (size_t i = 0; i < context->count; i++)
		lines += context->blocks[i].lab ? count_filled_lines(context->blocks[i].body) : 0;
	if (lines > RECORD_MAX_LAB_LINES)
		return fail(err, ERR_BAD_REPLY,
		    "The summary has more than %d lines of lab results, far more than the getbased "
		    "app writes. Read it with getbased_section instead.",
		    RECORD_MAX_LAB_LINES);
	/* Sized once, as moving so large an array would be a good part of a call. */
	if ((record->markers = mem_alloc((lines + 1) * sizeof(*record->markers))) == NULL)
		return fail_memory(err);
	for (size_t i = 0; i < context->count; i++)
		if (context->blocks[i].lab)
			read_category(record, &context->blocks[i]);
	samples_read(record);
	notes_read(record);
	check_shape(record);
	return memory_check(failures, 0, err);
}

void
record_free(struct record *record)
{
	mem_free(record->header.draws);
	mem_free(record->markers);
	mem_free(record->samples);
	mem_free(record->notes);
	*record = (struct record){0};
}

void
record_add_incomplete_reasons(struct buf *out, const struct record *record)
{
	size_t unread = record->unparsed_count, withheld = record->withheld_markers;

	if (unread > 0)
		buf_printf(out,
		    " %zu lab line%s not understood, and not counted or flagged: read %s as "
		    "written.",
		    unread, unread == 1 ? " was" : "s were", unread == 1 ? "it" : "them");
	if (withheld > 0)
		buf_printf(out, " %zu lab result%s withheld from this client, and may be flagged.",
		    withheld, withheld == 1 ? " is" : "s are");
	if (record->unknown_layout)
		buf_add_text(out,
		    " The summary has a shape that is not understood, so results may be missed: "
		    "read getbased_lab_context.");
	else if (record->header.labs_off)
		buf_add_text(out, LABS_OFF);
	else if (record->count == 0 && withheld == 0)
		buf_add_text(out, " The summary has no lab results, so nothing is known of them.");
}

bool
record_withholds(const struct record *record, const char *start)
{
	for (struct span rest = record->withheld, name; span_next_line(&rest, &name);)
		if (span_starts(name, start))
			return true;
	return false;
}
