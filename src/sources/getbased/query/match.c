/* Splits a query into terms, and holds each against the markers' names, topics and categories. */
#include "match.h"

#include "aliases.h"
#include "getbased/base/mem.h"
#include "getbased/base/text/fold.h"
#include "query.h"
#include "topics.h"

#define NAME_MAX_WORDS 5

/* The order among one term's markers, last first. A name's rank is added to two of them. */
enum tier {
	TIER_PART_OF_NAME = 0,
	TIER_CATEGORY = RANK_AS_TYPED + 1,
	TIER_TOPIC,
	TIER_NAME,
	TIERS = TIER_NAME + RANK_AS_TYPED + 1,
};

struct finder {
	struct matches *matches;
	const struct record *record;
	const struct name_set *categories;
	bool *taken; /* for each marker */
	int tier;    /* beneath those of the terms before this one */
};

/* What one term has found. */
struct outcome {
	size_t count;
	enum name_rank best;
	bool is_group; /* a topic or a category */
};

static bool
is_allowed(const struct finder *f, const struct marker *marker, struct span category)
{
	return (f->categories == NULL || name_set_has(f->categories, marker->section)) &&
	    (category.len == 0 || span_equal_nocase(marker->section, category));
}

/* Beside a marker of that name, "glucose" is not to take the category "Diabetes / Glucose". */
static bool
names_category(struct query *query, const struct marker *marker, enum name_rank at_least)
{
	struct buf spaced = {0};
	bool named;

	split_camel_case(&spaced, marker->section);
	named = query_rank_name(query, buf_span(&spaced)) >= at_least ||
	    (marker->block->lab && query_rank_name(query, marker->block->title) >= at_least);
	buf_free(&spaced);
	return named;
}

static void
take(struct finder *f, const struct marker *marker, int tier, double score)
{
	bool *taken = &f->taken[marker - f->record->markers];

	if (!*taken)
		ranking_add_marker(&f->matches->markers, marker, f->tier + tier, score);
	*taken = true;
}

/* The marker of that name comes first, then the topic, the category, and names with the word. */
static struct outcome
collect_matches(struct finder *f, struct query *query, struct span category)
{
	const struct record *record = f->record;
	enum name_rank *ranks = mem_calloc(record->count + 1, sizeof(*ranks));
	struct topic topic;
	bool is_topic = topic_open(&topic, buf_span(&query->words)), in_category = false;
	struct outcome outcome = {.is_group = is_topic};

	for (size_t i = 0; i < record->count; i++) {
		if (is_allowed(f, &record->markers[i], category))
			ranks[i] = query_rank_name(query, record->markers[i].name);
		outcome.best = ranks[i] > outcome.best ? ranks[i] : outcome.best;
	}
	f->tier -= TIERS;
	for (size_t i = 0; i < record->count; i++) {
		const struct marker *m = &record->markers[i];
		size_t place = is_topic ? topic_place(&topic, m->name) : SPAN_NOT_FOUND;

		if (i == 0 || !span_equal(m->section, m[-1].section))
			in_category = topic_has_category(&topic, m->section) ||
			    names_category(
			        query, m, outcome.best >= RANK_BRACKET ? RANK_SAME : RANK_WORDS);
		if (!is_allowed(f, m, category))
			continue;
		if (ranks[i] >= RANK_BRACKET)
			take(f, m, TIER_NAME + (int)ranks[i], 0);
		else if (place != SPAN_NOT_FOUND)
			take(f, m, TIER_TOPIC, -(double)place);
		else if (in_category)
			take(f, m, TIER_CATEGORY, 0);
		else if (ranks[i] >= (is_topic ? RANK_WORDS : RANK_INSIDE))
			/* Of two names that hold the query, the shorter is the nearer to it. */
			take(f, m, TIER_PART_OF_NAME + (int)ranks[i], -(double)m->name.len);
		else
			continue;
		outcome.count++;
		outcome.is_group |= in_category;
	}
	if (is_topic && outcome.count > 0)
		topic_add_missing(&f->matches->missing, &topic, record);
	mem_free(ranks);
	return outcome;
}

/* [critical] names a marker as "lipids.apoB", and a model may pass that on. */
static struct span
take_category(struct span *text, const struct record *record)
{
	struct span key = *text, category = SPAN("");
	struct buf spaced = {0};

	span_next(&key, '.', &category);
	for (size_t i = 0; key.len > 0 && i < record->count; i++) {
		if (span_equal_nocase(record->markers[i].section, category)) {
			split_camel_case(&spaced, key);
			*text = buf_span(&spaced);
			return category;
		}
	}
	return SPAN("");
}

static void
add_folded(struct name_set *names, struct span name)
{
	struct buf folded = {0};

	fold_compact(&folded, name);
	name_set_add(names, buf_span(&folded));
}

/* The folded names of the record's markers and therapies, with and without their ends. */
static void
add_known_names(struct name_set *names, const struct record *record)
{
	for (size_t i = 0; i < record->count; i++) {
		struct span name = record->markers[i].name;

		add_folded(names, span_head(name, span_find(name, SPAN(" ("))));
	}
	for (size_t i = 0; i < record->therapies.count; i++) {
		struct span drug = record->therapies.items[i].drug;

		add_folded(names, drug);
		add_folded(names, span_head(drug, span_find(drug, SPAN(" "))));
	}
}

