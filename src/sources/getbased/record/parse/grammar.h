/*
 * The two grammars of a marker line. The older apps date each reading (absolute), and the newest
 * gives its age (relative).
 */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_PARSE_GRAMMAR_H
#define GETBASED_SOURCES_GETBASED_RECORD_PARSE_GRAMMAR_H

#include "sources/getbased/record/marker.h"

/* Each takes one reading off a list, and leaves its age or date unresolved. */
bool absolute_take_reading(struct span *rest, struct reading *reading);
bool relative_take_reading(struct span *rest, struct reading *reading);

/* Each parses what follows the list, into a marker that has the last reading's rating. */
bool absolute_parse_tail(struct marker *marker, struct span tail);
bool relative_parse_tail(struct marker *marker, struct span tail);

/* Replaces the age of each of the marker's readings with a date, where only one draw fits. */
void relative_look_up_dates(
    struct reading *readings, const struct marker *marker, const struct header *header);

/* Returns all of the text before the app's trend. */
struct span before_trend(struct span text);

/* Drops a trend from the start of text. If it names the reading before the last, sets *date. */
struct span without_trend(struct span text, struct when *date);

#endif
