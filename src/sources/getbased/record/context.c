/* Splits a context into blocks, although a user's note can imitate any tag. */
#include "context.h"

#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"

#define HEADING_NAME_MAX 64

struct splitter {
	struct context *context;
	size_t *block_of; /* for each name's group, its latest block plus one */
	size_t at;        /* all of the text before this is in blocks */
};

struct span
context_slice(const struct context *context, size_t start, size_t end)
{
	return span_from(span_head(buf_span(&context->text), end), start);
}

static struct block *
last_block(const struct context *context)
{
	return context->count > 0 ? &context->blocks[context->count - 1] : NULL;
}

static void
add_block(struct context *context, struct block block)
{
	block.header = block.kind == BLOCK_HEADER ||
	    (context->count == 0 && block.kind == BLOCK_SECTION && span_is(block.name, "profile"));
	*mem_append(context->blocks, context->count) = block;
}

/* The text of a Markdown heading, or empty. */
static struct span
heading_of(struct span line)
{
	struct span rest = line;

	while (span_skip(&rest, "#"))
		continue;
	return rest.len < line.len && span_starts(rest, " ") ? span_trim(rest) : SPAN("");
}

struct span
untagged_name(struct span line)
{
	struct span heading = heading_of(line), word;

	while (span_next(&heading, ' ', &word)) {
		span_chop(&word, ":");
		if (span_is_word(word, "-_", HEADING_NAME_MAX))
			return word;
	}
	return SPAN("other");
}

enum top_note
top_note_kind(struct span line)
{
	line = utf8_trim(line);
	if (span_starts(line, "NOTE: Most recent lab results"))
		return TOP_NOTE_OLD;
	if (span_starts(line, "Ranges: "))
		return TOP_NOTE_KEY;
	return span_starts_nocase(line, SPAN("note:")) ? TOP_NOTE_OTHER : TOP_NOTE_NONE;
}

static bool
belongs_to_header(struct span line, bool first)
{
	line = utf8_trim(line);
	if (top_note_kind(line) != TOP_NOTE_NONE)
		return true;
	return first &&
	    (span_starts(line, "Lab data ") || span_starts(line, "Profile context") ||
	        span_find(line, SPAN("today: ")) != SPAN_NOT_FOUND);
}

/* A block with a heading takes every line up to a blank line that another heading follows. */
static void
add_loose_line(struct splitter *s, struct span line, size_t end, bool after_blank)
{
	struct block *last = last_block(s->context);
	struct span heading = heading_of(line);
	bool headed = last != NULL && last->kind == BLOCK_UNTAGGED && last->title.len > 0;
	enum block_kind kind =
	    !headed && belongs_to_header(line, last == NULL) ? BLOCK_HEADER : BLOCK_UNTAGGED;
	struct span name = kind == BLOCK_HEADER ? SPAN("header") : untagged_name(line);

	if (last != NULL && last->kind == kind && (heading.len == 0 || (headed && !after_blank)))
		last->end = end;
	else
		add_block(s->context,
		    (struct block){.kind = kind,
		        .name = name,
		        .label = name,
		        .title = heading,
		        .start = s->at,
		        .end = end,
		        .tag = NO_TAG});
}

static void
add_loose_text(struct splitter *s, size_t end)
{
	struct span rest = context_slice(s->context, s->at, end), line;

	for (bool after_blank = true; span_next_line(&rest, &line); s->at = end - rest.len) {
		bool blank = span_trim(line).len == 0;

		if (!blank)
			add_loose_line(s, line, end - rest.len, after_blank);
		after_blank = blank;
	}
}

