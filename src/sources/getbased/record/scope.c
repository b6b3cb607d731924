/*
 * Notes are pasted into a context unescaped, so no single tag can be believed. The real ones are
 * always there, though: a withheld section lies between the first tag that opens its name and the
 * last that closes it, and a shared one is sure to hold what lies between the last and the first.
 */
#include "getbased/sources/getbased/record/scope.h"

#include "getbased/sources/getbased/record/scope_mentions.h"

/* The second of two passes. The first cuts the withheld tagged sections; this goes by blocks. */
struct sieve {
	const struct context *context; /* what the first pass left */
	const struct name_filter *scope;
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

bool
scope_shares(const struct name_filter *scope, enum block_kind kind, struct span name)
{
	if (kind == BLOCK_SECTION)
		return name_filter_permits(scope, name);
	if (kind == BLOCK_UNTAGGED && name_filter_has_allow_list(scope))
		return false;
	return !name_filter_denies(scope, name);
}

static bool
is_imitated(const struct tag_group *group)
{
	return group->first_open != group->last_open || group->first_close != group->last_close ||
	    group->first_close == NO_TAG || group->first_close < group->first_open;
}

static bool
opens_a_block(const struct context *context, size_t number, size_t *cursor)
{
	while (*cursor < context->count &&
	    context->blocks[*cursor].start < context->tags.items[number].start)
		(*cursor)++;
	return *cursor < context->count && context->blocks[*cursor].tag == number;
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
	return opens_a_block(context, number, cursor) ? context->text.len : 0;
}

/* Copies all but the withheld tagged sections. Says whether any of their tags was imitated. */
static bool
cut_tagged(struct buf *out, const struct context *context, const struct name_filter *scope)
{
	size_t kept_from = 0, cursor = 0;
	bool doubt = false;

	for (size_t number = 0; number < context->tags.count; number++) {
		const struct tag *tag = &context->tags.items[number];
		size_t end;

		if (tag->closes || scope_shares(scope, tag->kind, tag->name) ||
		    (end = reach(context, number, &cursor)) <= kept_from)
			continue;
		buf_add_span(out, context_slice(context, kept_from, tag->start));
		kept_from = end;
		doubt |= is_imitated(&context->tags.groups[tag->group]);
	}
	buf_add_span(out, context_slice(context, kept_from, context->text.len));
	return doubt;
}

static const struct tag_group *
group_of(const struct context *context, const struct block *block)
{
	return &context->tags.groups[context->tags.items[block->tag].group];
}

/* The lines of a tagged block that cannot be part of an untagged one. */
static struct span
sure_lines(const struct context *context, const struct block *block)
{
	const struct tag_group *group = group_of(context, block);
	const struct tag *tags = context->tags.items;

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
may_withhold_untagged(const struct context *context, const struct name_filter *scope)
{
	struct span rest = buf_span(&context->text), line;

	/* By lines, since an imitated tag may have drawn the heading into another block. */
	while (span_next_line(&rest, &line))
		if (span_starts(line, "#") && name_filter_denies(scope, untagged_name(line)))
			return true;
	return name_filter_has_allow_list(scope);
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
	bool shared = scope_shares(sieve->scope, block->kind, block->name);

	if (block->tag == NO_TAG) {
		shared = passes_loose(sieve, block, shared);
	} else if (sieve->wary && is_crossed(sieve, block)) {
		sieve->past_withheld_heading = true;
		shared = false;
	} else if (sieve->wary && is_imitated(group_of(context, block))) {
		sieve->past_withheld_heading = true;
		lines = sure_lines(context, block);
	}
	return shared ? lines : SPAN("");
}

/* Copies the shared blocks, without their mentions of the others. */
static void
cut_the_rest(struct buf *out, struct sieve *sieve, struct mentions *mentions)
{
	for (size_t i = 0; i < sieve->context->count; i++) {
		const struct block *block = &sieve->context->blocks[i];
		struct span lines = shared_lines(sieve, block);

		if (lines.len == 0)
			continue;
		if (out->len > 0)
			buf_add_char(out, '\n');
		mentions_add_without(out, mentions, block, lines);
	}
}

int
scope_apply(struct context *context, const struct name_filter *scope, struct error *err)
{
	struct context partly = {0};
	struct sieve sieve = {.context = &partly, .scope = scope};
	struct mentions mentions;
	struct buf shared = {0};
	int r = -1;

	if (!name_filter_is_set(scope))
		return 0;
	sieve.wary = may_withhold_untagged(context, scope);
	sieve.doubt = cut_tagged(&partly.text, context, scope);
	if (mentions_gather(&mentions, context, scope, err) == 0 &&
	    context_split(&partly, err) == 0) {
		mentions.labs_withheld |= sieve.doubt;
		cut_the_rest(&shared, &sieve, &mentions);
		r = 0;
	}
	mentions_free(&mentions);
	context_free(&partly);
	context_free(context);
	context->text = shared;
	return r == 0 ? context_split(context, err) : -1;
}
