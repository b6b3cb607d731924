/* Finds folded words in names and lines, and ranks how well a name matches. */
#include "query.h"

#include <stdint.h>

#include "aliases.h"
#include "getbased/base/mem.h"
#include "getbased/base/text/fold.h"

#define INSIDE_MIN_BYTES 4     /* "alt" is not to find "Cobalt" */
#define ALIAS_WORD_MIN_BYTES 3 /* nor "potassium", by its "k", "Vitamin K" */
#define ABBREVIATION_MAX_BYTES 4
#define DISTANCE_MAX_BYTES 32
#define STEM_MIN_BYTES 4

bool
query_open(struct query *query, struct span text)
{
	*query = (struct query){.typed = text};
	fold_words(&query->words, text);
	fold_compact(&query->compact, text);
	query->aliases = marker_aliases(buf_span(&query->compact));
	return query->compact.len > 0;
}

void
query_close(struct query *query)
{
	buf_free(&query->words);
	buf_free(&query->compact);
	buf_free(&query->subject);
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
	/* Part of a number is another number: vitamin B1 is not B12. */
	if (at + len < words.len && is_digit(words.data[at + len - 1]) &&
	    is_digit(words.data[at + len]))
		return PRESENCE_NONE;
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

enum presence
query_find_any_form(const struct query *query, struct span word)
{
	static const char *const endings[] = {"ations", "ation", "ancies", "ancy", "ness", "ant",
	    "ies", "ing", "ion", "ic", "ia", "es", "ed", "y", "s", "e"};
	enum presence presence = query_find(query, word);

	for (size_t i = 0; presence == PRESENCE_NONE && i < COUNT_OF(endings); i++) {
		struct span stem = word;

		if (span_chop(&stem, endings[i]) && stem.len >= STEM_MIN_BYTES)
			return query_find(query, stem) >= PRESENCE_START ? PRESENCE_INSIDE
			                                                 : PRESENCE_NONE;
	}
	return presence;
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
subject_has_alias(const struct query *query, enum presence at_least)
{
	for (struct span rest = query->aliases, alias; span_next(&rest, ' ', &alias);)
		if (alias.len >= ALIAS_WORD_MIN_BYTES && query_find(query, alias) >= at_least)
			return true;
	return false;
}

/* Each in a place of its own, or "apo a" would be in "Apo B". */
static bool
subject_has_each_word(const struct query *query)
{
	struct span words = buf_span(&query->subject);
	uint64_t taken = 0; /* a bit for each offset */

	for (struct span rest = buf_span(&query->words), word; span_next(&rest, ' ', &word);) {
		uint64_t place = 1;
		size_t at = 0;

		for (; at < words.len && place != 0; at++, place <<= 1)
			if ((taken & place) == 0 && words.data[at] == word.data[0] &&
			    presence_at(words, at, word) >= PRESENCE_START)
				break;
		if (at == words.len || place == 0)
			return false;
		taken |= place;
	}
	return true;
}

static bool
is_abbreviation(const struct query *query)
{
	return query->aliases.len > 0 && query->compact.len <= ABBREVIATION_MAX_BYTES;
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
	if (subject_has_alias(query, PRESENCE_WHOLE))
		return RANK_ALIAS_WORDS;
	/* "mch" is a test, not the start of "MCHC", and "vit a" is not that of "Vitamin D". */
	if (is_abbreviation(query))
		return query->words.len > query->compact.len && subject_has_each_word(query)
		    ? RANK_EACH_WORD
		    : RANK_NONE;
	if (presence == PRESENCE_START)
		return RANK_START;
	if (subject_has_each_word(query))
		return RANK_EACH_WORD;
	return presence == PRESENCE_INSIDE ? RANK_INSIDE : RANK_NONE;
}

/* "bnp" is a word of "NT-proBNP", and "gfr" one of "eGFR". */
static bool
has_capitalised_word(struct query *query, struct span name)
{
	struct buf spaced = {0};

	if (!is_abbreviation(query) || query->compact.len < ALIAS_WORD_MIN_BYTES)
		return false;
	split_camel_case(&spaced, name);
	query_look_at(query, buf_span(&spaced));
	buf_free(&spaced);
	return query_find(query, buf_span(&query->compact)) == PRESENCE_WHOLE;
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
	if (rank < RANK_ALIAS && bracket != SPAN_NOT_FOUND) {
		/* "Magnesium (serum)" is magnesium, more so than "Magnesium RBC" is. */
		query_look_at(query, span_head(name, bracket));
		if (subject_is_alias(query))
			return RANK_ALIAS;
		query_look_at(query, span_from(name, bracket));
		if (subject_is(query, buf_span(&query->compact)))
			return RANK_BRACKET;
	}
	return rank == RANK_NONE && has_capitalised_word(query, name) ? RANK_ALIAS_WORDS : rank;
}

static size_t
least(size_t a, size_t b)
{
	return a < b ? a : b;
}

/* Levenshtein's distance, with the match free to start at any word of the name. */
static size_t
distance_to_subject(const struct query *query)
{
	struct span wanted = span_head(buf_span(&query->compact), DISTANCE_MAX_BYTES);
	struct span words = buf_span(&query->subject);
	size_t cost[DISTANCE_MAX_BYTES + 1], best = wanted.len;

	for (size_t i = 0; i <= wanted.len; i++)
		cost[i] = i;
	for (size_t at = 0; at < words.len; at++) {
		char c = words.data[at];
		size_t diagonal = cost[0];

		cost[0] = c == ' ' ? 0 : cost[0] + 1;
		for (size_t i = 1; i <= wanted.len; i++) {
			size_t replaced = diagonal + (wanted.data[i - 1] != c);

			diagonal = cost[i];
			cost[i] = c == ' ' ? least(cost[i], i)
			                   : least(replaced, least(cost[i], cost[i - 1]) + 1);
		}
		/* A few letters are near the start of almost any name. */
		if (wanted.len > ABBREVIATION_MAX_BYTES || at + 1 == words.len ||
		    words.data[at + 1] == ' ')
			best = least(best, cost[wanted.len]);
	}
	return best;
}

int
query_nearness(struct query *query, struct span name)
{
	size_t tolerance = (query->compact.len + 1) / 3, distance, shared = 0;

	query_look_at(query, name);
	/* A known abbreviation is no typing mistake: PSA is not EPA. */
	if (!is_abbreviation(query) && (distance = distance_to_subject(query)) <= tolerance)
		shared = query->compact.len - distance;
	for (struct span rest = buf_span(&query->words), word; span_next(&rest, ' ', &word);)
		if (word.len >= ALIAS_WORD_MIN_BYTES && query_find(query, word) == PRESENCE_WHOLE)
			shared += word.len;
	return (int)shared + subject_has_alias(query, PRESENCE_START);
}
