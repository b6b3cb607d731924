/* The prompts. They name the tools to call and hold no data, so every rule on tools still holds. */
#include "answer/profile_data.h"
#include "getbased/base/json/write.h"
#include "sources/getbased/query/query.h"
#include "sources/getbased/wire/profiles.h"
#include "tools.h"

/* In quotes and escaped, so that it stays one value. */
static void
add_argument(struct call *call, const char *before, const char *name, const char *after)
{
	struct buf quoted = {0};

	if (call_string(call, name) == NULL)
		return;
	json_put_string(&quoted, NULL, call_string(call, name));
	buf_add_text(&call->answer.body, before);
	buf_add_buf(&call->answer.body, &quoted);
	buf_add_text(&call->answer.body, after);
}

static int
finish(struct call *call, const char *steps)
{
	buf_add_text(&call->answer.body, steps);
	add_argument(call, " Pass profile=", profile_param.name, " to every tool.");
	buf_add_text(&call->answer.body,
	    "\n\nQuote values with their units and dates, keep to the app's statuses, and tell me "
	    "if the results are old. Use plain words, and do not diagnose.");
	return 0;
}

static int
review_labs(struct call *call)
{
	return finish(call,
	    "Review my latest lab results. Call getbased_markers with status=\"flagged\", "
	    "getbased_changes, and getbased_section with section=\"goals\". Tell me what is out of "
	    "range, what moved most, and how that bears on my goals, the most important first.");
}

static int
explain_marker(struct call *call)
{
	add_argument(call,
	    "Explain one of my lab markers. Call getbased_markers with query=", "marker", ", ");
	return finish(call,
	    "and getbased_search with the same query for my notes on it. Tell me what it measures, "
	    "where I stand in the range, how it has moved, and what commonly affects it.");
}

static int
prepare_visit(struct call *call)
{
	buf_add_text(&call->answer.body, "Help me prepare for a doctor's visit. ");
	add_argument(call, "It is about ", "concern", "; look for that with getbased_search. ");
	return finish(call,
	    "Call getbased_markers with status=\"flagged\", getbased_changes, and getbased_section "
	    "for \"diagnoses\", \"supplements\" and \"goals\", which may not all exist. Write one "
	    "page to take along: results to discuss, what I take, and questions to ask.");
}

static int
complete_marker(struct call *call)
{
	const struct profile_data *data = profile_data_of_call(call, true);

	if (data == NULL)
		return -1;
	for (size_t i = 0; i < data->record.count; i++)
		if (data->record.markers[i].parsed)
			buf_printf(
			    &call->answer.body, "%.*s\n", SPAN_ARGS(data->record.markers[i].name));
	return 0;
}

const struct tool *const getbased_prompts[] = {
    &(const struct tool){
        .name = "review_labs",
        .title = "Review my latest labs",
        .description = "What is out of range and what changed at the latest draw.",
        .params = {&profile_param},
        .run = review_labs,
    },
    &(const struct tool){
        .name = "explain_marker",
        .title = "Explain a marker",
        .description = "What one marker measures, and how yours has moved.",
        .params = {PARAM(.name = "marker", .required = true, .max_chars = QUERY_MAX_CHARS,
                       .description = "Its name, such as ferritin.",
                       .completer = &(const struct completer){complete_marker, &getbased_markers}),
            &profile_param},
        .run = explain_marker,
    },
    &(const struct tool){
        .name = "prepare_doctor_visit",
        .title = "Prepare for a doctor's visit",
        .description = "One page of results, medications and questions to take along.",
        .params = {PARAM(.name = "concern", .description = "What the visit is about."),
            &profile_param},
        .run = prepare_visit,
    },
    NULL,
};
