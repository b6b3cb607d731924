/* The page that draws what getbased_chart answers. It holds no health data and loads nothing. */
#ifndef GETBASED_SOURCES_GETBASED_TOOLS_CHART_PAGE_H
#define GETBASED_SOURCES_GETBASED_TOOLS_CHART_PAGE_H

#include "getbased/base/buf.h"

/* Old chats ask for it again, so it stays as long as the page can draw their results. */
#define CHART_PAGE_URI "ui://getbased/chart.html"

extern const unsigned char chart_page[]; /* ended by a NUL */

/* Adds the page with a structured answer inside, for a browser. */
void chart_page_add(struct buf *out, struct span answer);

#endif
