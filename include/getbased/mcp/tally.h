/* The activity log, added up for each client and tool. */
#ifndef GETBASED_MCP_TALLY_H
#define GETBASED_MCP_TALLY_H

#include <stddef.h>

#include "getbased/base/error.h"

#define TALLY_NAME_SIZE 64

struct tally_row {
	char client[TALLY_NAME_SIZE], tool[TALLY_NAME_SIZE];
	long long calls, refused, failed, bytes;
	double first, last; /* in Unix time */
};

struct tally {
	double since;           /* set by the caller; earlier calls do not count */
	struct tally_row *rows; /* by client and then tool; for mem_free, after a failure too */
	size_t count;
	size_t skipped; /* lines that could not be counted */
};

/* Counts the log at that path and the one before it. */
int tally_read(struct tally *tally, const char *path, struct error *err);

#endif
