/*
 * Cuts the withheld sections out of the text.
 *
 * Notes are pasted into a context unescaped, so no single tag can be believed. The real ones are
 * always there, though: a withheld section lies between the first tag that opens its name and the
 * last that closes it, and a shared one is sure to hold what lies between the last and the first.
 */
#include "sources/getbased/record/scope.h"

#include <string.h>

#include "getbased/base/mem.h"
#include "redaction.h"

/* The second of two passes. The first cuts the withheld tagged sections; this goes by blocks. */
struct block_pass {
	const struct context *context; /* what the first pass left */
	struct redaction *redaction;
	bool saw_forged_tag;        /* a note imitated a tag of something that was cut */
	bool hides_untagged_block;  /* which tags in its notes could disguise */
	bool past_withheld_heading; /* or past lines that may have hidden one */
};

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
cut_tagged(struct buf *out, const struct context *context, struct redaction *redaction)
{
	size_t kept_from = 0, cursor = 0;
	bool forged = false;

	/* The header's own tag stays, as all dates rest on it. */
	for (size_t number =
	         context->count > 0 && context->blocks->header && context->blocks->tag == 0;
	     number < context->tags.count; number++) {
		const struct tag *tag = &context->tags.items[number];
		size_t end;

		if (tag->closes || redaction_allows(redaction, tag->kind, tag->name) ||
		    (end = reach(context, number, &cursor)) <= kept_from)
			continue;
		buf_add_span(out, context_slice(context, kept_from, tag->start));
		kept_from = end;
		forged |= tag_is_imitated(&context->tags, tag);
	}
	buf_add_span(out, context_slice(context, kept_from, context->text.len));
	return forged;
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
is_crossed(const struct block_pass *pass, const struct block *block)
{
	const struct tags *tags = &pass->context->tags;
	const struct tag *own = &tags->items[block->tag], *end = tags->items + tags->count;

	for (const struct tag *tag = own + 1; tag < end && tag->start < block->end; tag++)
		/* After a doubtful cut, the partner may be in what is gone. */
		if (tag->group != own->group &&
		    (pass->saw_forged_tag || reaches_out(tags, tag, block)))
			return true;
	return false;
}

static bool
may_withhold_untagged(const struct context *context, const struct redaction *redaction)
{
	struct span rest = buf_span(&context->text), line;

	/* By lines, since an imitated tag may have drawn the heading into another block. */
	while (span_next_line(&rest, &line))
		if (span_starts(line, "#") && redaction_denies(redaction, untagged_name(line)))
			return true;
	return redaction->untagged;
}

/* Nothing ends an untagged block, so loose text after a withheld one may be more of it. */
static bool
passes_loose(struct block_pass *pass, const struct block *block, bool shared)
{
	bool headed = block->title.len > 0;

	if ((headed && !shared) ||
	    (pass->saw_forged_tag && pass->hides_untagged_block && block > pass->context->blocks))
		pass->past_withheld_heading = true;
	if (pass->saw_forged_tag && block->kind == BLOCK_UNTAGGED && !headed)
		return false;
	return shared && !pass->past_withheld_heading;
}

/* As much of a block as may be shown. */
static struct span
shared_lines(struct block_pass *pass, const struct block *block)
{
	const struct context *context = pass->context;
	struct span lines = context_slice(context, block->start, block->end);
	bool shared = redaction_allows(pass->redaction, block->kind, block->name);

	if (block->tag == NO_TAG) {
		shared = passes_loose(pass, block, shared);
	} else if (block->header) {
		shared = true;
	} else if (pass->hides_untagged_block && is_crossed(pass, block)) {
		pass->past_withheld_heading = true;
		shared = false;
	} else if (pass->hides_untagged_block &&
	    tag_is_imitated(&context->tags, &context->tags.items[block->tag])) {
		pass->past_withheld_heading = true;
		lines = sure_lines(context, block);
	}
	return shared ? lines : SPAN("");
}

/* Of the header, a deny list withholds only the sex and the age. */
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
cut_the_rest(struct buf *out, struct block_pass *pass)
{
	for (size_t i = 0; i < pass->context->count; i++) {
		const struct block *block = &pass->context->blocks[i];
		struct span lines = shared_lines(pass, block);
		size_t before = out->len;

		if (lines.len == 0)
			continue;
		if (before > 0)
			buf_add_char(out, '\n');
		if (i == 0 && block->header && redaction_denies(pass->redaction, block->name))
			add_impersonal(out, block, lines);
		else
			write_block_redacted(out, pass->redaction, block, lines);
		/* A block that went whole leaves no gap. */
		if (out->len == before + 1)
			buf_truncate(out, before);
	}
}

static void
cut(struct buf *out, const struct record *whole, const struct name_filter *scope)
{
	struct context partly = {0}, less = {0};
	struct redaction redaction;
	struct block_pass pass = {.context = &partly, .redaction = &redaction};

	redaction_plan(&redaction, whole, scope);
	pass.hides_untagged_block = may_withhold_untagged(whole->context, &redaction);
	pass.saw_forged_tag = cut_tagged(&partly.text, whole->context, &redaction);
	/* A doubtful cut can take a lab category with it. */
	redaction.hides_labs |= pass.saw_forged_tag;
	redaction.hides_markers |= pass.saw_forged_tag;
	context_split(&partly);
	if (repeats_withhold_more(&redaction, &partly, CANNOT_BE_CLEANED)) {
		pass.saw_forged_tag |= cut_tagged(&less.text, &partly, &redaction);
		pass.context = &less;
		context_split(&less);
	}
	cut_the_rest(out, &pass);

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

/* Lists the sections that went, which can be more than the limit names. */
static void
list_withheld(const struct record *shared, const struct record *whole, struct buf *withheld)
{
	const struct context *before = whole->context, *after = shared->context;
	struct name_set kept = {0};

	for (size_t i = 0; i < after->count; i++)
		name_set_add(&kept, after->blocks[i].name);
	for (size_t i = 0; i < before->count; i++)
		if (!before->blocks[i].header && !name_set_has(&kept, before->blocks[i].name))
			buf_printf(withheld, "%.*s\n", SPAN_ARGS(before->blocks[i].name));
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
		list_withheld(record, &whole, withheld);
		/* Only the whole text can tell these. */
		record->unknown_layout = whole.unknown_layout;
		record->header.labs_off = whole.header.labs_off;
	}
	record->limit = *scope;
	record->partial = true;
	record->labs_limited = scope_may_hide_labs(scope);
	record_free(&whole);
	context_free(&original);
	return r;
}
