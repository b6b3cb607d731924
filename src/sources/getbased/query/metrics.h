/* Finds wearable metrics by their id, by part of their label, or by an everyday name. */
#ifndef GETBASED_SOURCES_GETBASED_QUERY_METRICS_H
#define GETBASED_SOURCES_GETBASED_QUERY_METRICS_H

#include "sources/getbased/record/series.h"

/* Keeps the window's metrics that are wanted. If none is, it keeps all and returns false. */
bool metrics_keep(struct series_window *window, struct span wanted);

#endif
