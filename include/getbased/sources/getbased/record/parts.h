/* The sections that add to the markers, for the record and for scope. */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_PARTS_H
#define GETBASED_SOURCES_GETBASED_RECORD_PARTS_H

#include "getbased/sources/getbased/record/record.h"

#define SAMPLES_SECTION "labSampleResults"

/* What scope leaves of a range, on a line with dates and on one with ages. The status stays. */
#define DATED_RANGE_WITHHELD "range withheld"
#define AGED_RANGE_WITHHELD "withheld]=withheld"

/* Adds a zeroed marker. NULL without memory. */
struct marker *record_add_marker(struct record *record);

/* These give the markers their samples and their notes. False without memory. */
bool samples_read(struct record *record);
bool notes_read(struct record *record);

/* Reads "- DATE [sample ID]: " and leaves rest at the first result. */
bool sample_take_start(struct span *rest, struct sample *sample);
bool sample_take_result(struct span *rest, struct sample *sample);

/* Whether the line starts a note on a marker of one of those names. */
bool note_starts(struct span line, struct name_set *names, bool dated, struct note *note);

#endif
