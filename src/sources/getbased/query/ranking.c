/* Sorts lines by tier, then by score, then by their place in the text. */
#include "ranking.h"

#include <stdlib.h>

#include "getbased/base/mem.h"

void
ranking_add(struct ranking *ranking, struct ranked_line item)
{
	*mem_append(ranking->items, ranking->count) = item;
}

void
ranking_add_marker(struct ranking *ranking, const struct marker *marker, int tier, double score)
{
	ranking_add(
	    ranking, (struct ranked_line){marker->block, marker->line, marker, tier, score});
}

static int
compare(const void *first, const void *second)
{
	const struct ranked_line *a = first, *b = second;

	if (a->tier != b->tier)
		return a->tier > b->tier ? -1 : 1;
	if (a->score != b->score)
		return a->score > b->score ? -1 : 1;
	if (a->marker != NULL && b->marker != NULL)
		return (a->marker > b->marker) - (a->marker < b->marker);
	return (a->line.data > b->line.data) - (a->line.data < b->line.data);
}

void
ranking_sort(struct ranking *ranking)
{
	if (ranking->count > 1)
		qsort(ranking->items, ranking->count, sizeof(*ranking->items), compare);
}
