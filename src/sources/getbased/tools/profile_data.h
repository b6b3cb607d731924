/* The one way to a record: fetch, decrypt, read, scope. It lives for one call. */
#ifndef GETBASED_SOURCES_GETBASED_TOOLS_PROFILE_DATA_H
#define GETBASED_SOURCES_GETBASED_TOOLS_PROFILE_DATA_H

#include "getbased/base/text/date.h"
#include "getbased/mcp/call.h"
#include "sources/getbased/record/record.h"
#include "sources/getbased/wire/push.h"

#define PUSH_STALE_DAYS 30

struct profile_data {
	struct push push;       /* its text has moved to the context */
	struct context context; /* only what is shared, and likewise the record */
	struct record record;
	char as_of[DATE_SIZE]; /* the day of the push, or empty if the header gives none */
	long age;              /* of the push in days, or 0 */
	struct buf withheld; /* the names of the withheld blocks, one a line; never for the model */
	struct buf origin;   /* a line with the profile and the day of the push */
	struct buf warnings; /* one a line: old, not encrypted, partly withheld */
};

/* NULL reads the default profile. The caller closes it, after a failure too. */
int profile_data_open(struct profile_data *data, struct call *call, const char *profile);
void profile_data_close(struct profile_data *data);

/* Adds every name by which a setting can mean one of its sections, shared or not, one a line. */
void profile_data_add_names(struct buf *out, const struct profile_data *data);

/*
 * Opens the profile that the call names, starts call->footer with the origin and the warnings,
 * runs answer and closes the reading. If answer fails with ERR_NOT_FOUND, the same lines end its
 * message.
 */
int reading_answer(struct call *call, int (*answer)(struct call *, const struct profile_data *));

/* The same for an answer that needs only the blocks and the header, which is quicker. */
int reading_answer_as_written(
    struct call *call, int (*answer)(struct call *, const struct profile_data *));

/* Opens the profile that the call names, and gives the answer its origin. NULL on failure. */
struct profile_data *profile_data_of_call(struct call *call, bool parse);

#endif
