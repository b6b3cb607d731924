#include "getbased/sources/getbased/record/tags.h"

#include <stdlib.h>

#include "getbased/base/mem.h"
#include "getbased/sources/getbased/record/name_set.h"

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
	if (line.len == 0 || line.data[0] != '[' || (line = span_trim(line)).len > TAG_MAX_BYTES ||
	    !span_skip(&line, "[") || !span_chop(&line, "]") ||
	    span_find(line, SPAN("]")) != SPAN_NOT_FOUND)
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

static int
compare_names(const struct tag *a, const struct tag *b)
{
	if (a->kind != b->kind)
		return a->kind < b->kind ? -1 : 1;
	return name_compare(a->name, b->name);
}

/* By name, and within a name from the last in the text to the first. */
static int
compare_tags(const void *a, const void *b)
{
	const struct tag *x = *(const struct tag *const *)a, *y = *(const struct tag *const *)b;
	int order = compare_names(x, y);

	return order != 0 ? order : (x < y) - (x > y);
}

/* Tags join a group from the last to the first. */
static void
join_group(struct tags *tags, struct tag *tag)
{
	struct tag_group *group = &tags->groups[tag->group = tags->group_count - 1];
	size_t *first = tag->closes ? &group->first_close : &group->first_open;
	size_t *last = tag->closes ? &group->last_close : &group->last_open;

	tag->next_close = group->first_close;
	*first = (size_t)(tag - tags->items);
	if (*last == NO_TAG)
		*last = *first;
}

/* Sorting finds each tag's partner without a search, however many are never closed. */
static int
group_by_name(struct tags *tags, struct error *err)
{
	struct tag **sorted = mem_calloc(tags->count, sizeof(struct tag *));

	tags->groups = mem_calloc(tags->count, sizeof(*tags->groups));
	if (sorted == NULL || tags->groups == NULL) {
		mem_free(sorted);
		return fail_memory(err);
	}
	for (size_t i = 0; i < tags->count; i++)
		sorted[i] = &tags->items[i];
	qsort(sorted, tags->count, sizeof(struct tag *), compare_tags);
	for (size_t i = 0; i < tags->count; i++) {
		if (i == 0 || compare_names(sorted[i - 1], sorted[i]) != 0)
			tags->groups[tags->group_count++] =
			    (struct tag_group){NO_TAG, NO_TAG, NO_TAG, NO_TAG};
		join_group(tags, sorted[i]);
	}
	mem_free(sorted);
	return 0;
}

int
tags_find(struct tags *tags, struct span text, struct error *err)
{
	struct span rest = text, line;

	*tags = (struct tags){0};
	for (size_t start = 0; span_next_line(&rest, &line); start = text.len - rest.len) {
		struct tag tag = {.start = start, .end = text.len - rest.len}, *items;

		if (!read_tag(line, &tag))
			continue;
		if ((items = mem_extend(tags->items, tags->count, sizeof(tag))) == NULL)
			return fail_memory(err);
		tags->items = items;
		tags->items[tags->count++] = tag;
	}
	return group_by_name(tags, err);
}

void
tags_free(struct tags *tags)
{
	mem_free(tags->items);
	mem_free(tags->groups);
	*tags = (struct tags){0};
}
