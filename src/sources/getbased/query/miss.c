/* Looks for a name that missed among markers, therapies, series, sections and the whole text. */
#include "miss.h"

#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"
#include "match.h"
#include "metrics.h"
#include "query.h"
#include "search.h"
#include "sections.h"

#define MAX_NAMED 5
#define NAME_MAX_CHARS 60
#define MAX_WORDS_TRIED 3
#define WORD_MIN_BYTES 4
#define SECTION_LIST_BYTES 2000

/* Adds " Start A, B, C end" with the first few names, if there are any. */
static void
add_sentence(struct buf *out, const char *start, const struct name_set *names, const char *end)
{
	for (size_t i = 0; i < names->count && i < MAX_NAMED; i++) {
		buf_printf(out, "%s%s\"", i > 0 ? ", " : " ", i > 0 ? "" : start);
		utf8_add_label(out, names->names[i], NAME_MAX_CHARS);
		buf_add_char(out, '"');
	}
	if (names->count > 0)
		buf_printf(out, "%s%s", names->count > MAX_NAMED ? " and more" : "", end);
}

static struct name_set
first_names(const struct ranking *markers, size_t most)
{
	struct name_set names = {0};

	for (size_t i = 0; i < markers->count && names.count < most; i++)
		name_set_add(&names, markers->items[i].marker->name);
	return names;
}

static bool
add_matching_markers(struct buf *out, const struct record *record, struct span name)
{
	struct matches matches = {0};
	struct name_set names;
	struct error unused;

	if (matches_find(&matches, record, name, NULL, &unused) != 0)
		return false;
	names = first_names(&matches.markers, MAX_NAMED + 1);
	add_sentence(out, "Markers that match: ", &names, " (getbased_markers with query).");
	return names.count > 0;
}

static void
add_near_names(struct buf *out, const struct record *record, struct span name)
{
	struct ranking near_markers = {0};
	struct name_set names;
	struct query query;
	int nearness;

	if (!query_open(&query, name))
		return;
	for (const struct marker *m = record->markers; m < record->markers + record->count; m++)
		if (m->name.len <= NAME_MAX_CHARS &&
		    (nearness = query_nearness(&query, m->name)) > 0)
			ranking_add_marker(&near_markers, m, nearness, -(double)m->name.len);
	ranking_sort(&near_markers);
	names = first_names(&near_markers, MAX_NAMED);
	add_sentence(out, "Near names: ", &names, ".");
}

static void
add_therapies(struct buf *out, const struct record *record, struct span name)
{
	struct name_set names = {0};

	for (size_t i = 0; i < record->therapies.count; i++)
		if (term_names_therapy(name, &record->therapies.items[i]))
			name_set_add(&names, record->therapies.items[i].drug);
	add_sentence(out, "Among supplements and medication: ", &names, " (getbased_timeline).");
}

void
miss_add_series_hint(struct buf *out, const struct record *record, struct span name)
{
	struct series_window window;
	struct name_set names = {0};

	if (series_window_find(&window, record->context, &record->header, 0) &&
	    metrics_keep(&window, name))
		for (size_t i = 0; i < window.count; i++)
			name_set_add(&names, window.metrics[i].name);
	add_sentence(out, "In the daily series: ", &names, " (getbased_wearables_series).");
}

static void
add_sections(struct buf *out, const struct record *record, struct span name, unsigned searched)
{
	struct name_set named = {0}, mentioning = {0};
	struct search search;
	struct error unused;

	if ((searched & PLACE_SECTIONS) == 0)
		named = sections_find(record, name, false).meant;
	add_sentence(out, "It may be in the section ", &named, " (getbased_section).");
	if ((searched & PLACE_TEXT) != 0 || search_record(&search, record, name, &unused) != 0 ||
	    search.most_found < search.words)
		return;
	for (size_t i = 0; i < search.hits.count; i++) {
		const struct block *block = search.hits.items[i].block;

		if (!block->lab && !block->header && block->kind != BLOCK_INDEX &&
		    !span_starts(block->name, SERIES_PREFIX) && !name_set_has(&named, block->name))
			name_set_add(&mentioning, block->name);
	}
	add_sentence(out, "It is mentioned in ", &mentioning, " (getbased_search).");
}

/* A phrase such as "thyroid medication" is nowhere, but its words may lead somewhere. */
static void
add_single_words(struct buf *out, const struct record *record, struct span phrase)
{
	size_t tried = 0;

	for (struct span rest = phrase; rest.len > 0 && tried < MAX_WORDS_TRIED;) {
		struct span word = span_head(rest, span_find(rest, SPAN(" ")));
		struct buf hints = {0};

		rest = span_from(rest, word.len + 1);
		if (word.len < WORD_MIN_BYTES || word.len > NAME_MAX_CHARS ||
		    word.len == phrase.len)
			continue;
		tried++;
		(void)add_matching_markers(&hints, record, word);
		add_therapies(&hints, record, word);
		if (hints.len == 0)
			continue;
		buf_add_text(out, " Try \"");
		utf8_add_label(out, word, NAME_MAX_CHARS);
		buf_printf(out, "\" alone.%s", hints.data);
	}
}

void
miss_add_hints(struct buf *out, const struct record *record, struct span name, unsigned searched)
{
	size_t start = out->len;

	if ((searched & PLACE_MARKERS) != 0 || !add_matching_markers(out, record, name))
		add_near_names(out, record, name);
	if ((searched & PLACE_THERAPIES) == 0)
		add_therapies(out, record, name);
	if ((searched & PLACE_SERIES) == 0)
		miss_add_series_hint(out, record, name);
	add_sections(out, record, name, searched);
	if (out->len == start && (searched & PLACE_TEXT) == 0)
		add_single_words(out, record, name);
}

static void
add_available_sections(struct buf *out, const struct context *context, bool labs_only)
{
	const struct block *header = context_block(context, BLOCK_HEADER, "header");
	size_t start = out->len;

	for (const struct block *b = context->blocks; b < context->blocks + context->count; b++) {
		if ((labs_only && !b->lab) || (b->kind == BLOCK_HEADER && b != header))
			continue;
		if (out->len - start + b->name.len > SECTION_LIST_BYTES) {
			buf_add_text(out, ", and more: getbased_section with no section lists all");
			break;
		}
		buf_printf(out, "%s%.*s",
		    out->len > start ? ", " : " Call again with one of those available: ",
		    SPAN_ARGS(b->name));
	}
	buf_add_text(out,
	    out->len > start ? "." : " There are none; the user adds data in the getbased app.");
}

int
miss_fail_section(
    struct error *err, const struct record *record, struct span name, bool labs_only, bool withheld)
{
	struct buf hints = {0};

	if (withheld)
		return fail(err, ERR_REFUSED,
		    "That section is withheld, if there is one: the user does not share it with "
		    "this client. Do without it, or ask the user. getbased_section with no "
		    "section lists what is shared.");
	/* The newest app writes no such list, which must not read as "nothing is flagged". */
	if (span_starts_nocase(name, SPAN("critical")) || span_starts_nocase(name, SPAN("flag"))) {
		buf_add_text(
		    &hints, " For what is flagged, call getbased_markers with status=\"flagged\".");
	} else {
		miss_add_hints(&hints, record, name, labs_only ? 0 : PLACE_SECTIONS);
		add_available_sections(&hints, record->context, labs_only);
	}
	return fail(err, ERR_NOT_FOUND, "No %ssection matches that.%s%s", labs_only ? "lab " : "",
	    record->header.labs_off && !labs_only ? " " LABS_OFF : "", buf_text(&hints));
}
