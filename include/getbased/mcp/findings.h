/* What `doctor` and `connect` found. It must be safe to paste into a bug report. */
#ifndef GETBASED_MCP_FINDINGS_H
#define GETBASED_MCP_FINDINGS_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"

/* The check of one person's data. doctor counts its failures in its last line. */
#define CHECK_PROFILE "profile"

enum finding_level {
	FINDING_OK,
	FINDING_WARNING,
	FINDING_FAILURE,
};

struct finding {
	enum finding_level level;
	const char *check;  /* a constant word or two */
	struct buf message; /* one line; for a failure, with the fix */
};

/* A zeroed struct is an empty list. */
struct findings {
	struct finding *items;
	size_t count;
};

void findings_add(struct findings *findings, enum finding_level level, const char *check,
    const char *format, ...) PRINTF_LIKE(4, 5);

/* Adds the error as a failure. Returns -1. */
int findings_fail(struct findings *findings, const char *check, const struct error *err);

#endif
