/* getbased_markers: lab values as data. */
#include "answer/caveats.h"
#include "answer/display.h"
#include "answer/lab_answer.h"
#include "answer/marker_write.h"
#include "getbased/mcp/page.h"
#include "sources/getbased/wire/profiles.h"
#include "tools.h"

#define MAX_LATEST 10000
#define TOPIC_BYTES 3000
#define SHORTENED_NOTE_BYTES 110

/* Whether the markers' text fits the room, if each keeps only its latest readings. */
static bool
fits(const struct selection *selection, size_t latest, unsigned extras, size_t room)
{
	struct forms all = {0};

	for (size_t i = 0; i < selection->count && all.text.len <= room; i++) {
		struct history shortened = selection->items[i].history;

		history_keep_latest(&shortened, latest);
		write_marker(&all, &shortened, extras);
	}
	return all.text.len <= room;
}

/* A topic of a long record keeps all its markers, and as many of their last readings as fit. */
static void
shorten_topic(struct lab_answer *a, unsigned extras)
{
	struct selection *selection = &a->selection;
	size_t room = lab_answer_room(a, TOPIC_BYTES), fitting = 1, too_many = 0, left_out = 0;

	if (fits(selection, 0, extras, room + SHORTENED_NOTE_BYTES))
		return;
	for (size_t i = 0; i < selection->count; i++)
		if (selection->items[i].history.count > too_many)
			too_many = selection->items[i].history.count;
	while (fitting + 1 < too_many) {
		size_t latest = fitting + (too_many - fitting) / 2;

		*(fits(selection, latest, extras, room) ? &fitting : &too_many) = latest;
	}
	for (size_t i = 0; i < selection->count; i++) {
		left_out += selection->items[i].history.count;
		history_keep_latest(&selection->items[i].history, fitting);
		left_out -= selection->items[i].history.count;
	}
	if (left_out > 0)
		buf_printf(&a->answer->notes,
		    "Each marker has at most its last %zu reading%s here. For the %zu earlier "
		    "ones, name the markers or give \"from\".\n",
		    fitting, fitting == 1 ? "" : "s", left_out);
}

static size_t
count_that_fit(const struct lab_answer *a, unsigned extras)
{
	size_t room = lab_answer_room(a, RANKING_BYTES), count = 0;

	for (struct forms all = {0}; count < a->selection.count; count++) {
		write_marker(&all, &a->selection.items[count].history, extras);
		if (all.text.len > room || all.json.len > room)
			break;
	}
	return count > 0 ? count : 1;
}

/* A ranking of markers is about their newest results, and stays small unless a limit is given. */
static void
narrow(struct lab_answer *a, unsigned extras)
{
	struct selection *selection = &a->selection;
	const struct view *view = &selection->filter.view;
	bool is_ranking = (extras & (WITH_AGE | WITH_BORDERLINE)) != 0;
	size_t limit = (size_t)call_integer(a->call, limit_param.name, 0);

	if ((extras & WITH_AGE) != 0)
		selection_order_by_age(selection);
	else if (limit > 0 && filter_seeks_flags(&selection->filter))
		selection_order_by_distance(selection);
	for (size_t i = 0; is_ranking && view->latest == 0 && i < selection->count; i++)
		history_keep_latest(&selection->items[i].history, 1);
	if (limit == 0 && is_ranking && !display_is_wanted(a->call))
		limit = count_that_fit(a, extras);
	if (limit > 0)
		selection_limit(selection, limit);
	if (selection->matches.has_topic && !is_ranking && view->latest == 0 &&
	    !view_has_dates(view) && !display_is_wanted(a->call))
		shorten_topic(a, extras);
}

