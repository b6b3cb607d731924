/* What to say when a name finds nothing: near names, and where else in the record it stands. */
#ifndef GETBASED_SOURCES_GETBASED_QUERY_MISS_H
#define GETBASED_SOURCES_GETBASED_QUERY_MISS_H

#include "sources/getbased/record/record.h"

/* The kinds of thing that a name can be looked for among. */
enum place {
	PLACE_MARKERS = 1,
	PLACE_THERAPIES = 2,
	PLACE_SERIES = 4,
	PLACE_SECTIONS = 8,
	PLACE_TEXT = 16,
};

/* Adds a sentence, after a space, for each place that has the name and was not searched. */
void miss_add_hints(
    struct buf *out, const struct record *record, struct span name, unsigned searched);

/* Adds only the sentence on the daily series, whose short labels a search for words misses. */
void miss_add_series_hint(struct buf *out, const struct record *record, struct span name);

/* Fails because no section, or no lab category, matches or is shared. Lists those that exist. */
int miss_fail_section(struct error *err, const struct record *record, struct span name,
    bool labs_only, bool withheld);

#endif
