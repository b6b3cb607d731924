/* The short and long names by which people know a marker. */
#ifndef GETBASED_SOURCES_GETBASED_QUERY_MARKER_ALIASES_H
#define GETBASED_SOURCES_GETBASED_QUERY_MARKER_ALIASES_H

#include "getbased/base/span.h"

/* All names of the marker with this one, between spaces; or empty. Names are fold_compact's. */
struct span marker_aliases(struct span name);

#endif
