/* Finds the lines that are tags, and groups the tags by name. */
#include "tags.h"

#include "getbased/base/mem.h"
#include "name_set.h"

#define TAG_MAX_BYTES 256

/* A name that the user made may hold spaces, so it ends where a word with a colon begins. */
static struct span
name_of(struct span label)
{
	size_t last_space = 0;

	for (size_t at = 0; at < label.len; at++) {
		if (label.data[at] == ' ')
			last_space = at;
		else if (label.data[at] == ':' && last_space > 0)
			return span_trim(span_head(label, last_space));
	}
	return label;
}

static bool
read_tag(struct span line, struct tag *tag)
{
	if ((line = span_trim(line)).len > TAG_MAX_BYTES || !span_skip(&line, "[") ||
	    !span_chop(&line, "]") || span_find(line, SPAN("]")) != SPAN_NOT_FOUND)
		return false;
	tag->closes = span_skip(&line, "/");
	if (span_is(line, "index"))
		tag->kind = BLOCK_INDEX;
	else if (span_is(line, "critical"))
		tag->kind = BLOCK_CRITICAL;
	else if (span_skip(&line, "section:"))
		tag->kind = BLOCK_SECTION;
	else
		return false;
	tag->label = span_trim(line);
	tag->name = name_of(tag->label);
	return tag->name.len > 0;
}

/* Tags join a group from the last to the first. */
static void
join_group(struct tags *tags, struct tag *tag)
{
	struct tag_group *group = &tags->groups[tag->group];
	size_t *first = tag->closes ? &group->first_close : &group->first_open;
	size_t *last = tag->closes ? &group->last_close : &group->last_open;

	tag->next_close = group->first_close;
	*first = (size_t)(tag - tags->items);
	if (*last == NO_TAG)
		*last = *first;
}

/* A hash table finds each tag's partner without a search, however many are never closed. */
static void
group_by_name(struct tags *tags)
{
	size_t size = 2 * tags->count + 1;
	const struct tag **table = mem_calloc(size, sizeof(struct tag *));

	tags->groups = mem_calloc(tags->count, sizeof(*tags->groups));

	for (size_t i = tags->count; i-- > 0;) {
		struct tag *tag = &tags->items[i];
		size_t at = name_hash(tag->name) % size;

		while (table[at] != NULL &&
		    (table[at]->kind != tag->kind || !span_equal(table[at]->name, tag->name)))
			at = (at + 1) % size;
		tag->group = table[at] != NULL ? table[at]->group : tags->group_count++;
		if (table[at] == NULL)
			tags->groups[tag->group] =
			    (struct tag_group){NO_TAG, NO_TAG, NO_TAG, NO_TAG};
		table[at] = tag;
		join_group(tags, tag);
	}
	mem_free(table);
}

/* From the start of a line, moves on to one that starts with a bracket. */
static bool
skip_to_bracket(struct span *rest)
{
	if (span_starts(*rest, "["))
		return true;
	*rest = span_from(*rest, span_find(*rest, SPAN("\n[")));
	return span_skip(rest, "\n");
}

void
tags_find(struct tags *tags, struct span text)
{
	struct span rest = text, line;

	*tags = (struct tags){0};
	while (skip_to_bracket(&rest)) {
		struct tag tag = {.start = text.len - rest.len};

		span_next_line(&rest, &line);
		tag.end = text.len - rest.len;
		if (read_tag(line, &tag))
			*mem_append(tags->items, tags->count) = tag;
	}
	group_by_name(tags);
}

void
tags_free(struct tags *tags)
{
	mem_free(tags->items);
	mem_free(tags->groups);
	*tags = (struct tags){0};
}

bool
tag_is_imitated(const struct tags *tags, const struct tag *tag)
{
	const struct tag_group *group = &tags->groups[tag->group];

	return group->first_open != group->last_open || group->first_close != group->last_close ||
	    group->first_close == NO_TAG || group->first_close < group->first_open;
}
