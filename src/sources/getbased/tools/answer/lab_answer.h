/* What the tools that answer about lab results share: their arguments, schemas and first steps. */
#ifndef GETBASED_SOURCES_GETBASED_TOOLS_ANSWER_LAB_ANSWER_H
#define GETBASED_SOURCES_GETBASED_TOOLS_ANSWER_LAB_ANSWER_H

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

/* What a call that was given no limit aims to keep its text and its data within. */
#define SMALL_ANSWER_BYTES 4000

/* The same, less the note that names the markers which a limit leaves out. */
#define RANKING_BYTES (SMALL_ANSWER_BYTES - 400)

extern const struct param query_param, status_param, from_param, to_param, limit_param, units_param;

/* Its parts are on the heap, so entries can still be divided after the tool has returned. */
struct lab_answer {
	struct call *call;
	struct answer *answer;
	const struct profile_data *data;
	const struct record *record;
	struct selection selection;
	struct name_set sections; /* that the answer draws on besides its markers', for the log */
};

/* Opens the call's profile, and gives the answer its origin and its reasons to be incomplete. */
int lab_answer_open(struct lab_answer *a, struct call *call);

/* Reads whichever of query, section, status, from, to, latest and units the tool has. */
int filter_of_call(struct filter *filter, struct call *call);

/* Opens the profile and selects by the call's arguments. */
int lab_answer_select(struct lab_answer *a, struct call *call);

/* The bytes that entries may take if the text, with its caveats, is to stay within the total. */
size_t lab_answer_room(const struct lab_answer *a, size_t total);

/* Sets the total, and starts the heading with "3 markers". */
void lab_answer_count(struct lab_answer *a, size_t total, const char *adjective, const char *noun);

/* The extras of enum marker_extra that every marker of this answer needs. */
unsigned lab_answer_extras(const struct lab_answer *a);

/* Adds the selected markers as the list "markers", with those of enum marker_extra. */
void lab_answer_add_markers(struct lab_answer *a, unsigned extras);

/* Adds the selection's unparsed lines, and logs the sections. Returns 0. */
int lab_answer_finish(struct lab_answer *a);

#endif
