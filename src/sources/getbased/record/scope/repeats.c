/* Where the app repeats one section's facts in another. It holds for deny and allow lists alike. */
#include <string.h>

#include "cuts.h"
#include "getbased/base/mem.h"

#define SCORE_SOURCES "genetics,menstrualCycle,diagnoses,supplements,wearables,sun"

static const struct repeat {
	const char *withheld;                                /* if any of these is, */
	const char *in;                                      /* then this section */
	void (*clean)(const struct cleaning *, struct span); /* is cleaned; or, for NULL, goes */
	const char *mark;
} repeats[] = {
    {ANY_MARKER, "index", clean_listing, NULL},
    {ANY_MARKER, "critical", clean_listing, NULL},
    {ANY_MARKER "," ANY_NOTE, "markerNotes", clean_marker_notes, NULL},
    {ANY_MARKER "," ANY_NOTE, "markerValueNotes", clean_marker_notes, NULL},
    {ANY_MARKER, "labSampleResults", clean_samples, NULL},
    {ANY_MARKER, ANY_LAB, clean_computed, NULL},
    {ANY_LAB "," ANY_SCORE "," SCORE_SOURCES, ANY_SCORE, NULL, NULL},
    {"vitamins,wearables", "sun", clean_marked_part, "### Calibration anchor"},
    {ANY_LAB, "sun", clean_marked_part, "### Sun-channel"},
    {"hematology,iron", "menstrualCycle", clean_marked_part, "IRON/FLOW ALERTS"},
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
goes_whole(struct cuts *cuts, const struct block *block)
{
	for (const struct repeat *r = repeats; r < repeats + COUNT_OF(repeats); r++)
		if (r->clean == NULL && is_in(r, block) && cuts_any(cuts, r->withheld))
			return !cuts_allows_by_name(cuts, block->name);
	return false;
}

static bool
needs_cleaning(struct cuts *cuts, const struct block *block)
{
	for (const struct repeat *r = repeats; r < repeats + COUNT_OF(repeats); r++)
		if (r->clean != NULL && is_in(r, block) && cuts_any(cuts, r->withheld))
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
repeats_withhold_more(struct cuts *cuts, const struct context *context, enum reason reason)
{
	const struct tags *tags = &context->tags;
	bool *is_lab = mem_calloc(tags->group_count + 1, sizeof(*is_lab));
	struct name_set names = {0}; /* apart, since `also` is sorted anew after each addition */
	size_t cursor = 0, before = cuts->also.count;

	/* A score with the name of a lab category is left to repeats_add_without. */
	for (size_t i = 0; i < context->count; i++)
		if (context->blocks[i].lab)
			is_lab[tags->items[context->blocks[i].tag].group] = true;
	for (size_t i = 0; i < tags->count; i++) {
		const struct tag *tag = &tags->items[i];
		struct block block = block_of_tag(context, tag);

		if (tag->closes || is_lab[tag->group])
			continue;
		if (reason == GOES_WHOLE ? goes_whole(cuts, &block)
		                         : needs_cleaning(cuts, &block) &&
		            (tag_is_imitated(tags, tag) ||
		                !context_tag_opens_block(context, i, &cursor)))
			name_set_add(&names, tag->name);
	}
	for (size_t i = 0; i < names.count; i++)
		name_set_add(&cuts->also, names.names[i]);
	name_set_free(&names);
	mem_free(is_lab);
	return cuts->also.count > before;
}

void
repeats_add_without(
    struct buf *out, struct cuts *cuts, const struct block *block, struct span lines)
{
	struct span body = block_lines(block), end;
	struct buf turns[2] = {0};
	size_t turn = 0;

	if (goes_whole(cuts, block))
		return;
	if (block->tag == NO_TAG || body.len == 0 || !needs_cleaning(cuts, block)) {
		buf_add_span(out, lines);
		return;
	}
	/* Of a block that is shared only in part, no entry is sure to be whole. */
	if (lines.len != block->end - block->start)
		return;
	buf_add_span(out, span_head(lines, (size_t)(body.data - lines.data)));
	end = span_trim(span_from(lines, (size_t)(body.data - lines.data) + body.len));
	for (const struct repeat *r = repeats; r < repeats + COUNT_OF(repeats); r++) {
		if (r->clean == NULL || !is_in(r, block) || !cuts_any(cuts, r->withheld))
			continue;
		buf_truncate(&turns[turn], 0);
		r->clean(&(struct cleaning){&turns[turn], cuts, block, r->mark}, body);
		body = buf_span(&turns[turn]);
		turn = 1 - turn;
	}
	buf_add_span(out, body);
	buf_printf(out, "%.*s\n", SPAN_ARGS(end));

	buf_free(&turns[0]);
	buf_free(&turns[1]);
}
