/* getbased_search: the lines of the whole context that hold some words. */
#include "sources/getbased/query/search.h"

#include "answer/caveats.h"
#include "answer/profile_data.h"
#include "getbased/mcp/page.h"
#include "sources/getbased/query/miss.h"
#include "sources/getbased/query/query.h"
#include "sources/getbased/record/series.h"
#include "sources/getbased/wire/profiles.h"
#include "tools.h"

/* A hit's further lines are indented, and a line with no date of its own gets its section's. */
static void
write_hit(struct buf *out, const struct ranked_line *hit, const struct record *record)
{
	const struct marker *marker = hit->marker;
	struct span rest = hit->line, line;

	buf_printf(out, "%s[%.*s] ", out->len > 0 ? "\n" : "", SPAN_ARGS(hit->block->name));
	while (span_next_line(&rest, &line)) {
		buf_add_text(out, line.data > hit->line.data ? "\n  " : "");
		buf_add_span(out, line);
	}
	if (marker != NULL && marker->count == 1 && hit->block->updated.text.len > 0 &&
	    !marker->relative &&
	    record_readings(record, marker)->when.text.data == hit->block->updated.text.data)
		buf_printf(out, "\n  Last tested %.*s", SPAN_ARGS(hit->block->updated.text));
}

static void
write_hits(struct call *call, const struct search *search, const struct record *record)
{
	struct answer *answer = &call->answer;
	const struct ranking *hits = &search->hits;
	struct name_set sections = {0};

	buf_printf(&answer->heading, "%zu line%s ", hits->count, hits->count == 1 ? "" : "s");
	if (search->most_found < search->words)
		buf_printf(&answer->heading, "with %d of the %d words (none has all), ",
		    search->most_found, search->words);
	else
		buf_add_text(&answer->heading, "found, ");
	buf_add_text(&answer->heading, "best first:\n");
	for (size_t i = 0; i < hits->count; i++) {
		write_hit(&answer->body, &hits->items[i], record);
		name_set_add(&sections, hits->items[i].block->name);
	}
	caveats_add_for_lines(answer, record, hits);
	log_sections(call, &sections);
}

static bool
has_series_line(const struct ranking *hits)
{
	for (size_t i = 0; i < hits->count; i++)
		if (span_starts(hits->items[i].block->name, SERIES_PREFIX))
			return true;
	return false;
}

static int
search(struct call *call)
{
	const struct profile_data *data = profile_data_of_call(call, true);
	struct span query = span_of(call_string(call, "query"));
	struct buf hints = {0};
	struct search found;

	if (data == NULL || search_record(&found, &data->record, query, &call->error) != 0)
		return -1;
	if (found.most_found < found.words)
		miss_add_hints(&hints, &data->record, query, PLACE_TEXT);
	else if (!has_series_line(&found.hits))
		miss_add_series_hint(&hints, &data->record, query);
	if (found.hits.count == 0) {
		buf_printf(&call->answer.body,
		    "No line matches.%s Try another word or the start of one, or call "
		    "getbased_section for the list of sections.%s",
		    buf_text(&hints), data->record.header.labs_off ? " " LABS_OFF : "");
		return 0;
	}
	if (hints.len > 0)
		buf_printf(&call->answer.notes, "%s\n", hints.data + 1);
	write_hits(call, &found, &data->record);
	return 0;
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
