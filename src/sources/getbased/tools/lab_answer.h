/* What every answer about lab results shares: its arguments, its caveats and its frame. */
#ifndef GETBASED_SOURCES_GETBASED_TOOLS_LAB_ANSWER_H
#define GETBASED_SOURCES_GETBASED_TOOLS_LAB_ANSWER_H

#include "old_pager.h"
#include "profile_data.h"
#include "sources/getbased/query/selection.h"

#define SCHEMA_STRING "{\"type\":\"string\"}"
#define SCHEMA_NUMBER "{\"type\":\"number\"}"
#define SCHEMA_ANY_OBJECT "{\"type\":\"object\"}"
#define SCHEMA_ARRAY(items) "{\"type\":\"array\",\"items\":" items "}"
#define SCHEMA_OBJECT(members) "{\"type\":\"object\",\"properties\":{" members "}}"
/* clang-format off */
#define SCHEMA_ANSWER(list_name, entry) SCHEMA_OBJECT( \
	"\"profile\":" SCHEMA_STRING ",\"asOf\":" SCHEMA_STRING \
	",\"notes\":" SCHEMA_ARRAY(SCHEMA_STRING) ",\"total\":" SCHEMA_NUMBER \
	",\"nextPage\":" SCHEMA_NUMBER ",\"continued\":" SCHEMA_STRING \
	",\"unparsed\":" SCHEMA_ARRAY(SCHEMA_STRING) ",\"" list_name "\":" SCHEMA_ARRAY(entry))
#define SCHEMA_MARKER_MEMBERS \
	"\"name\":" SCHEMA_STRING ",\"section\":" SCHEMA_STRING ",\"unit\":" SCHEMA_STRING
/* clang-format on */

#define GAPS_NOTE "Not every period of a supplement is known here, so a gap proves nothing.\n"

extern const struct param query_param, from_param, to_param, units_param;

struct lab_answer {
	struct call *call;
	const struct profile_data *data;
	struct selection selection;
	struct pager pager;
	struct buf lead;  /* why the answer may be incomplete: sentences, each after a space */
	struct buf notes; /* one a line */
	bool brief;       /* of the app's notes, only those that bear on a status */
};

/* Begins the lead and the notes. The caller closes it. */
void lab_answer_open(struct lab_answer *a, struct call *call, const struct profile_data *data);

/* Reads the view and finds the markers that the call names. */
int lab_answer_select(struct lab_answer *a);

/* Before a status narrows them: names the selected markers with results that nobody rated. */
void lab_answer_note_samples(struct lab_answer *a);

/* Adds the notes that bear on the selected markers, and makes the lead a line of its own. */
void lab_answer_explain(struct lab_answer *a);

/* After that: writes the lead, "3 markers" and the rest of the heading, and starts the pager. */
void lab_answer_start(
    struct lab_answer *a, const char *list_name, size_t total, const char *noun, const char *rest);

/* The rest of the heading for a list of markers. */
const char *lab_answer_ending(const struct lab_answer *a);

/* Adds each selected marker whole, or in parts if it is larger than a page. */
void lab_answer_add_markers(struct lab_answer *a, bool for_chart);

/* Finishes the pager if it was started. Gives r, or -1; a miss then starts with the lead. */
int lab_answer_close(struct lab_answer *a, int r);

/* Adds the members "profile" and "asOf". */
void lab_answer_put_origin(struct buf *out, const struct profile_data *data);

/* Adds the app's notes on ranges and on old results that bear on those lines, one a line. */
void app_notes_add(struct buf *out, const struct context *context, const struct ranking *shown);

#endif