/* A count by status includes what a limit cut, and is said only of the markers with a range. */
static void
write_heading(struct lab_answer *a, size_t before_limit, unsigned extras)
{
	const struct selection *selection = &a->selection;
	const struct filter *filter = &selection->filter;
	const char *dates = view_has_dates(&filter->view) ? " in those dates" : "";
	struct buf *heading = &a->answer->heading;
	size_t rated = 0;

	if (selection->count < before_limit)
		buf_printf(heading, "%zu of ", selection->count);
	lab_answer_count(a, before_limit, call_string(a->call, status_param.name), "marker");
	a->answer->total = selection->count;
	for (size_t i = 0; i < selection->matched; i++)
		rated += status_is_rated(selection->items[i].position);
	if (filter->status != WANT_ANY && filter->status != WANT_UNRATED)
		buf_printf(heading, " among the %zu %swith a range", rated,
		    filter->query != NULL || filter->section != NULL ? "matching " : "");
	buf_add_text(heading, dates);
	if (selection->count > 0 && (extras & WITH_AGE) != 0)
		buf_add_text(heading, ", longest untested first");
	if (selection->count > 0)
		buf_add_text(heading,
		    dates[0] != '\0' ? " (status of the last result shown)"
		                     : " (status of the newest result)");
	buf_add_text(heading, selection->count > 0 ? ":\n" : ".\n");
}

static bool
has_unknown_age(const struct selection *selection)
{
	for (size_t i = 0; i < selection->count; i++)
		if (selection->items[i].history.is_current &&
		    history_age(&selection->items[i].history) < 0)
			return true;
	return false;
}

static int
markers(struct call *call)
{
	unsigned extras = WITH_NOTES | (call_string(call, "order") != NULL ? WITH_AGE : 0);
	struct lab_answer a;
	size_t before_limit;

	if (lab_answer_select(&a, call) != 0)
		return -1;
	before_limit = a.selection.count;
	if (a.selection.filter.status == WANT_BORDERLINE) {
		extras |= WITH_BORDERLINE;
		buf_add_text(&a.answer->notes,
		    "Borderline means in range, but outside the optimal range or within a tenth of "
		    "the range's width of a bound (a lower bound of 0 is no edge).\n");
	}
	narrow(&a, extras | lab_answer_extras(&a));
	write_heading(&a, before_limit, extras);
	caveats_add_omissions(a.answer, &a.selection, NULL);
	caveats_add_values(a.answer, &a.selection, true);
	caveats_add_app_notes(a.answer, a.record, has_unknown_age(&a.selection));
	lab_answer_add_markers(&a, extras);
	if (display_is_wanted(call) && a.selection.count > 0)
		display_markers(call, &a.selection);
	return lab_answer_finish(&a);
}

static const char *const orders[] = {"oldest", NULL};

/* clang-format off */
#define SCHEMA_RANGE SCHEMA_OBJECT( \
	"\"label\":" SCHEMA_STRING ",\"low\":" SCHEMA_NUMBER ",\"high\":" SCHEMA_NUMBER)
static const char schema[] = SCHEMA_ANSWER("markers", SCHEMA_OBJECT(
	SCHEMA_MARKER_MEMBERS ",\"status\":" SCHEMA_STRING ",\"position\":" SCHEMA_STRING
	",\"range\":" SCHEMA_RANGE ",\"otherRange\":" SCHEMA_ANY_OBJECT
	",\"notes\":" SCHEMA_ARRAY(SCHEMA_STRING)
	",\"readings\":" SCHEMA_ARRAY(SCHEMA_OBJECT(
		"\"date\":" SCHEMA_STRING ",\"value\":" SCHEMA_NUMBER ",\"status\":" SCHEMA_STRING
		",\"range\":" SCHEMA_ANY_OBJECT))
	",\"samples\":" SCHEMA_ARRAY(SCHEMA_ANY_OBJECT)));
/* clang-format on */

const struct tool getbased_markers = {
    .name = "getbased_markers",
    .title = "Lab results",
    .description = "Lab results: dated readings, unit, ranges and status. For any question about "
                   "blood tests; ask for all markers or topics in one call.",
    .params = {&query_param, PARAM(.name = "section", .description = "A lab category."),
        &status_param, &from_param, &to_param,
        PARAM(.name = "latest", .type = PARAM_INTEGER, .min = 1, .max = MAX_LATEST,
            .description = "Only the last N readings."),
        PARAM(.name = "order", .description = "Longest untested first.", .choices = orders),
        &limit_param, &units_param, &profile_param, &page_param},
    .output_schema = schema,
    .run = markers,
};
