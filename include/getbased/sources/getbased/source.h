/* The getbased source: its row, and the rows of its tools. */
#ifndef GETBASED_SOURCES_GETBASED_SOURCE_H
#define GETBASED_SOURCES_GETBASED_SOURCE_H

#include "getbased/mcp/source.h"

#define SETTING_PROPOSAL_GATEWAY "GETBASED_AGENT_PROPOSAL_GATEWAY"

extern const struct source getbased_source;

extern const struct tool getbased_lab_context;
extern const struct tool getbased_section;
extern const struct tool getbased_list_profiles;
extern const struct tool getbased_markers;
extern const struct tool getbased_changes;
extern const struct tool getbased_search;
extern const struct tool getbased_wearables_series;
extern const struct tool getbased_propose_action;

extern const struct tool *const getbased_prompts[];

#endif
