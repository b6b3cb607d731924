/* The one way to a record: fetch, decrypt, cut by scope, and parse. It lives for one call. */
#ifndef GETBASED_SOURCES_GETBASED_TOOLS_ANSWER_PROFILE_DATA_H
#define GETBASED_SOURCES_GETBASED_TOOLS_ANSWER_PROFILE_DATA_H

#include "getbased/base/text/date.h"
#include "getbased/mcp/call.h"
#include "sources/getbased/record/record.h"
#include "sources/getbased/wire/summary.h"

#define PUSH_STALE_DAYS 30

/* The record points into the context, so the struct must not move. */
struct profile_data {
	struct decrypted_summary push; /* its text has moved to the context */
	struct context context;        /* only what is shared, and likewise the record */
	struct record record;
	char as_of[DATE_SIZE]; /* the day of the push, or empty if the header gives none */
	long age;              /* of the push in days, or 0 */
	struct buf withheld; /* the names of the withheld blocks, one a line; never for the model */
};

/* Opens and parses a profile, or for NULL the default one. Closing frees its large parts early. */
int profile_data_open(struct profile_data *data, struct call *call, const char *profile);
void profile_data_close(struct profile_data *data);

/* Adds every name by which a setting can mean one of its sections, shared or not, one a line. */
void profile_data_add_names(struct buf *out, const struct profile_data *data);

/*
 * Opens the profile that the call names, gives the answer its origin and warnings, and logs the
 * profile's id. A tool that serves text as written can skip the parsing. NULL on failure.
 */
struct profile_data *profile_data_of_call(struct call *call, bool parse);

/* Logs the names of the sections that the call's answer drew on. A tool calls it once. */
void log_sections(struct call *call, const struct name_set *sections);

#endif
