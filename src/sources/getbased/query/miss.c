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

static void
add_markers(struct buf *out, const struct record *record, struct span name, bool searched)
{
	struct matches matches = {0};
	struct name_set names = {0};
	struct error unused;
	struct query query;
	bool found = !searched && matches_find(&matches, record, name, NULL, &unused) == 0 &&
	    matches.markers.count > 0;
	int nearness;

	if (!found && query_open(&query, name)) {
		for (const struct marker *m = record->markers; m < record->markers + record->count;
		     m++)
			if (m->name.len <= NAME_MAX_CHARS &&
			    (nearness = query_nearness(&query, m->name)) > 0)
				ranking_add_marker(
				    &matches.markers, m, nearness, -(double)m->name.len);
		ranking_sort(&matches.markers);
	}
	for (size_t i = 0;
	     i < matches.markers.count && names.count < (found ? MAX_NAMED + 1U : MAX_NAMED); i++)
		name_set_add(&names, matches.markers.items[i].marker->name);
	add_sentence(out, found ? "Markers that match: " : "Near names: ", &names,
	    found ? " (getbased_markers with query)." : ".");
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

static void
add_series(struct buf *out, const struct record *record, struct span name)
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

void
miss_add_hints(struct buf *out, const struct record *record, struct span name, unsigned searched)
{
	add_markers(out, record, name, (searched & PLACE_MARKERS) != 0);
	if ((searched & PLACE_THERAPIES) == 0)
		add_therapies(out, record, name);
	if ((searched & PLACE_SERIES) == 0)
		add_series(out, record, name);
	add_sections(out, record, name, searched);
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
		    "this "
		    "client. Do without it, or ask the user. getbased_section with no section "
		    "lists "
		    "what is shared.");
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
