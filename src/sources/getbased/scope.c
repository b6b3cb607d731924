/*
 * Notes are pasted into a context unescaped, so no single tag can be believed. The real ones are
 * always there, though: a withheld section lies between the first tag that opens its name and the
 * last that closes it, and a shared one is sure to hold what lies between the last and the first.
 */
#include "getbased/sources/getbased/scope.h"

#include "getbased/sources/getbased/scope_mentions.h"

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

static void
add_range(struct buf *out, const struct context *context, size_t start, size_t end)
{
	buf_add_span(out, span_from(span_head(buf_span(&context->text), end), start));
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
		add_range(out, context, kept_from, tag->start);
		kept_from = end;
		doubt |= is_imitated(&context->tags.groups[tag->group]);
	}
	add_range(out, context, kept_from, context->text.len);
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
	return span_from(span_head(buf_span(&context->text), tags[group->first_close].end),
	    tags[group->last_open].start);
}

/* Real sections never overlap, so of two that do, either may be made of two notes' imitations. */
static bool
is_crossed(const struct context *context, const struct block *block, bool doubt)
{
	const struct tags *tags = &context->tags;

	for (size_t n = block->tag + 1; n < tags->count && tags->items[n].start < block->end; n++) {
		const struct tag_group *group = &tags->groups[tags->items[n].group];

		if (tags->items[n].group == tags->items[block->tag].group)
			continue;
		if (doubt) /* the tag that would show it may be in what was cut */
			return true;
		if (tags->items[n].closes ? group->first_open < block->tag
		                          : group->last_close != NO_TAG &&
		            tags->items[group->last_close].start >= block->end)
			return true;
	}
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

/* Copies the shared blocks, without their mentions of the others. */
static void
cut_the_rest(struct buf *out, const struct context *context, struct mentions *mentions, bool doubt,
    bool wary)
{
	bool past_withheld_heading = false;

	for (const struct block *b = context->blocks; b < context->blocks + context->count; b++) {
		struct span lines =
		    span_from(span_head(buf_span(&context->text), b->end), b->start);
		bool shared = scope_shares(mentions->scope, b->kind, b->name);

		if (b->tag == NO_TAG) {
			/* Nothing marks the end of an untagged block: later loose text may be more
			 * of it. */
			past_withheld_heading |= !shared && b->title.len > 0;
			/* An imitated tag may have drawn that heading into what was cut. */
			past_withheld_heading |= doubt && wary && b > context->blocks;
			if (past_withheld_heading ||
			    (doubt && b->kind == BLOCK_UNTAGGED && b->title.len == 0))
				continue;
		} else if (wary && is_crossed(context, b, doubt)) {
			past_withheld_heading = true;
			continue;
		} else if (wary &&
		    is_imitated(&context->tags.groups[context->tags.items[b->tag].group])) {
			lines = sure_lines(context, b);
			past_withheld_heading =
			    true; /* it may be in the lines that were not sure */
		}
		if (!shared || lines.len == 0)
			continue;
		if (out->len > 0)
			buf_add_char(out, '\n');
		mentions_add_without(out, mentions, b, lines);
	}
}

int
scope_apply(struct context *context, const struct name_filter *scope, struct error *err)
{
	struct context partly = {0};
	struct mentions mentions;
	struct buf shared = {0};
	bool doubt;
	int r = -1;

	if (!name_filter_is_set(scope))
		return 0;
	doubt = cut_tagged(&partly.text, context, scope);
	if (mentions_gather(&mentions, context, scope, err) == 0 &&
	    context_split(&partly, err) == 0) {
		mentions.labs_withheld |= doubt;
		cut_the_rest(
		    &shared, &partly, &mentions, doubt, may_withhold_untagged(context, scope));
		r = 0;
	}
	mentions_free(&mentions);
	context_free(&partly);
	context_free(context);
	context->text = shared;
	return r == 0 ? context_split(context, err) : -1;
}
