/* What the getbased source offers a model. Each tool is a row in a file of its own. */
#ifndef GETBASED_SOURCES_GETBASED_TOOLS_TOOLS_H
#define GETBASED_SOURCES_GETBASED_TOOLS_TOOLS_H

#include "getbased/mcp/source.h"

extern const struct tool getbased_lab_context;
extern const struct tool getbased_section;
extern const struct tool getbased_list_profiles;
extern const struct tool getbased_markers;
extern const struct tool getbased_changes;
extern const struct tool getbased_overview;
extern const struct tool getbased_timeline;
extern const struct tool getbased_chart;
extern const struct tool getbased_search;
extern const struct tool getbased_wearables_series;
extern const struct tool getbased_propose_action;

extern const struct tool *const getbased_tools[];
extern const struct tool *const getbased_prompts[];
extern const struct resource getbased_resources[];
extern const char getbased_instructions[];

#endif
