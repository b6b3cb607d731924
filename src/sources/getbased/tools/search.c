/* getbased_search: the lines of the whole context that hold some words. */
#include "getbased/mcp/page.h"
#include "lab_answer.h"
#include "sources/getbased/query/query.h"
#include "sources/getbased/wire/profiles.h"
#include "tools.h"

#define SHORTEST_LONE_WORD 3 /* "my" and "of" alone make no match */

struct search {
	struct query query;
	struct ranking lines; /* only those that have the most of the words */
	int words, most_found;
};

/* Gives how many of the query's words the subject has. */
static int
count_words(const struct search *s, double *score)
{
	struct span rest = buf_span(&s->query.words), word;
	bool telling = false;
	int found = 0;

	while (span_next(&rest, ' ', &word)) {
		enum presence presence = query_find(&s->query, word);

		found += presence != PRESENCE_NONE;
		telling |= presence != PRESENCE_NONE && word.len >= SHORTEST_LONE_WORD;
		*score += (int)presence;
	}
	return telling || found == s->words ? found : 0;
}

/* Best is a marker of that name, then the words together, then whole words, then their parts. */
static int
rate_line(struct search *s, const struct ranked_line *at, double *score)
{
	double step = (PRESENCE_WHOLE + 1) * s->words;
	enum presence together;
	enum name_rank rank;
	int found;

	if (at->marker != NULL && span_starts(at->line, "- ") &&
	    (rank = query_rank_name(&s->query, at->marker->name)) >= RANK_ALIAS_WORDS) {
		*score = step * (PRESENCE_WHOLE + (int)rank);
		return s->words;
	}
	query_look_at(&s->query, at->line);
	found = count_words(s, score);
	if (s->words == 1)
		return found;
	together = query_find(&s->query, buf_span(&s->query.compact));
	*score += step * (int)together;
	return together != PRESENCE_NONE ? s->words : found;
}

static void
consider(struct search *s, struct ranked_line item)
{
	item.tier = rate_line(s, &item, &item.score);
	/* A list of names says less than any other line with the same words. */
	if (item.block->kind == BLOCK_INDEX || item.block->kind == BLOCK_CRITICAL)
		item.score -= 0.5;
	if (item.tier > s->most_found) {
		s->most_found = item.tier;
		s->lines.count = 0;
	}
	if (item.tier > 0 && item.tier == s->most_found)
		ranking_add(&s->lines, item);
}

static void
gather(struct search *s, const struct record *record)
{
	const struct context *context = record->context;
	size_t next = 0; /* the lab lines are in the order of the text */

	for (struct span rest = buf_span(&s->query.words), word; span_next(&rest, ' ', &word);)
		s->words++;
	for (const struct block *b = context->blocks; b < context->blocks + context->count; b++) {
		for (struct span rest = b->body, line; span_next_line(&rest, &line);) {
			bool is_lab = next < record->lab_lines &&
			    record->markers[next].line.data == line.data;

			consider(s,
			    (struct ranked_line){
			        b, line, .marker = is_lab ? &record->markers[next++] : NULL});
		}
	}
}

static void
write_lines(struct call *call, const struct search *s, const struct context *context)
{
	bool any_lab = false;

	buf_printf(&call->heading, "%zu line%s ", s->lines.count, s->lines.count == 1 ? "" : "s");
	if (s->most_found < s->words)
		buf_printf(&call->heading, "with %d of the %d words (none has all), ",
		    s->most_found, s->words);
	else
		buf_add_text(&call->heading, "found, ");
	buf_add_text(&call->heading, "best first:\n");
	for (size_t i = 0; i < s->lines.count; i++) {
		const struct ranked_line *item = &s->lines.items[i];

		buf_printf(
		    &call->text, "%s[%.*s] ", i > 0 ? "\n" : "", SPAN_ARGS(item->block->name));
		buf_add_span(&call->text, item->line);
		any_lab |= item->block->lab;
	}
	if (any_lab)
		app_notes_add(&call->footer, context, &s->lines);
}

static int
answer_search(struct call *call, const struct profile_data *data)
{
	struct search s = {0};

	if (!query_open(&s.query, span_of(call_string(call, "query")))) {
		query_close(&s.query);
		return fail(&call->error, ERR_ARGUMENT, QUERY_IS_EMPTY);
	}
	gather(&s, &data->record);
	ranking_sort(&s.lines);
	if (s.lines.count > 0)
		write_lines(call, &s, &data->context);
	else
		buf_printf(&call->text,
		    "No line matches. Try another word or the start of one, or call "
		    "getbased_section for the list of sections.%s",
		    data->record.header.labs_off ? LABS_OFF : "");
	ranking_free(&s.lines);
	query_close(&s.query);
	return 0;
}

static int
search(struct call *call)
{
	return reading_answer(call, answer_search);
}

const struct tool getbased_search = {
    .name = "getbased_search",
    .title = "Search the summary",
    .description = "Finds words anywhere in the health summary (notes, supplements, history, "
                   "labs). Gives matching lines with their sections, best first.",
    .params = {PARAM(.name = "query", .required = true, .max_chars = QUERY_MAX_CHARS,
                   .description = "A few words."),
        &profile_param, &page_param},
    .run = search,
};
