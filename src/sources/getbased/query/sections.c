#include "sections.h"

#include <string.h>

#include "getbased/base/text/fold.h"

#define MAX_OTHERS_NAMED 5
#define MISS_LIST_BYTES 2500
#define MISS_OTHER_BYTES 560 /* what a miss says besides its list, at most */

/* Best last. */
enum match {
	MATCH_NONE,
	MATCH_WORD_STARTS,
	MATCH_WORDS,
	MATCH_TITLE,
	MATCH_NAME_START,
	MATCH_NAME,
};

struct matcher {
	struct span query;
	struct buf query_words;
	struct buf spaced, words; /* of the block in hand */
};

static enum match
match_word(struct span words, struct span wanted)
{
	enum match best = MATCH_NONE;
	struct span word;

	while (span_next(&words, ' ', &word)) {
		if (span_equal(word, wanted))
			return MATCH_WORDS;
		if (span_starts_nocase(word, wanted))
			best = MATCH_WORD_STARTS;
	}
	return best;
}

static enum match
match_words(struct matcher *m, struct span name, struct span title)
{
	struct span rest = buf_span(&m->query_words), wanted;
	enum match worst = rest.len > 0 ? MATCH_WORDS : MATCH_NONE;
	size_t name_len;

	buf_truncate(&m->words, 0);
	buf_truncate(&m->spaced, 0);
	split_camel_case(&m->spaced, name);
	fold_words(&m->words, buf_span(&m->spaced));
	name_len = m->words.len;
	buf_add_char(&m->words, ' ');
	fold_words(&m->words, title);
	if (rest.len > 0 &&
	    (span_equal(rest, span_head(buf_span(&m->words), name_len)) ||
	        span_equal(rest, span_from(buf_span(&m->words), name_len + 1))))
		return MATCH_TITLE;
	while (worst != MATCH_NONE && span_next(&rest, ' ', &wanted)) {
		/* Titles write "and" as "&". */
		enum match match = span_is(wanted, "and") && rest.len > 0
		    ? worst
		    : match_word(buf_span(&m->words), wanted);

		worst = match < worst ? match : worst;
	}
	return worst;
}

static enum match
match_block(struct matcher *m, const struct block *block, enum match to_beat)
{
	if (section_is_named(block->name, m->query) || span_equal_nocase(block->label, m->query))
		return MATCH_NAME;
	if (m->query.len > 0 && span_starts_nocase(block->name, m->query))
		return MATCH_NAME_START;
	if (to_beat > MATCH_TITLE)
		return MATCH_NONE;
	return match_words(
	    m, block->name, block->kind == BLOCK_CRITICAL ? SPAN("Flagged markers") : block->title);
}

static void
name_the_others(struct call *call, struct matcher *m, const struct context *context,
    const struct block *chosen, enum match level, bool labs_only)
{
	size_t named = 0;

	for (const struct block *b = chosen + 1;
	     b < context->blocks + context->count && named < MAX_OTHERS_NAMED; b++)
		if ((b->lab || !labs_only) && !span_equal_nocase(b->name, chosen->name) &&
		    match_block(m, b, level) == level)
			buf_printf(&call->footer, "%s%.*s",
			    named++ > 0 ? ", " : "Other sections that match: ", SPAN_ARGS(b->name));
	if (named > 0)
		buf_add_text(&call->footer, ".\n");
}

/* By name, so that no near match stands in for it; or by words, if nothing shared has them. */
static bool
is_withheld(struct matcher *m, const struct record *record, bool by_words)
{
	struct span rest = record->withheld, name;

	while (span_next_line(&rest, &name))
		if (section_is_named(name, m->query) ||
		    (by_words && match_words(m, name, SPAN("")) >= MATCH_WORDS))
			return true;
	return false;
}

static void
fail_miss(struct call *call, const struct record *record, struct span query, bool labs_only)
{
	const struct context *context = record->context;
	size_t room = call->page_bytes - MISS_OTHER_BYTES, listed = 0;
	const struct block *header = context_block(context, BLOCK_HEADER, "header");
	struct error *err = &call->error;

	error_format(err, ERR_NOT_FOUND, "No %ssection matches that.%s", labs_only ? "lab " : "",
	    record->header.labs_off && !labs_only ? LABS_OFF : "");
	/* The newest app writes no such list, which must not read as "nothing is flagged". */
	if (span_starts_nocase(query, SPAN("critical")) ||
	    span_starts_nocase(query, SPAN("flag"))) {
		error_append(
		    err, " For what is flagged, call getbased_markers with status=\"flagged\".");
		return;
	}
	for (const struct block *b = context->blocks; b < context->blocks + context->count; b++) {
		if ((labs_only && !b->lab) || (b->kind == BLOCK_HEADER && b != header))
			continue;
		if (strlen(err->message) + b->name.len >
		    (room < MISS_LIST_BYTES ? room : MISS_LIST_BYTES)) {
			error_append(err, ", and more: getbased_section with no section lists all");
			break;
		}
		error_append(err, "%s%.*s",
		    listed++ > 0 ? ", " : " Call again with one of those available: ",
		    SPAN_ARGS(b->name));
	}
	error_append(
	    err, listed > 0 ? "." : " There are none; the user adds data in the getbased app.");
}

static const struct block *
find_best(struct call *call, struct matcher *m, const struct record *record, bool labs_only)
{
	const struct context *context = record->context;
	const struct block *best = NULL;
	enum match level = MATCH_NONE;

	for (const struct block *b = context->blocks; b < context->blocks + context->count; b++) {
		enum match match = b->lab || !labs_only ? match_block(m, b, level) : MATCH_NONE;

		if (match == MATCH_NAME)
			return b;
		if (match > level) {
			level = match;
			best = b;
		}
	}
	if (is_withheld(m, record, best == NULL)) {
		error_format(&call->error, ERR_REFUSED,
		    "That section is withheld: the user does not share it with this client. Do "
		    "without it, or ask the user.");
		return NULL;
	}
	if (best == NULL)
		fail_miss(call, record, m->query, labs_only);
	else
		name_the_others(call, m, context, best, level, labs_only);
	return best;
}

const struct block *
section_find(struct call *call, const struct record *record, const char *query, bool labs_only)
{
	struct matcher m = {.query = span_of(query)};
	const struct block *best;

	/* Models copy a whole tag, or an answer's heading. */
	if (span_ends(m.query, "]") && span_skip(&m.query, "["))
		m.query.len--;
	span_skip(&m.query, "section:");
	fold_words(&m.query_words, m.query);
	best = find_best(call, &m, record, labs_only);
	buf_free(&m.query_words);
	buf_free(&m.spaced);
	buf_free(&m.words);
	return best;
}
