/* Markers and series for a person at a terminal. Data reaches call->display only through here. */
#ifndef GETBASED_SOURCES_GETBASED_TOOLS_DISPLAY_H
#define GETBASED_SOURCES_GETBASED_TOOLS_DISPLAY_H

#include <stdbool.h>

#include "getbased/mcp/call.h"
#include "sources/getbased/query/selection.h"
#include "sources/getbased/record/series.h"

/* A display is the whole answer, so someone who asks for a page gets the text. */
bool display_is_wanted(const struct call *call);

void display_text(struct call *call, struct span text);

/* A table of the selected markers. */
void display_markers(struct call *call, struct selection *selection);

/* The label, a sparkline and the summary. */
void display_series(struct call *call, const struct series *series, struct span summary);

#endif
