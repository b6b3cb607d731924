/* Rates each line of a context by how many of the query's words it has, and how well. */
#include "search.h"

#include "getbased/base/mem.h"
#include "query.h"

#define SHORTEST_LONE_WORD 3 /* "my" and "of" alone make no match */

struct searcher {
	struct search *search;
	struct query query;
};

/* Returns how many of the query's words the subject has. */
static int
count_words(const struct searcher *s, double *score)
{
	struct span rest = buf_span(&s->query.words), word;
	bool telling = false;
	int found = 0;

	while (span_next(&rest, ' ', &word)) {
		enum presence presence = query_find_any_form(&s->query, word);

		found += presence != PRESENCE_NONE;
		telling |= presence != PRESENCE_NONE && word.len >= SHORTEST_LONE_WORD;
		*score += (int)presence;
	}
	return telling || found == s->search->words ? found : 0;
}

/* Best is a marker of that name, then the words together, then whole words, then their parts. */
static int
rate(struct searcher *s, struct ranked_line *hit)
{
	int words = s->search->words, found;
	double step = (PRESENCE_WHOLE + 1) * words;
	enum presence together;
	enum name_rank rank;

	if (hit->marker != NULL && span_starts(hit->line, "- ") &&
	    (rank = query_rank_name(&s->query, hit->marker->name)) >= RANK_ALIAS_WORDS) {
		hit->score = step * (PRESENCE_WHOLE + (int)rank);
		return words;
	}
	query_look_at(&s->query, hit->line);
	found = count_words(s, &hit->score);
	if (words == 1)
		return found;
	together = query_find(&s->query, buf_span(&s->query.compact));
	hit->score += step * (int)together;
	return together != PRESENCE_NONE ? words : found;
}

static void
extend(struct span *lines, struct span next)
{
	lines->len = (size_t)(next.data - lines->data) + next.len;
}

/* Indented lines belong to the line before them, as a medication's schedule does. */
static void
take_indented_lines(struct span *rest, struct span *lines)
{
	for (struct span after = *rest, next;
	     span_next_line(&after, &next) && span_starts(next, " "); *rest = after)
		extend(lines, next);
}

/* A heading says nothing without the lines under it. A line after its list is no part of it. */
static void
take_lines_under(struct span *rest, struct span *heading)
{
	bool is_list = span_starts(*rest, "- ");

	for (struct span after = *rest, next; span_next_line(&after, &next); *rest = after) {
		if (next.len == 0 || span_starts(next, "#") ||
		    (is_list && !span_starts(next, "- ") && !span_starts(next, " ")))
			break;
		extend(heading, next);
	}
}

static void
consider(struct searcher *s, struct ranked_line hit, struct span *rest)
{
	struct search *search = s->search;

	if (span_is(hit.block->name, "supplements"))
		take_indented_lines(rest, &hit.line);
	hit.tier = rate(s, &hit);
	/* A list of names says less than any other line with the same words. */
	if (hit.block->kind == BLOCK_INDEX || hit.block->kind == BLOCK_CRITICAL)
		hit.score -= 0.5;
	if (hit.tier > search->most_found) {
		search->most_found = hit.tier;
		search->hits.count = 0;
	}
	if (hit.tier == 0 || hit.tier < search->most_found)
		return;
	if (hit.tier == search->words && !hit.block->lab &&
	    (span_starts(hit.line, "#") || span_ends(hit.line, ":")) &&
	    !span_is(hit.block->name, "supplements"))
		take_lines_under(rest, &hit.line);
	ranking_add(&search->hits, hit);
}

int
search_record(
    struct search *search, const struct record *record, struct span query, struct error *err)
{
	const struct context *context = record->context;
	struct searcher s = {.search = search};
	size_t next = 0; /* the lab lines are in the order of the text */

	*search = (struct search){0};
	if (!query_open(&s.query, query))
		return fail(err, ERR_ARGUMENT, QUERY_IS_EMPTY);
	for (struct span rest = buf_span(&s.query.words), word; span_next(&rest, ' ', &word);)
		search->words++;
	for (const struct block *b = context->blocks; b < context->blocks + context->count; b++) {
		for (struct span rest = b->body, line; span_next_line(&rest, &line);) {
			bool is_lab = next < record->lab_lines &&
			    record->markers[next].line.data == line.data;

			consider(&s,
			    (struct ranked_line){
			        b, line, .marker = is_lab ? &record->markers[next++] : NULL},
			    &rest);
		}
	}
	ranking_sort(&search->hits);
	return 0;
}