/* Returns the number of the first tag after the block. An unclosed block ends at the next tag. */
static size_t
open_block(struct splitter *s, size_t number)
{
	const struct tags *tags = &s->context->tags;
	const struct tag *tag = &tags->items[number];
	size_t next = tag->next_close != NO_TAG ? tag->next_close + 1 : number + 1;
	size_t limit = next < tags->count ? tags->items[next].start : s->context->text.len;
	size_t body_end = tag->next_close != NO_TAG ? tags->items[tag->next_close].start : limit;

	s->at = tag->next_close != NO_TAG ? tags->items[tag->next_close].end : limit;
	add_block(s->context,
	    (struct block){.kind = tag->kind,
	        .name = tag->name,
	        .label = tag->label,
	        .body = context_slice(s->context, tag->end, body_end),
	        .start = tag->start,
	        .end = s->at,
	        .tag = number});
	s->block_of[tag->group] = s->context->count;
	return next;
}

/* The block that a tag's name opened last, or NULL. */
static struct block *
block_named_by(const struct splitter *s, const struct tag *tag)
{
	const struct context *context = s->context;
	size_t count = s->block_of[tag->group];
	struct block *block =
	    count > 0 && count <= context->count ? &context->blocks[count - 1] : NULL;

	if (block == NULL || block->tag == NO_TAG ||
	    context->tags.items[block->tag].group != tag->group)
		return NULL;
	return block;
}

/* Whether an opening tag really stands in a note of the block that seemed to close before it. */
static bool
opens_in_a_note(const struct splitter *s, size_t number)
{
	const struct tags *tags = &s->context->tags;
	const struct tag *tag = &tags->items[number];
	size_t reopens = tags->groups[tag->group].last_open;

	return number > 0 && tag[-1].closes && tag[-1].next_close < reopens &&
	    reopens < tag->next_close;
}

/*
 * A second closing tag shows that the first stood in a user's note, so the block runs on to here.
 * The exceptions are lab categories and the header, which hold no notes, and a closing tag that
 * itself stands under a later heading.
 */
static void
close_again(struct splitter *s, const struct tag *tag)
{
	struct context *context = s->context;
	struct block *block = block_named_by(s, tag), *last = last_block(context);

	if (block == NULL || block->label.len > block->name.len || block->header ||
	    (last->kind == BLOCK_UNTAGGED && last->title.len > 0 && last > block + 1)) {
		add_loose_text(s, tag->end);
		return;
	}
	context->count = s->block_of[tag->group];
	block->body = context_slice(context, context->tags.items[block->tag].end, tag->start);
	s->at = block->end = tag->end;
}

struct span
listing_items(struct span line)
{
	size_t colon = span_find(line, SPAN(": "));

	return colon != SPAN_NOT_FOUND ? span_from(line, colon + 2) : line;
}

struct span
listing_category(struct span item)
{
	struct span category = SPAN("");

	item = span_trim(item);
	span_next(&item, '.', &category);
	return category;
}

void
context_add_index(struct name_set *categories, const struct context *context)
{
	const struct block *index = context_block(context, BLOCK_INDEX, "index");
	struct span rest = index != NULL ? index->body : SPAN(""), line, item;

	while (span_next_line(&rest, &line))
		for (line = listing_items(line); span_next(&line, ',', &item);)
			name_set_add(categories, listing_category(item));
}

bool
section_is_score(struct span name, struct span rest)
{
	struct span line;

	for (int i = 0; i < 2 && span_next_line(&rest, &line); i++)
		if (span_starts(line, "Biology Score subscore"))
			return true;
	return span_is(name, "biologyScores") || span_is(name, "biologyCoherence") ||
	    span_is(name, "biologicalCoherence");
}

static void
describe(struct block *block, const struct context *context)
{
	struct span attributes = span_from(block->label, block->name.len), word, rest;

	if (block->tag == NO_TAG)
		block->body = context_slice(context, block->start, block->end);
	rest = block->body = span_trim(block->body);
	if (block->tag != NO_TAG && span_next_line(&rest, &word))
		block->title = heading_of(word);
	block->updated = when_unknown(SPAN(""));
	while (span_next(&attributes, ' ', &word))
		if (span_skip(&word, "updated:") && !when_parse_loosely(word, &block->updated))
			block->updated = when_unknown(word);
	block->score = block->kind == BLOCK_SECTION && block->updated.text.len == 0 &&
	    section_is_score(block->name, block->body);
}

