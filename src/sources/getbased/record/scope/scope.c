/*
 * Notes are pasted into a context unescaped, so no single tag can be believed. The real ones are
 * always there, though: a withheld section lies between the first tag that opens its name and the
 * last that closes it, and a shared one is sure to hold what lies between the last and the first.
 */
#include "sources/getbased/record/scope.h"

#include <string.h>

#include "cuts.h"
#include "getbased/base/mem.h"

/* The second of two passes. The first cuts the withheld tagged sections; this goes by blocks. */
struct sieve {
	const struct context *context; /* what the first pass left */
	struct cuts *cuts;
	bool doubt; /* a tag of something that it cut was imitated */
	bool wary;  /* an untagged block is withheld, and tags in its notes could disguise it */
	bool past_withheld_heading; /* or past lines that may have hidden one */
};

int
scope_load(struct name_filter *scope, const struct settings *settings, struct error *err)
{
	return name_filter_load(
	    scope, settings, SETTING_ALLOW_SECTIONS, SETTING_DENY_SECTIONS, err);
}

/* How far the withheld section that a tag may open can reach. */
static size_t
reach(const struct context *context, size_t number, size_t *cursor)
{
	const struct tags *tags = &context->tags;
	const struct tag *tag = &tags->items[number];

	if (tag->next_close != NO_TAG)
		return tags->items[tags->groups[tag->group].last_close].end;
	/* Never closed: either the text is cut short, or this is a line in another block's note. */
	return context_tag_opens_block(context, number, cursor) ? context->text.len : 0;
}

/* Copies all but the withheld tagged sections. Says whether any of their tags was imitated. */
static bool
cut_tagged(struct buf *out, const struct context *context, struct cuts *cuts)
{
	size_t kept_from = 0, cursor = 0;
	bool doubt = false;

	/* The header's own tag stays, as all dates rest on it. */
	for (size_t number =
	         context->count > 0 && context->blocks->header && context->blocks->tag == 0;
	     number < context->tags.count; number++) {
		const struct tag *tag = &context->tags.items[number];
		size_t end;

		if (tag->closes || cuts_shares(cuts, tag->kind, tag->name) ||
		    (end = reach(context, number, &cursor)) <= kept_from)
			continue;
		buf_add_span(out, context_slice(context, kept_from, tag->start));
		kept_from = end;
		doubt |= tag_is_imitated(&context->tags, tag);
	}
	buf_add_span(out, context_slice(context, kept_from, context->text.len));
	return doubt;
}

/* The lines of a tagged block that cannot be part of an untagged one. */
static struct span
sure_lines(const struct context *context, const struct block *block)
{
	const struct tag *tags = context->tags.items;
	const struct tag_group *group = &context->tags.groups[tags[block->tag].group];

	if (group->first_close == NO_TAG || block->tag != group->first_open)
		return SPAN("");
	return context_slice(context, tags[group->last_open].start, tags[group->first_close].end);
}

/* Whether another name's tag inside the block has a partner outside it. */
static bool
reaches_out(const struct tags *tags, const struct tag *tag, const struct block *block)
{
	const struct tag_group *group = &tags->groups[tag->group];

	if (tag->closes)
		return group->first_open < block->tag;
	return group->last_close != NO_TAG && tags->items[group->last_close].start >= block->end;
}

/* Real sections never overlap, so of two that do, either may be made of two notes' imitations. */
static bool
is_crossed(const struct sieve *sieve, const struct block *block)
{
	const struct tags *tags = &sieve->context->tags;
	const struct tag *own = &tags->items[block->tag], *end = tags->items + tags->count;

	for (const struct tag *tag = own + 1; tag < end && tag->start < block->end; tag++)
		/* After a doubtful cut, the partner may be in what is gone. */
		if (tag->group != own->group && (sieve->doubt || reaches_out(tags, tag, block)))
			return true;
	return false;
}

static bool
may_withhold_untagged(const struct context *context, const struct cuts *cuts)
{
	struct span rest = buf_span(&context->text), line;

	/* By lines, since an imitated tag may have drawn the heading into another block. */
	while (span_next_line(&rest, &line))
		if (span_starts(line, "#") && cuts_denies(cuts, untagged_name(line)))
			return true;
	return cuts->untagged;
}

/* Nothing ends an untagged block, so loose text after a withheld one may be more of it. */
static bool
passes_loose(struct sieve *sieve, const struct block *block, bool shared)
{
	bool headed = block->title.len > 0;

	if ((headed && !shared) || (sieve->doubt && sieve->wary && block > sieve->context->blocks))
		sieve->past_withheld_heading = true;
	if (sieve->doubt && block->kind == BLOCK_UNTAGGED && !headed)
		return false;
	return shared && !sieve->past_withheld_heading;
}

/* As much of a block as may be shown. */
static struct span
shared_lines(struct sieve *sieve, const struct block *block)
{
	const struct context *context = sieve->context;
	struct span lines = context_slice(context, block->start, block->end);
	bool shared = cuts_shares(sieve->cuts, block->kind, block->name);

	if (block->tag == NO_TAG) {
		shared = passes_loose(sieve, block, shared);
	} else if (block->header) {
		shared = true;
	} else if (sieve->wary && is_crossed(sieve, block)) {
		sieve->past_withheld_heading = true;
		shared = false;
	} else if (sieve->wary &&
	    tag_is_imitated(&context->tags, &context->tags.items[block->tag])) {
		sieve->past_withheld_heading = true;
		lines = sure_lines(context, block);
	}
	return shared ? lines : SPAN("");
}

