/* The sections that add to the markers, for the record and for scope. */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_PARTS_H
#define GETBASED_SOURCES_GETBASED_RECORD_PARTS_H

#include "record.h"

#define SAMPLES_SECTION "labSampleResults"

/* These give the markers their samples and their notes. */
void samples_read(struct record *record);
void notes_read(struct record *record);

/* Reads "- DATE [sample ID]: " and leaves rest at the first result. */
bool sample_take_start(struct span *rest, struct sample *sample);
bool sample_take_result(struct span *rest, struct sample *sample);

/* Whether the line starts a note on a marker of one of those names. */
bool note_starts(struct span line, const struct name_set *names, bool dated, struct note *note);

#endif
