/* The two grammars of a marker line: with dates (the older apps') and with ages (the newest's). */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_GRAMMAR_H
#define GETBASED_SOURCES_GETBASED_RECORD_GRAMMAR_H

#include "marker.h"

/* Each takes one measurement off a list, and leaves its age or date unresolved. */
bool dated_take_measurement(struct span *rest, struct measurement *one);
bool aged_take_measurement(struct span *rest, struct measurement *one);

/* Each reads what follows the list into a marker that has the last measurement's rating. */
bool dated_read_tail(struct marker *marker, struct span tail);
bool aged_read_tail(struct marker *marker, struct span tail);

/* Puts dates in the place of ages, where only one draw fits. */
void aged_look_up_dates(
    struct measurements *list, const struct marker *marker, const struct header *header);

/* The rest is what the grammars share. */
bool status_read(struct span word, enum marker_status *status);

/* All of the text before the app's trend. */
struct span before_trend(struct span text);

/* Drops a trend from the start of text. If that names the reading before the last, sets *date. */
struct span without_trend(struct span text, struct when *date);

#endif
