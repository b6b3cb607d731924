#include "getbased/sources/getbased/query.h"

#include "getbased/base/fold.h"
#include "getbased/sources/getbased/marker_aliases.h"

#define INSIDE_MIN_BYTES 4     /* "alt" is not to find "Cobalt" */
#define ALIAS_WORD_MIN_BYTES 3 /* nor "potassium", by its "k", "Vitamin K" */
#define DISTANCE_MAX_BYTES 32

int
query_open(struct query *query, struct span text, struct error *err)
{
	*query = (struct query){.typed = text};
	fold_words(&query->words, text);
	fold_compact(&query->compact, text);
	if (buf_check(&query->words, err) != 0 || buf_check(&query->compact, err) != 0)
		return -1;
	if (query->compact.len == 0)
		return fail(err, ERR_ARGUMENT,
		    "The argument \"query\" has no letter or digit. Call again with a word.");
	query->aliases = marker_aliases(buf_span(&query->compact));
	return 0;
}

int
query_close(struct query *query, int r, struct error *err)
{
	if (buf_check(&query->subject, err) != 0)
		r = -1;
	buf_free(&query->words);
	buf_free(&query->compact);
	buf_free(&query->subject);
	return r;
}

void
query_look_at(struct query *query, struct span text)
{
	buf_truncate(&query->subject, 0);
	fold_words(&query->subject, text);
}

/* How many bytes of words, spaces aside, spell the word; 0 if they do not start with it. */
static size_t
spelled_length(struct span words, struct span word)
{
	size_t at = 0;

	for (size_t i = 0; i < word.len; i++, at++) {
		at += at < words.len && words.data[at] == ' ';
		if (at >= words.len || words.data[at] != word.data[i])
			return 0;
	}
	return at;
}

static enum presence
presence_at(struct span words, size_t at, struct span word)
{
	size_t len = spelled_length(span_from(words, at), word);
	bool starts = at == 0 || words.data[at - 1] == ' ';

	if (len == 0)
		return PRESENCE_NONE;
	if (starts && (at + len == words.len || words.data[at + len] == ' '))
		return PRESENCE_WHOLE;
	/* Part of a word may not run over a gap, or "iron" would be in "hair on". */
	if (len > word.len && (!starts || word.len < INSIDE_MIN_BYTES))
		return PRESENCE_NONE;
	if (starts)
		return PRESENCE_START;
	/* Some scripts put no spaces between words. */
	return word.len >= INSIDE_MIN_BYTES || !is_alnum(word.data[0]) ? PRESENCE_INSIDE
	                                                               : PRESENCE_NONE;
}

enum presence
query_find(const struct query *query, struct span word)
{
	struct span words = buf_span(&query->subject);
	enum presence best = PRESENCE_NONE;

	for (size_t at = 0; at < words.len && best != PRESENCE_WHOLE; at++) {
		enum presence here =
		    words.data[at] == word.data[0] ? presence_at(words, at, word) : PRESENCE_NONE;

		best = here > best ? here : best;
	}
	return best;
}

static bool
subject_is(const struct query *query, struct span word)
{
	return query->subject.len > 0 &&
	    spelled_length(buf_span(&query->subject), word) == query->subject.len;
}

static bool
subject_is_alias(const struct query *query)
{
	for (struct span rest = query->aliases, alias; span_next(&rest, ' ', &alias);)
		if (subject_is(query, alias))
			return true;
	return subject_is(query, buf_span(&query->compact));
}

static bool
subject_has_alias(const struct query *query)
{
	for (struct span rest = query->aliases, alias; span_next(&rest, ' ', &alias);)
		if (alias.len >= ALIAS_WORD_MIN_BYTES && query_find(query, alias) == PRESENCE_WHOLE)
			return true;
	return false;
}

static bool
subject_has_each_word(const struct query *query)
{
	for (struct span rest = buf_span(&query->words), word; span_next(&rest, ' ', &word);)
		if (query_find(query, word) < PRESENCE_START)
			return false;
	return true;
}

static enum name_rank
rank_subject(const struct query *query)
{
	enum presence presence = query_find(query, buf_span(&query->compact));

	if (subject_is(query, buf_span(&query->compact)))
		return RANK_SAME;
	if (subject_is_alias(query))
		return RANK_ALIAS;
	if (presence == PRESENCE_WHOLE)
		return RANK_WORDS;
	if (subject_has_alias(query))
		return RANK_ALIAS_WORDS;
	if (presence == PRESENCE_START)
		return RANK_START;
	if (subject_has_each_word(query))
		return RANK_EACH_WORD;
	return presence == PRESENCE_INSIDE ? RANK_INSIDE : RANK_NONE;
}

enum name_rank
query_rank_name(struct query *query, struct span name)
{
	size_t bracket = span_find(name, SPAN(" ("));
	enum name_rank rank;

	/* Only punctuation tells "Neutrophils #" from "Neutrophils %". */
	if (span_equal_nocase(name, query->typed))
		return RANK_AS_TYPED;
	query_look_at(query, name);
	rank = rank_subject(query);
	if (rank >= RANK_ALIAS || bracket == SPAN_NOT_FOUND)
		return rank;
	/* "Magnesium (serum)" is magnesium, more so than "Magnesium RBC" is. */
	query_look_at(query, span_head(name, bracket));
	return subject_is_alias(query) ? RANK_ALIAS : rank;
}

static size_t
least(size_t a, size_t b)
{
	return a < b ? a : b;
}

/* Levenshtein's distance, with the match free to start and end anywhere in the name. */
size_t
query_distance(struct query *query, struct span name)
{
	struct span wanted = span_head(buf_span(&query->compact), DISTANCE_MAX_BYTES);
	size_t cost[DISTANCE_MAX_BYTES + 1], best = wanted.len;

	query_look_at(query, name);
	for (size_t i = 0; i <= wanted.len; i++)
		cost[i] = i;
	for (size_t at = 0; at < query->subject.len; at++) {
		char c = query->subject.data[at];
		size_t diagonal = 0;

		for (size_t i = 1; i <= wanted.len && c != ' '; i++) {
			size_t replaced = diagonal + (wanted.data[i - 1] != c);

			diagonal = cost[i];
			cost[i] = least(replaced, least(cost[i], cost[i - 1]) + 1);
		}
		best = least(best, cost[wanted.len]);
	}
	return best;
}
