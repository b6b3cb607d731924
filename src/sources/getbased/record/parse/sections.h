/* The parsers of the sections that are no lab category. Scope uses parts of them too. */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_PARSE_SECTIONS_H
#define GETBASED_SOURCES_GETBASED_RECORD_PARSE_SECTIONS_H

#include "sources/getbased/record/record.h"

#define SAMPLES_SECTION "labSampleResults"

/* Each fills its part of the record. The first two need the markers, and add to them. */
void samples_parse(struct record *record);
void notes_parse(struct record *record);
void collections_parse(struct record *record);
void diagnoses_parse(struct record *record);
void diary_parse(struct record *record);

/* Takes "- DATE [sample ID]: " off rest, and then each "NAME (CATEGORY.KEY): 5 g; ". */
bool sample_take_start(struct span *rest, struct sample *sample);
bool sample_take_result(struct span *rest, struct sample *sample);

/* Whether the line starts a note on a marker that has one of those names. */
bool note_starts(struct span line, const struct name_set *names, bool dated, struct note *note);

/* Takes one entry of changeTimeline off rest. Its date and card are empty if not parsed. */
bool card_edit_next(struct span *rest, struct span *written, struct diary_entry *edit);

#endif
