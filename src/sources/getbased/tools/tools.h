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

/*
 * The page that draws what getbased_chart answers, ended by a NUL. It holds no health data and
 * loads nothing. Old chats ask for its address again, so it must go on drawing their results.
 */
#define CHART_UI_URI "ui://getbased/chart.html"
extern const unsigned char chart_ui[];

extern const struct tool *const getbased_tools[];
extern const struct tool *const getbased_prompts[];
extern const struct resource getbased_resources[];
extern const char getbased_instructions[];

#endif
