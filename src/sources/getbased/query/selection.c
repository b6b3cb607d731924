#include "selection.h"

#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/text/fold.h"
#include "getbased/base/text/utf8.h"
#include "query.h"
#include "sections.h"
#include "topics.h"

#define MAX_SUGGESTIONS 5
#define SUGGESTION_MAX_BYTES 60
#define MISS_MAX_CHARS 40
#define RANK_TOPIC (RANK_AS_TYPED + 1)

struct finder {
	struct selection *selection;
	struct error *err;
	struct span section; /* or empty for all */
	bool *taken;         /* for each marker */
	int tier;            /* beneath those of the names before this one */
};

/* One name or topic of the query. */
struct term {
	struct query query;
	struct span section;
	struct buf plain; /* holds the query, if that is not as it was typed */
};

static bool
is_in(const struct marker *marker, struct span section)
{
	return section.len == 0 || span_equal(marker->section, section);
}

/* Its name as written, or empty. By the markers, since one of samples alone has no section. */
static struct span
category_named(const struct record *record, struct span name)
{
	for (const struct marker *m = record->markers; m < record->markers + record->count; m++)
		if (m->understood && span_equal_nocase(m->section, name))
			return m->section;
	return SPAN("");
}

static void
take(struct finder *f, size_t index, int rank, double score)
{
	if (!f->taken[index])
		ranking_add_marker(&f->selection->lines, &f->selection->record->markers[index],
		    f->tier + rank, score);
	f->taken[index] = true;
}

/* [critical] names a marker as "lipids.apoB", and a model may pass that on. */
static bool
term_open(struct term *term, const struct finder *f, struct span text)
{
	struct span key = text, category = SPAN("");

	*term = (struct term){.section = f->section};
	span_next(&key, '.', &category);
	if (key.len > 0 && (category = category_named(f->selection->record, category)).len > 0) {
		term->section = f->section.len > 0 ? f->section : category;
		split_camel_case(&term->plain, key);
	}
	return query_open(&term->query, term->plain.len > 0 ? buf_span(&term->plain) : text);
}

/* Makes "vitamin d" of "my vitamin D levels". False if no such word is there, or no other. */
static bool
term_shorten(struct term *term)
{
	buf_truncate(&term->plain, 0);
	add_without_fillers(&term->plain, buf_span(&term->query.words), " ");
	if (term->plain.len == 0 || term->plain.len == term->query.words.len)
		return false;
	query_close(&term->query);
	return query_open(&term->query, buf_span(&term->plain));
}

/* A topic's markers come in its own order, and then any others with its word in their names. */
static bool
gather_names(struct finder *f, struct term *term)
{
	const struct record *record = f->selection->record;
	struct topic topic;
	bool is_topic = topic_open(&topic, buf_span(&term->query.words)), found = false;

	for (size_t i = 0; i < record->count; i++) {
		struct span name = record->markers[i].name;
		size_t place = is_topic ? topic_place(&topic, name) : SPAN_NOT_FOUND;
		enum name_rank rank = query_rank_name(&term->query, name);

		if (!is_in(&record->markers[i], term->section) ||
		    (place == SPAN_NOT_FOUND && rank < (is_topic ? RANK_WORDS : RANK_INSIDE)))
			continue;
		found = true;
		if (place != SPAN_NOT_FOUND)
			take(f, i, RANK_TOPIC, -(double)place);
		else /* Of two names that hold the query, the shorter is the nearer to it. */
			take(f, i, (int)rank, rank < RANK_ALIAS ? -(double)name.len : 0);
	}
	topic_close(&topic);
	return found;
}

/* "hormones" names no marker, but a category of them. */
static bool
gather_category(struct finder *f, struct term *term)
{
	const struct record *record = f->selection->record;
	bool named = false, found = false;

	for (size_t i = 0; i < record->count; i++) {
		const struct marker *m = &record->markers[i];

		if (i == 0 || !span_equal(m->section, m[-1].section))
			named = query_rank_name(&term->query, m->section) >= RANK_WORDS ||
			    (m->block->lab &&
			        query_rank_name(&term->query, m->block->title) >= RANK_WORDS);
		if (named && is_in(m, term->section)) {
			take(f, i, RANK_NONE, 0);
			found = true;
		}
	}
	return found;
}

/* Of the names that are near the query, the best five, each once. */
static void
add_near_names(struct buf *out, const struct finder *f, struct query *query)
{
	const struct record *record = f->selection->record;
	struct span named[MAX_SUGGESTIONS] = {0};
	struct ranking near = {0};
	size_t count = 0;
	int nearness;

	for (const struct marker *m = record->markers; m < record->markers + record->count; m++)
		if (m->name.len <= SUGGESTION_MAX_BYTES &&
		    (nearness = query_nearness(query, m->name)) > 0)
			ranking_add_marker(&near, m, nearness, -(double)m->name.len);
	ranking_sort(&near);
	for (size_t i = 0; i < near.count && count < MAX_SUGGESTIONS; i++) {
		size_t at = 0;

		named[count] = near.items[i].marker->name;
		while (!span_equal(named[at], named[count]))
			at++;
		if (at == count)
			buf_printf(
			    out, "%s\"%.*s\"", count++ > 0 ? ", " : "", SPAN_ARGS(named[at]));
	}
	ranking_free(&near);
}

