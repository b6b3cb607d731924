/* Markers and series for a person at a terminal. Data reaches call->display only through here. */
#ifndef GETBASED_SOURCES_GETBASED_TOOLS_ANSWER_DISPLAY_H
#define GETBASED_SOURCES_GETBASED_TOOLS_ANSWER_DISPLAY_H

#include <stdbool.h>

#include "getbased/mcp/call.h"
#include "sources/getbased/query/selection.h"
#include "sources/getbased/record/series.h"

/* A display is the whole answer, so someone who asks for a page gets the text. */
bool display_is_wanted(const struct call *call);

/* The text and a blank line, unless the text is empty. */
void display_paragraph(struct call *call, struct span text);

/* The answer's origin, warnings and notes. */
void display_caveats(struct call *call);

/* A table of the selected markers, between the answer's caveats. */
void display_markers(struct call *call, const struct selection *selection);

/* The label, a sparkline and the summary; or the line, if it is not parsed. */
void display_series(struct call *call, const struct series *series, struct span summary);

#endif
