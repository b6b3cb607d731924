#include "getbased/sources/getbased/query/ranking.h"

#include <stdlib.h>

#include "getbased/base/mem.h"

static bool
next_line(struct line_cursor *at, bool labs_only)
{
	const struct context *context = at->context;

	for (;;) {
		size_t next = at->block != NULL ? (size_t)(at->block - context->blocks) + 1 : 0;

		while (span_next_line(&at->rest, &at->line))
			if (span_trim(at->line).len > 0)
				return true;
		if (next >= context->count)
			return false;
		at->block = &context->blocks[next];
		at->rest = at->block->lab || !labs_only ? at->block->body : SPAN("");
		if (labs_only && at->block->title.len > 0)
			span_next_line(&at->rest, &at->line);
	}
}

bool
lines_next(struct line_cursor *at)
{
	return next_line(at, false);
}

bool
lines_next_lab(struct line_cursor *at)
{
	while (next_line(at, true))
		if (!line_is_staleness(at->line))
			return true;
	return false;
}

bool
line_is_staleness(struct span line)
{
	return span_starts(line, "⚠");
}

void
ranking_add(struct ranking *ranking, const struct line_cursor *at, int tier, double score)
{
	struct ranked_line *items = mem_extend(ranking->items, ranking->count, sizeof(*items));

	if (items == NULL) {
		ranking->failed = true;
		return;
	}
	ranking->items = items;
	items[ranking->count++] = (struct ranked_line){at->block, at->line, tier, score};
}

static int
compare(const void *first, const void *second)
{
	const struct ranked_line *a = first, *b = second;

	if (a->tier != b->tier)
		return a->tier > b->tier ? -1 : 1;
	if (a->score != b->score)
		return a->score > b->score ? -1 : 1;
	return (a->line.data > b->line.data) - (a->line.data < b->line.data);
}

int
ranking_sort(struct ranking *ranking, struct error *err)
{
	if (ranking->failed)
		return fail_memory(err);
	if (ranking->count > 1)
		qsort(ranking->items, ranking->count, sizeof(*ranking->items), compare);
	return 0;
}

void
ranking_free(struct ranking *ranking)
{
	mem_free(ranking->items);
	*ranking = (struct ranking){0};
}