/* Of the header, a deny list withholds only who it is. */
static void
add_impersonal(struct buf *out, const struct block *header, struct span lines)
{
	struct span rest = span_from(lines, (size_t)(header->body.data - lines.data)), line;

	buf_add_span(out, span_head(lines, lines.len - rest.len));
	if (top_note_kind(rest) == TOP_NOTE_NONE && span_next_line(&rest, &line)) {
		header_add_impersonal(out, line);
		buf_add_char(out, '\n');
	}
	buf_add_span(out, rest);
}

/* Copies the shared blocks, without what they repeat of the others. */
static void
cut_the_rest(struct buf *out, struct sieve *sieve)
{
	for (size_t i = 0; i < sieve->context->count; i++) {
		const struct block *block = &sieve->context->blocks[i];
		struct span lines = shared_lines(sieve, block);

		if (lines.len == 0)
			continue;
		if (out->len > 0)
			buf_add_char(out, '\n');
		if (i == 0 && block->header && cuts_denies(sieve->cuts, block->name))
			add_impersonal(out, block, lines);
		else
			repeats_add_without(out, sieve->cuts, block, lines);
	}
}

static void
cut(struct buf *out, const struct record *whole, const struct name_filter *scope)
{
	struct context partly = {0}, less = {0};
	struct cuts cuts;
	struct sieve sieve = {.context = &partly, .cuts = &cuts};

	cuts_find(&cuts, whole, scope);
	sieve.wary = may_withhold_untagged(whole->context, &cuts);
	sieve.doubt = cut_tagged(&partly.text, whole->context, &cuts);
	/* A doubtful cut can take a lab category with it. */
	cuts.any_lab |= sieve.doubt;
	cuts.any_marker |= sieve.doubt;
	cuts.any_note |= sieve.doubt;
	context_split(&partly);
	if (repeats_withhold_more(&cuts, &partly, CANNOT_BE_CLEANED)) {
		sieve.doubt |= cut_tagged(&less.text, &partly, &cuts);
		sieve.context = &less;
		context_split(&less);
	}
	cut_the_rest(out, &sieve);

	cuts_free(&cuts);
	context_free(&less);
	context_free(&partly);
}

/* Users' text may hold a lone CR, and what follows one looks like a line of its own. */
static void
end_lines_with_lf(struct buf *text)
{
	char *at = text->data, *end = at != NULL ? at + text->len : NULL;

	for (; at != NULL && (at = memchr(at, '\r', (size_t)(end - at))) != NULL; at++)
		if (at[1] != '\n')
			*at = '\n';
}

/* The sections that hold no lab result, between commas. */
static const char sections_without_labs[] =
    "profile,header,healthGoals,interpretiveLens,labCollectionContext,biologyScores,"
    "biologicalCoherence,biologyCoherence,userNotes,markerNotes,markerValueNotes,diagnoses,"
    "supplements,biometrics,genetics,menstrualCycle,diet,nutrition,exercise,sleepRest,"
    "lightCircadian,stress,"
    "loveLife,environment,emfAssessment,EMF,changeTimeline,changeHistory,contextNotes,sun";

/* Whether a pattern of a deny list could match a lab category, which can have any name. */
static bool
may_name_labs(struct span pattern)
{
	for (struct span rest = span_of(sections_without_labs), name; span_next(&rest, ',', &name);)
		if (span_equal_nocase(pattern, name))
			return false;
	return !span_starts_nocase(pattern, SPAN("wearables"));
}

static bool
may_withhold_labs(const struct name_filter *scope)
{
	struct span pattern;

	/* The user can give a category any name, so an allow list may always leave one off. */
	if (name_filter_has_allow_list(scope) && !name_filter_permits(scope, SPAN("?")))
		return true;
	for (size_t i = 0; i < SETTINGS_LAYERS; i++)
		for (struct span rest = span_of(scope->deny[i]); name_list_next(&rest, &pattern);)
			if (may_name_labs(pattern))
				return true;
	return false;
}

/* Notes what went, which can be more than the scope names, and what only the whole could tell. */
static void
compare(struct record *shared, const struct record *whole, struct buf *withheld)
{
	const struct context *before = whole->context, *after = shared->context;
	struct name_set kept = {0};

	for (size_t i = 0; i < after->count; i++)
		name_set_add(&kept, after->blocks[i].name);
	for (size_t i = 0; i < before->count; i++)
		if (!before->blocks[i].header && !name_set_has(&kept, before->blocks[i].name))
			buf_printf(withheld, "%.*s\n", SPAN_ARGS(before->blocks[i].name));

	name_set_free(&kept);
	shared->unknown_layout = whole->unknown_layout;
	shared->header.labs_off = whole->header.labs_off;
}

int
scope_read(struct record *record, struct context *context, const struct name_filter *scope,
    struct buf *withheld, struct error *err)
{
	struct context original = {.text = context->text};
	struct record whole;
	int r = -1;

	*record = (struct record){0};
	context->text = (struct buf){0};
	end_lines_with_lf(&original.text);
	record_read(&whole, &original);
	if (record_parse(&whole, err) == 0) {
		cut(&context->text, &whole, scope);
		record_read(record, context);
		r = record_parse(record, err);
		compare(record, &whole, withheld);
	}
	record->limit = *scope;
	record->partial = true;
	record->labs_limited = may_withhold_labs(scope);
	record_free(&whole);
	context_free(&original);
	return r;
}
