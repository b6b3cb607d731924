/* The one way to a context: fetch, decrypt, split, scope. It lives for one call. */
#ifndef GETBASED_SOURCES_GETBASED_TOOLS_READING_H
#define GETBASED_SOURCES_GETBASED_TOOLS_READING_H

#include <stdbool.h>

#include "getbased/base/text/date.h"
#include "getbased/mcp/call.h"
#include "getbased/sources/getbased/record/context.h"
#include "getbased/sources/getbased/wire/push.h"

#define READING_STALE_DAYS 30

struct reading {
	struct context context; /* only what is shared */
	struct push push;
	char as_of[DATE_SIZE]; /* the day of the push, or empty if the header gives none */
	long day;              /* the same, if there is one */
	bool partial;          /* the scope cut something out */
	struct buf withheld; /* the names of the withheld blocks, one a line; never for the model */
	struct buf warnings; /* one a line: old, not encrypted, partly withheld */
};

/* NULL reads the default profile. The caller closes it, after a failure too. */
int reading_open(struct reading *reading, struct call *call, const char *profile);
void reading_close(struct reading *reading);

/*
 * Opens the profile that the call names, starts call->footer with the profile, the date and the
 * warnings, runs answer and closes the reading. If answer fails with ERR_NOT_FOUND, the same
 * lines end its message.
 */
int reading_answer(struct call *call, int (*answer)(struct call *, const struct reading *));

#endif
