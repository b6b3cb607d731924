/* Turns a call's arguments into a selection, and frames the answer about it. */
#include "lab_answer.h"

#include <string.h>

#include "caveats.h"
#include "getbased/base/json/write.h"
#include "marker_write.h"
#include "sources/getbased/query/query.h"

#define MAX_LIMIT 10000

/* For the heading, and for a note on what was left out to save room. */
#define HEADING_AND_NOTE_BYTES 200

static const char *const unit_systems[] = {"us", "si", NULL};

/* In the order of enum wanted_status. */
static const char *const statuses[] = {
    "flagged", "high", "low", "normal", "unrated", "borderline", NULL};

static const struct answer_list marker_list = {.key = "markers"};

const struct param query_param = {.name = "query",
    .max_chars = QUERY_MAX_CHARS,
    .description = "Markers or topics, with commas: tsh, vit d, liver."};
const struct param status_param = {.name = "status",
    .description = "flagged: high or low. borderline: near a bound, or not optimal.",
    .choices = statuses};
const struct param from_param = {
    .name = "from", .max_chars = DATE_MAX_CHARS, .description = "YYYY, YYYY-MM or YYYY-MM-DD."};
const struct param to_param = {
    .name = "to", .max_chars = DATE_MAX_CHARS, .description = "As from; included."};
const struct param limit_param = {.name = "limit",
    .type = PARAM_INTEGER,
    .min = 1,
    .max = MAX_LIMIT,
    .description = "Only the first N markers."};
const struct param units_param = {
    .name = "units", .description = "Convert to these.", .choices = unit_systems};

int
lab_answer_open(struct lab_answer *a, struct call *call)
{
	const struct profile_data *data = profile_data_of_call(call, true);
	struct answer *answer = &call->answer;

	if (data == NULL)
		return -1;
	*a = (struct lab_answer){call, answer, data, .record = &data->record};
	record_add_incomplete_reasons(&answer->incomplete, a->record);
	json_put_string(&answer->members, "profile", data->push.profile);
	if (data->push.name[0] != '\0')
		json_put_string(&answer->members, "profileName", data->push.name);
	if (data->as_of[0] != '\0')
		json_put_string(&answer->members, "asOf", data->as_of);
	return 0;
}

int
filter_of_call(struct filter *filter, struct call *call)
{
	const char *units = call_string(call, "units"), *status = call_string(call, "status");

	*filter = (struct filter){
	    call_string(call, "query"), call_string(call, "section"), VIEW_OF_ALL, WANT_ANY};
	filter->view.latest = (size_t)call_integer(call, "latest", 0);
	if (units != NULL)
		filter->view.units = strcmp(units, "us") == 0 ? UNITS_US : UNITS_SI;
	for (int i = 0; status != NULL && statuses[i] != NULL; i++)
		if (strcmp(status, statuses[i]) == 0)
			filter->status = (enum wanted_status)(WANT_FLAGGED + i);
	return view_set_dates(
	    &filter->view, call_string(call, "from"), call_string(call, "to"), &call->error);
}

int
lab_answer_select(struct lab_answer *a, struct call *call)
{
	struct filter filter;

	if (lab_answer_open(a, call) != 0 || filter_of_call(&filter, call) != 0)
		return -1;
	return selection_make(&a->selection, a->record, &filter, &call->error);
}

size_t
lab_answer_room(const struct lab_answer *a, size_t total)
{
	const struct answer *answer = a->answer;
	struct answer trial = {0};
	size_t taken;

	caveats_add_omissions(&trial, &a->selection, "");
	caveats_add_values(&trial, &a->selection, true);
	caveats_add_app_notes(&trial, a->record, false);
	taken = answer->incomplete.len + answer->origin.len + answer->warnings.len +
	    answer->notes.len + trial.incomplete.len + trial.notes.len + HEADING_AND_NOTE_BYTES;
	return taken < total ? total - taken : 0;
}

void
lab_answer_count(struct lab_answer *a, size_t total, const char *adjective, const char *noun)
{
	a->answer->total = total;
	buf_printf(&a->answer->heading, "%zu %s%s%s%s", total, adjective != NULL ? adjective : "",
	    adjective != NULL ? " " : "", noun, total == 1 ? "" : "s");
}

unsigned
lab_answer_extras(const struct lab_answer *a)
{
	return a->data->age > PUSH_STALE_DAYS ? AGE_AT_PUSH : 0;
}

void
lab_answer_add_markers(struct lab_answer *a, unsigned extras)
{
	extras |= lab_answer_extras(a);
	answer_add_list(a->answer, &marker_list);
	for (size_t i = 0; i < a->selection.count; i++) {
		const struct marker *marker = a->selection.items[i].marker;

		add_marker_entry(a->answer, &marker_list, &a->selection.items[i].history, extras);
		for (size_t at = 0; (extras & WITH_NOTES) != 0 && at < marker->note_count; at++)
			name_set_add(&a->sections,
			    marker->notes[at].when.text.len > 0 ? SPAN("markerValueNotes")
			                                        : SPAN("markerNotes"));
	}
}

int
lab_answer_finish(struct lab_answer *a)
{
	const struct selection *selection = &a->selection;

	for (size_t i = 0; i < selection->matched; i++) {
		const struct history *history = &selection->items[i].history;

		name_set_add(&a->sections, selection->items[i].marker->block->name);
		if (selection->items[i].marker->sample_count > 0)
			name_set_add(&a->sections, SPAN("labSampleResults"));
		if (i < selection->count && history_has_circumstances(history))
			name_set_add(&a->sections, a->record->collection_section);
	}
	for (size_t i = 0; i < selection->unparsed.count; i++) {
		name_set_add(&a->sections, selection->unparsed.items[i].block->name);
		if (a->answer->summary_bytes == 0)
			answer_add_text(
			    a->answer, &answer_unparsed, selection->unparsed.items[i].line);
	}
	log_sections(a->call, &a->sections);
	return 0;
}