static int
gather_term(struct finder *f, struct span text, struct buf *near)
{
	struct buf *misses = &f->selection->misses;
	struct term term;
	int r = term_open(&term, f, text) ? 0 : fail(f->err, ERR_ARGUMENT, QUERY_IS_EMPTY);

	f->tier -= RANK_TOPIC + 1;
	while (r == 0 && !gather_names(f, &term) && !gather_category(f, &term)) {
		if (term_shorten(&term))
			continue;
		buf_add_text(misses, misses->len > 0 ? ", \"" : "\"");
		utf8_add_label(misses, text, MISS_MAX_CHARS);
		buf_add_char(misses, '"');
		if (near->len == 0 && term.query.compact.len > 0)
			add_near_names(near, f, &term.query);
		break;
	}
	buf_free(&term.plain);
	query_close(&term.query);
	return r;
}

/* The comma of "1,25-(OH)₂D" parts nothing. */
static struct span
take_term(struct span *rest)
{
	struct span all = *rest;

	for (size_t at = 0; at < all.len; at++) {
		*rest = span_from(all, at);
		if (at > 0 && all.data[at - 1] == '1' && span_starts(*rest, ",25"))
			continue;
		if (span_skip(rest, ",") || span_skip(rest, ";") || span_skip(rest, " and "))
			return span_trim(span_head(all, at));
	}
	*rest = SPAN("");
	return span_trim(all);
}

/* Names hold commas too: "Ketones, urine". */
static bool
is_one_name(const struct finder *f, struct span text)
{
	const struct record *record = f->selection->record;
	struct span rest = text;
	struct query query;
	bool found;

	if (take_term(&rest).len == text.len)
		return true;
	found = !query_open(&query, text); /* to fail on it as a whole */
	for (size_t i = 0; i < record->count && !found; i++)
		found = query_rank_name(&query, record->markers[i].name) >= RANK_ALIAS;
	query_close(&query);
	return found;
}

static int
gather(struct finder *f, struct span text)
{
	struct buf near = {0};
	int r = 0;

	if (is_one_name(f, text)) {
		r = gather_term(f, text, &near);
	} else {
		while (r == 0 && text.len > 0) {
			struct span term = take_term(&text);

			r = term.len > 0 ? gather_term(f, term, &near) : 0;
		}
	}
	if (r == 0 && f->selection->lines.count == 0)
		r = fail(f->err, ERR_NOT_FOUND,
		    "No marker%s matches that.%s%s%s Call again with a marker's name or a topic%s, "
		    "or try getbased_search.",
		    f->section.len > 0 ? " in that section" : "",
		    near.len > 0 ? " Near names: " : "", buf_text(&near), near.len > 0 ? "." : "",
		    f->section.len > 0 ? " and no \"section\"" : "");
	buf_free(&near);
	return r;
}

int
selection_find(struct selection *selection, struct call *call, const struct record *record)
{
	const char *section = call_string(call, "section"), *query = call_string(call, "query");
	struct finder f = {.selection = selection, .err = &call->error};
	int r = 0;

	selection->record = record;
	if (section != NULL && (f.section = category_named(record, span_of(section))).len == 0) {
		const struct block *block = section_find(call, record, section, true);

		if (block == NULL)
			return -1;
		f.section = block->name;
	}
	if ((f.taken = mem_calloc(record->count + 1, sizeof(*f.taken))) == NULL)
		return fail_memory(f.err);
	if (query != NULL)
		r = gather(&f, span_of(query));
	for (size_t i = 0; query == NULL && i < record->count; i++)
		if (is_in(&record->markers[i], f.section))
			take(&f, i, 0, 0);
	mem_free(f.taken);
	ranking_sort(&selection->lines);
	return r;
}

const struct history *
selection_load(struct selection *selection, const struct marker *marker)
{
	history_load(&selection->history, selection->record, marker, &selection->view);
	return &selection->history;
}

static bool
has_status(enum marker_status status, const char *wanted)
{
	if (wanted == NULL)
		return true;
	if (strcmp(wanted, "flagged") == 0)
		return status_is_flagged(status);
	return strcmp(wanted, marker_status_name(status)) == 0;
}

static bool
passes(struct selection *selection, const struct marker *marker, const char *status)
{
	const struct history *history;

	if (!view_has_dates(&selection->view))
		return has_status(marker->rating.status, status);
	history = selection_load(selection, marker);
	selection->unsure += history->unsure;
	if (history_is_empty(history))
		return false;
	selection->unrated += status != NULL && history->rating.status == STATUS_NOT_GIVEN;
	return has_status(history->rating.status, status);
}

void
selection_narrow(struct selection *selection, const char *status)
{
	struct ranking *lines = &selection->lines;
	size_t kept = 0;

	for (size_t i = 0; i < lines->count; i++) {
		const struct marker *marker = lines->items[i].marker;

		if (marker->understood && !passes(selection, marker, status))
			continue;
		selection->total += marker->understood;
		lines->items[kept++] = lines->items[i];
	}
	lines->count = kept;
}

void
selection_free(struct selection *selection)
{
	ranking_free(&selection->lines);
	buf_free(&selection->misses);
	measurements_free(&selection->history.kept);
}