/* A second block with a category's name is an imitation in a note, so it holds no results. */
static void
find_labs(struct splitter *s)
{
	struct context *context = s->context;
	struct name_set categories = {0};

	context_add_index(&categories, context);
	memset(s->block_of, 0, context->tags.group_count * sizeof(*s->block_of));
	for (struct block *b = context->blocks; b < context->blocks + context->count; b++)
		if (b->kind == BLOCK_SECTION && !b->score && !b->header &&
		    (b->updated.text.len > 0 || name_set_has(&categories, b->name)))
			b->lab = s->block_of[context->tags.items[b->tag].group]++ == 0;

	name_set_free(&categories);
}

static void
forget_blocks(struct context *context)
{
	tags_free(&context->tags);
	mem_free(context->blocks);
	context->blocks = NULL;
	context->count = 0;
}

void
context_split(struct context *context)
{
	const struct tags *tags = &context->tags;
	struct splitter s = {.context = context};

	forget_blocks(context);
	tags_find(&context->tags, buf_span(&context->text));
	s.block_of = mem_calloc(tags->group_count, sizeof(*s.block_of));
	for (size_t number = 0; number < tags->count;) {
		add_loose_text(&s, tags->items[number].start);
		if (tags->items[number].closes)
			close_again(&s, &tags->items[number++]);
		else if (opens_in_a_note(&s, number))
			add_loose_text(&s, tags->items[number++].end);
		else
			number = open_block(&s, number);
	}
	add_loose_text(&s, context->text.len);

	for (size_t i = 0; i < context->count; i++)
		describe(&context->blocks[i], context);
	find_labs(&s);
	mem_free(s.block_of);
}

void
context_free(struct context *context)
{
	forget_blocks(context);
	buf_free(&context->text);
}

const struct block *
context_block(const struct context *context, enum block_kind kind, const char *name)
{
	for (size_t i = 0; i < context->count; i++)
		if (context->blocks[i].kind == kind && span_is(context->blocks[i].name, name))
			return &context->blocks[i];
	return NULL;
}

void
context_add_names(struct buf *out, const struct context *context)
{
	const struct block *header = context_block(context, BLOCK_HEADER, "header");

	for (const struct block *b = context->blocks; b < context->blocks + context->count; b++)
		if (b->kind != BLOCK_HEADER || b == header)
			buf_printf(out, "%.*s\n", SPAN_ARGS(b->name));
}

struct span
context_section(const struct context *context, const char *name)
{
	const struct block *block = context_block(context, BLOCK_SECTION, name);

	return block != NULL ? block_lines(block) : SPAN("");
}

bool
context_tag_opens_block(const struct context *context, size_t number, size_t *cursor)
{
	while (*cursor < context->count &&
	    context->blocks[*cursor].start < context->tags.items[number].start)
		(*cursor)++;
	return *cursor < context->count && context->blocks[*cursor].tag == number;
}

struct span
block_lines(const struct block *block)
{
	struct span rest = block->body, title;

	if (block->title.len > 0)
		span_next_line(&rest, &title);
	return rest;
}

struct span
section_other_name(struct span name)
{
	static const char *const pairs[][2] = {
	    {"EMF", "emfAssessment"}, {"header", "profile"}, {"changeHistory", "changeTimeline"}};

	for (size_t i = 0; i < COUNT_OF(pairs); i++)
		for (size_t side = 0; side < 2; side++)
			if (span_equal_nocase(name, span_of(pairs[i][side])))
				return span_of(pairs[i][1 - side]);
	return name;
}

bool
section_is_named(struct span name, struct span wanted)
{
	return span_equal_nocase(name, wanted) ||
	    span_equal_nocase(section_other_name(name), wanted);
}

size_t
count_filled_lines(struct span text)
{
	struct span line;
	size_t count = 0;

	while (span_next_line(&text, &line))
		count += span_trim(line).len > 0;
	return count;
}
