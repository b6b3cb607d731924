/* Finding a section by what a person would call it. */
#ifndef GETBASED_SOURCES_GETBASED_QUERY_SECTIONS_H
#define GETBASED_SOURCES_GETBASED_QUERY_SECTIONS_H

#include <stdbool.h>

#include "getbased/mcp/call.h"
#include "sources/getbased/record/record.h"

/*
 * The best match: by name, by the start of a name, then by words of a name or title. Others as
 * good are named in call->footer. On a miss it gives NULL, and call->error lists what exists.
 */
const struct block *section_find(
    struct call *call, const struct record *record, const char *query, bool labs_only);

#endif