/* "creatinine urine" is one test, and not creatinine beside the topic. */
static bool
is_listable_topic(struct span words)
{
	struct topic topic;

	return !span_is(words, "urine") && topic_open(&topic, words);
}

/* Takes the longest run of words that is a name or a topic off rest, or returns empty. */
static struct span
take_known_name(struct span *rest, const struct name_set *names)
{
	struct span start = *rest, after = *rest, word, name = SPAN("");
	struct buf folded = {0};

	for (int i = 0; i < NAME_MAX_WORDS && span_next(&after, ' ', &word); i++) {
		struct span run = span_head(start, (size_t)(word.data - start.data) + word.len);

		buf_add_span(&folded, word);
		if (name_set_has(names, buf_span(&folded)) ||
		    marker_aliases(buf_span(&folded)).len > 0 || is_listable_topic(run)) {
			name = run;
			*rest = after;
		}
	}
	buf_free(&folded);
	return name;
}

static void
add_term(struct finder *f, struct span text, struct outcome outcome)
{
	struct matches *matches = f->matches;

	*mem_append(matches->terms, matches->term_count) = (struct term){text, outcome.count > 0};
	matches->has_topic |= outcome.count > 0 && outcome.is_group;
	matches->broad |= matches->has_topic || (outcome.count > 1 && outcome.best < RANK_BRACKET);
}

/* "ldl hdl" and "ALT/AST" are lists too. Returns false unless the words are all names. */
static bool
gather_each_name(struct finder *f, struct span words)
{
	struct name_set known = {0}, parts = {0};
	struct span name;
	struct query query;

	if (span_find(words, SPAN(" ")) == SPAN_NOT_FOUND)
		return false;
	add_known_names(&known, f->record);
	while (words.len > 0) {
		if ((name = take_known_name(&words, &known)).len > 0)
			name_set_add(&parts, name);
		else if (span_next(&words, ' ', &name) && !word_is_filler(name) &&
		    !span_is(name, "ratio"))
			return false;
	}
	for (size_t i = 0; parts.count > 1 && i < parts.count; i++)
		if (query_open(&query, parts.names[i]))
			add_term(f, parts.names[i], collect_matches(f, &query, SPAN("")));
	return parts.count > 1;
}

static int
gather_term(struct finder *f, struct span text, struct error *err)
{
	struct span name = text, category = take_category(&name, f->record);
	struct buf shorter = {0};
	struct outcome outcome;
	struct query query;

	if (!query_open(&query, name))
		return fail(err, ERR_ARGUMENT, QUERY_IS_EMPTY);
	outcome = collect_matches(f, &query, category);
	/* "my vitamin D levels" becomes "vitamin d". */
	add_without_fillers(&shorter, buf_span(&query.words), " ");
	if (outcome.count == 0 && shorter.len > 0 && shorter.len < query.words.len &&
	    query_open(&query, buf_span(&shorter)))
		outcome = collect_matches(f, &query, category);
	if (outcome.best >= RANK_SAME || outcome.is_group || category.len > 0 ||
	    !gather_each_name(f, buf_span(&query.words)))
		add_term(f, text, outcome);
	return 0;
}

static struct span
take_term(struct span *rest)
{
	static const char *const separators[] = {",", ";", "&", " + ", " and ", " or ", " vs "};
	struct span all = *rest;

	for (size_t at = 0; at < all.len; at++) {
		*rest = span_from(all, at);
		/* The comma of "1,25-(OH)₂D" separates nothing. */
		if (at > 0 && all.data[at - 1] == '1' && span_starts(*rest, ",25"))
			continue;
		for (size_t i = 0; i < COUNT_OF(separators); i++)
			if (span_skip(rest, separators[i]))
				return span_trim(span_head(all, at));
	}
	*rest = SPAN("");
	return span_trim(all);
}

/* Names hold separators too: "Ketones, urine". */
static bool
is_one_term(const struct record *record, struct span text)
{
	struct span rest = text;
	struct query query;

	/* A query with no word at all fails as a whole. */
	if (take_term(&rest).len == text.len || !query_open(&query, text))
		return true;
	for (size_t i = 0; i < record->count; i++)
		if (query_rank_name(&query, record->markers[i].name) >= RANK_BRACKET)
			return true;
	return false;
}

int
matches_find(struct matches *matches, const struct record *record, struct span query,
    const struct name_set *categories, struct error *err)
{
	struct finder f = {
	    matches, record, categories, mem_calloc(record->count + 1, sizeof(bool)), 0};
	bool whole = is_one_term(record, query);

	*matches = (struct matches){0};
	if (whole && gather_term(&f, query, err) != 0)
		return -1;
	while (!whole && query.len > 0) {
		struct span term = take_term(&query);

		if (term.len > 0 && gather_term(&f, term, err) != 0)
			return -1;
	}
	ranking_sort(&matches->markers);
	return 0;
}

bool
term_names_therapy(struct span term, const struct therapy *therapy)
{
	struct query query;
	bool named = query_open(&query, term);
	struct span word = buf_span(&query.compact);

	span_chop(&word, "s");
	named = named &&
	    (query_rank_name(&query, therapy->drug) >= RANK_EACH_WORD ||
	        span_equal(word, therapy->kind) ||
	        (span_is(therapy->kind, "medication") && word_list_has("med medicine drug", word)));
	query_close(&query);
	return named;
}
