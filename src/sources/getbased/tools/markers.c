/* getbased_markers: lab values as data. */
#include <stdio.h>
#include <string.h>

#include "display.h"
#include "getbased/mcp/page.h"
#include "lab_answer.h"
#include "sources/getbased/wire/profiles.h"
#include "tools.h"

#define MAX_LATEST 10000

static void
show(struct lab_answer *a)
{
	struct call *call = a->call;

	display_text(call, buf_span(&a->lead));
	display_text(call, a->lead.len > 0 ? SPAN("\n\n") : SPAN(""));
	display_markers(call, &a->selection);
	display_text(call, SPAN("\n"));
	display_text(call, buf_span(&a->data->origin));
	display_text(call, buf_span(&a->data->warnings));
	display_text(call, buf_span(&a->notes));
}

static int
answer_markers(struct call *call, const struct profile_data *data)
{
	const char *status = call_string(call, "status");
	char noun[sizeof("flagged marker")];
	struct lab_answer a;

	lab_answer_open(&a, call, data);
	if (lab_answer_select(&a) != 0)
		return lab_answer_close(&a, -1);
	if (status != NULL && strcmp(status, "unrated") != 0)
		lab_answer_note_samples(&a);
	selection_narrow(&a.selection, status);
	lab_answer_explain(&a);
	if (display_is_wanted(call) && a.selection.lines.count > 0)
		show(&a);
	(void)snprintf(noun, sizeof(noun), "%s%smarker", status != NULL ? status : "",
	    status != NULL ? " " : "");
	lab_answer_start(&a, "markers", a.selection.total, noun, lab_answer_ending(&a));
	lab_answer_add_markers(&a, false);
	return lab_answer_close(&a, 0);
}

static int
markers(struct call *call)
{
	return reading_answer(call, answer_markers);
}

static const char *const statuses[] = {"flagged", "high", "low", "normal", "unrated", NULL};

/* clang-format off */
#define SCHEMA_RANGE SCHEMA_OBJECT( \
	"\"label\":" SCHEMA_STRING ",\"low\":" SCHEMA_NUMBER ",\"high\":" SCHEMA_NUMBER)
static const char schema[] = SCHEMA_ANSWER("markers", SCHEMA_OBJECT(
	SCHEMA_MARKER_MEMBERS ",\"status\":" SCHEMA_STRING ",\"range\":" SCHEMA_RANGE
	",\"otherRange\":" SCHEMA_ANY_OBJECT ",\"notes\":" SCHEMA_ARRAY(SCHEMA_STRING)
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
        PARAM(.name = "status", .description = "flagged is high or low.", .choices = statuses),
        &from_param, &to_param,
        PARAM(.name = "latest", .type = PARAM_INTEGER, .min = 1, .max = MAX_LATEST,
            .description = "Only the last N readings."),
        &units_param, &profile_param, &page_param},
    .output_schema = schema,
    .run = markers,
};
