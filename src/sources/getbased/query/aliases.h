/* The short and long names by which people know a marker. */
#ifndef GETBASED_SOURCES_GETBASED_QUERY_ALIASES_H
#define GETBASED_SOURCES_GETBASED_QUERY_ALIASES_H

#include "getbased/base/span.h"

/* Returns all names of the marker that has this one, between spaces; or empty. See fold_compact. */
struct span marker_aliases(struct span name);

/* Whether a list of words between spaces has the word. */
bool word_list_has(const char *list, struct span word);

#endif
