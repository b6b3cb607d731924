/* The activity log: one JSON line for each call. It holds no argument and no result. */
#ifndef GETBASED_MCP_ACTIVITY_H
#define GETBASED_MCP_ACTIVITY_H

#include <stdint.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/settings/settings.h"
#include "getbased/mcp/call.h"

#define SETTING_ACTIVITY_LOG "LENS_MCP_ACTIVITY_LOG"

/* A log of this size is renamed with the suffix, in place of the one before it. */
#define ACTIVITY_ROTATE_BYTES (1 << 20)
#define ACTIVITY_OLD_SUFFIX ".1"

/* Adds the log's path to out, or nothing if the log is turned off. */
int activity_path(struct buf *out, const struct settings *settings, struct error *err);

/* Failures are ignored: the answer matters more than its record. */
void activity_record(const struct call *call, int64_t duration_ms, size_t answer_bytes);

#define ACTIVITY_NAME_SIZE 130

/* The calls of one client to one tool, or for one profile. */
struct activity_row {
	char client[ACTIVITY_NAME_SIZE], subject[ACTIVITY_NAME_SIZE];
	long long calls, refused, failed, bytes;
	double first, last;  /* in Unix time */
	struct buf sections; /* of a profile: those that were read, one a line */
};

struct activity_table {
	struct activity_row *rows; /* sorted by client and then subject */
	size_t count;
};

struct activity_summary {
	/* Set by the caller, to count only some calls. */
	double since;
	const char *sections, *profiles; /* each a list with commas, or NULL */

	struct activity_table by_tool, by_profile;
	bool has_sections;  /* format 1 has none */
	size_t older_calls; /* answered before the first line that has sections */
	size_t skipped;     /* lines that could not be counted */
};

/* Adds up the log at that path and the one before it. */
int activity_summarise(struct activity_summary *summary, const char *path, struct error *err);

#endif
