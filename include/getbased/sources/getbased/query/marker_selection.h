/* Which marker lines a call asks for. */
#ifndef GETBASED_SOURCES_GETBASED_QUERY_MARKER_SELECTION_H
#define GETBASED_SOURCES_GETBASED_QUERY_MARKER_SELECTION_H

#include "getbased/mcp/call.h"
#include "getbased/sources/getbased/query/ranking.h"
#include "getbased/sources/getbased/tools/reading.h"

/*
 * Fills lines by the arguments "query", "section" and "status", best first, and counts those that
 * can be read. One that cannot has no status to rule it out. If no name matches the query, the
 * error suggests near ones.
 */
int markers_select(
    struct call *call, const struct reading *reading, struct ranking *lines, size_t *total);

/* For a parameter's row: the names of the shared markers. */
int marker_complete(struct call *call);

#endif
