/* The getbased source: its row, and the rows of its tools. */
#ifndef GETBASED_SOURCES_GETBASED_SOURCE_H
#define GETBASED_SOURCES_GETBASED_SOURCE_H

#include "getbased/mcp/source.h"

extern const struct source getbased_source;

extern const struct tool getbased_lab_context;
extern const struct tool getbased_section;
extern const struct tool getbased_list_profiles;

#endif
