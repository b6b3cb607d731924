#include "getbased/sources/getbased/query/marker_selection.h"

#include <string.h>

#include "getbased/base/text/fold.h"
#include "getbased/sources/getbased/query/query.h"
#include "getbased/sources/getbased/query/sections.h"
#include "getbased/sources/getbased/record/marker.h"

#define MAX_SUGGESTIONS 5
#define SUGGESTION_MAX_BYTES 60

struct selector {
	struct call *call;
	const struct context *context;
	const struct block *section; /* or NULL for all */
	struct query *query;         /* or NULL for all */
	struct buf key;              /* holds the query, if that came as "category.key" */
};

static bool
has_status(const struct marker *marker, const char *wanted)
{
	if (wanted == NULL)
		return true;
	if (strcmp(wanted, "flagged") == 0)
		return marker->status == STATUS_HIGH || marker->status == STATUS_LOW;
	return strcmp(wanted, marker_status_name(marker->status)) == 0;
}

static bool
next_in_section(const struct selector *s, struct line_cursor *at)
{
	while (lines_next_lab(at))
		if (s->section == NULL || at->block == s->section)
			return true;
	return false;
}

/* Whether any name matched, whatever its status. */
static bool
gather(const struct selector *s, struct ranking *lines, size_t *total)
{
	const char *status = call_string(s->call, "status");
	bool matched = false;

	for (struct line_cursor at = {.context = s->context}; next_in_section(s, &at);) {
		struct span name = marker_name(at.line);
		enum name_rank rank =
		    s->query != NULL ? query_rank_name(s->query, name) : RANK_SAME;
		struct marker marker;

		if (rank == RANK_NONE)
			continue;
		matched = true;
		if (marker_parse(at.line, &marker)) {
			if (!has_status(&marker, status))
				continue;
			++*total;
		}
		/* Of two names that hold the query, the shorter is the nearer to it. */
		ranking_add(lines, &at, (int)rank, rank < RANK_ALIAS ? -(double)name.len : 0);
	}
	return matched;
}

static void
append_names(struct error *err, const struct ranking *near)
{
	struct span named[MAX_SUGGESTIONS];
	size_t count = 0;

	for (size_t i = 0; i < near->count && count < MAX_SUGGESTIONS; i++) {
		size_t at = 0;

		named[count] = marker_name(near->items[i].line);
		while (!span_equal(named[at], named[count]))
			at++;
		if (at == count)
			error_append(err, "%s\"%.*s\"",
			    count++ > 0 ? ", " : " Near names: ", SPAN_ARGS(named[at]));
	}
	error_append(err, "%s", count > 0 ? "." : "");
}

/* "thyroid" names no marker, but a category of them. */
static void
append_next_step(const struct selector *s)
{
	const struct context *context = s->context;
	struct error *err = &s->call->error;

	for (const struct block *b = context->blocks; b < context->blocks + context->count; b++) {
		if (b->lab &&
		    (query_rank_name(s->query, b->name) >= RANK_START ||
		        query_rank_name(s->query, b->title) >= RANK_START)) {
			error_append(err,
			    " For the category, call again with section=\"%.*s\" and no query.",
			    SPAN_ARGS(b->name));
			return;
		}
	}
	error_append(err, " Call again with one marker's name%s, or try getbased_search.",
	    s->section != NULL ? " and no \"section\"" : "");
}

static int
fail_miss(const struct selector *s)
{
	struct error *err = &s->call->error;
	struct ranking near = {0};

	for (struct line_cursor at = {.context = s->context}; lines_next_lab(&at);) {
		struct span name = marker_name(at.line);
		int nearness;

		if (name.len <= SUGGESTION_MAX_BYTES &&
		    (nearness = query_nearness(s->query, name)) > 0)
			ranking_add(&near, &at, nearness, -(double)name.len);
	}
	if (ranking_sort(&near, err) == 0) {
		error_format(err, ERR_NOT_FOUND, "No marker%s matches that.",
		    s->section != NULL ? " in that section" : "");
		append_names(err, &near);
		append_next_step(s);
	}
	ranking_free(&near);
	return -1;
}

/* [critical] names a marker as "lipids.apoB", and a model may pass that on. */
static struct span
without_category(struct selector *s, struct span text)
{
	size_t dot = span_find(text, SPAN("."));

	for (size_t i = 0; i < s->context->count && dot < text.len - 1; i++) {
		const struct block *block = &s->context->blocks[i];

		if (block->lab && span_equal(block->name, span_head(text, dot))) {
			s->section = s->section != NULL ? s->section : block;
			split_camel_case(&s->key, span_from(text, dot + 1));
			return buf_span(&s->key);
		}
	}
	return text;
}

int
markers_select(
    struct call *call, const struct reading *reading, struct ranking *lines, size_t *total)
{
	const char *section = call_string(call, "section"), *text = call_string(call, "query");
	struct selector s = {.call = call, .context = &reading->context};
	struct query query = {0};
	int r = 0;

	*total = 0;
	if (section != NULL && (s.section = section_find(call, reading, section, true)) == NULL)
		return -1;
	if (text != NULL) {
		s.query = &query;
		r = query_open(&query, without_category(&s, span_of(text)), &call->error);
	}
	if (r == 0)
		r = gather(&s, lines, total) || text == NULL ? ranking_sort(lines, &call->error)
		                                             : fail_miss(&s);
	if (buf_check(&s.key, &call->error) != 0)
		r = -1;
	buf_free(&s.key);
	return query_close(&query, r, &call->error);
}

static int
add_names(struct call *call, const struct reading *reading)
{
	struct marker marker;

	for (struct line_cursor at = {.context = &reading->context}; lines_next_lab(&at);)
		if (marker_parse(at.line, &marker))
			buf_printf(&call->text, "%.*s\n", SPAN_ARGS(marker.name));
	return 0;
}

int
marker_complete(struct call *call)
{
	return reading_answer(call, add_names);
}
