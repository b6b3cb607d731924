/* Where the app repeats one section's facts in another. It holds for deny and allow lists alike. */
#include <string.h>

#include "getbased/base/mem.h"
#include "redaction.h"

#define SCORE_SOURCES "genetics,menstrualCycle,diagnoses,supplements,wearables,sun"
#define CALIBRATION "### Calibration anchor"

/* The app writes these only if they have an entry, so an empty one would tell of a withheld entry.
 */
#define LIST_SECTIONS \
	"markerNotes,markerValueNotes,labSampleResults,labCollectionContext,changeTimeline"

static const struct repeat {
	const char *withheld;                                /* if any of these is, */
	const char *in;                                      /* then this section */
	void (*clean)(const struct cleaning *, struct span); /* is cleaned; or, for NULL, goes */
	const char *mark;
} repeats[] = {
    {ANY_MARKER, "index", clean_listing, NULL},
    {ANY_MARKER, "critical", clean_listing, NULL},
    {ANY_MARKER, "markerNotes", clean_marker_notes, NULL},
    {ANY_MARKER, "markerValueNotes", clean_marker_notes, NULL},
    {ANY_MARKER, "labSampleResults", clean_samples, NULL},
    {ANY_MARKER, ANY_LAB, clean_computed, NULL},
    {ANY_LAB "," ANY_SCORE "," SCORE_SOURCES, ANY_SCORE, NULL, NULL},
    {"vitamins,wearables", "sun", clean_marked_part, CALIBRATION},
    {VITAMIN_D, "sun", clean_vitamin_d, CALIBRATION},
    {ANY_LAB, "sun", clean_marked_part, "### Sun-channel"},
    {IRON_MARKERS, "menstrualCycle", clean_marked_part, "IRON/FLOW ALERTS"},
    {SEX_AND_AGE, "menstrualCycle", clean_age, NULL},
    {CARD_SECTIONS, "changeTimeline", clean_card_changes, NULL},
    {"menstrualCycle", ANY_LAB, clean_phase_ranges, NULL},
    {"menstrualCycle", "labCollectionContext", clean_cycle_parts, NULL},
    {"wearables", "wearables-series-*", NULL, NULL},
    {"wearables", "sleepRest", clean_marked_part, "Data mismatch"},
};

static bool
is_in(const struct repeat *repeat, const struct block *block)
{
	if (strcmp(repeat->in, ANY_LAB) == 0)
		return block->lab;
	if (strcmp(repeat->in, ANY_SCORE) == 0)
		return block->score;
	return name_matches(span_of(repeat->in), block->name, false) ||
	    section_is_named(block->name, span_of(repeat->in));
}

static bool
goes_whole(struct redaction *redaction, const struct block *block)
{
	for (const struct repeat *r = repeats; r < repeats + COUNT_OF(repeats); r++)
		if (r->clean == NULL && is_in(r, block) &&
		    redaction_hides_any(redaction, r->withheld))
			return !redaction_allows_by_name(redaction, block->name);
	return false;
}

static bool
needs_cleaning(struct redaction *redaction, const struct block *block)
{
	for (const struct repeat *r = repeats; r < repeats + COUNT_OF(repeats); r++)
		if (r->clean != NULL && is_in(r, block) &&
		    redaction_hides_any(redaction, r->withheld))
			return true;
	return false;
}

/* What a tag would open, even where a note's imitation has drawn it into another block. */
static struct block
block_of_tag(const struct context *context, const struct tag *tag)
{
	struct block block = {.kind = tag->kind, .name = tag->name};

	block.lab = span_find(tag->label, SPAN(" updated:")) != SPAN_NOT_FOUND;
	block.score = !block.lab &&
	    section_is_score(tag->name, context_slice(context, tag->end, context->text.len));
	return block;
}

bool
repeats_withhold_more(
    struct redaction *redaction, const struct context *context, enum reason reason)
{
	const struct tags *tags = &context->tags;
	bool *is_lab = mem_calloc(tags->group_count + 1, sizeof(*is_lab));
	struct name_set names = {
	    0}; /* apart, since also_hidden is sorted anew after each addition */
	size_t cursor = 0, before = redaction->also_hidden.count;

	/* A score with the name of a lab category is left to write_block_redacted. */
	for (size_t i = 0; i < context->count; i++)
		if (context->blocks[i].lab)
			is_lab[tags->items[context->blocks[i].tag].group] = true;
	for (size_t i = 0; i < tags->count; i++) {
		const struct tag *tag = &tags->items[i];
		struct block block = block_of_tag(context, tag);

		if (tag->closes || is_lab[tag->group])
			continue;
		if (reason == GOES_WHOLE ? goes_whole(redaction, &block)
		                         : needs_cleaning(redaction, &block) &&
		            (tag_is_imitated(tags, tag) ||
		                !context_tag_opens_block(context, i, &cursor)))
			name_set_add(&names, tag->name);
	}
	for (size_t i = 0; i < names.count; i++)
		name_set_add(&redaction->also_hidden, names.names[i]);
	mem_free(is_lab);
	return redaction->also_hidden.count > before;
}

static bool
is_emptied(const struct block *block, struct span body)
{
	if (block->kind == BLOCK_INDEX || block->kind == BLOCK_CRITICAL)
		return body.len == 0;
	return name_list_matches(LIST_SECTIONS, block->name, true) && !span_starts(body, "- ") &&
	    span_find(body, SPAN("\n- ")) == SPAN_NOT_FOUND;
}

void
write_block_redacted(
    struct buf *out, struct redaction *redaction, const struct block *block, struct span lines)
{
	struct span original = block_lines(block), body = original;
	struct buf turns[2] = {0};
	size_t turn = 0, offset;

	if (goes_whole(redaction, block))
		return;
	if (block->tag == NO_TAG || body.len == 0 || !needs_cleaning(redaction, block)) {
		buf_add_span(out, lines);
		return;
	}
	/* Of a block that is shared only in part, no entry is sure to be whole. */
	if (lines.len != block->end - block->start)
		return;
	for (const struct repeat *r = repeats; r < repeats + COUNT_OF(repeats); r++) {
		if (r->clean == NULL || !is_in(r, block) ||
		    !redaction_hides_any(redaction, r->withheld))
			continue;
		buf_truncate(&turns[turn], 0);
		r->clean(&(struct cleaning){&turns[turn], redaction, block, r->mark}, body);
		body = buf_span(&turns[turn]);
		turn = 1 - turn;
	}
	/* A blank line at the end would show that something stood after it. */
	while (span_ends(body, "\n\n"))
		body.len--;
	if (!is_emptied(block, body)) {
		offset = (size_t)(original.data - lines.data);
		buf_add_span(out, span_head(lines, offset));
		buf_add_span(out, body);
		buf_printf(
		    out, "%.*s\n", SPAN_ARGS(span_trim(span_from(lines, offset + original.len))));
	}
	buf_free(&turns[0]);
	buf_free(&turns[1]);
}
