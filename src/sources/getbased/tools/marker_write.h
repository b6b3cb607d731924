/* Markers and their parts, as text and as JSON at once. */
#ifndef GETBASED_SOURCES_GETBASED_TOOLS_MARKER_WRITE_H
#define GETBASED_SOURCES_GETBASED_TOOLS_MARKER_WRITE_H

#include "old_pager.h"
#include "sources/getbased/query/history.h"

/* A run of a history's measurements, and what comes with it. */
struct marker_part {
	size_t start, count;
	bool samples, notes;
	bool candidates; /* for a date that is not known, the first and last that it may be */
};

void write_marker(
    struct pager_entry *entry, const struct history *history, struct marker_part part);

/* "Ferritin [iron]: ", and an open object with the name, section and unit. */
void write_marker_start(struct pager_entry *entry, const struct history *history);

/* "2026-03-16: 520 [normal, Luteal, ref 180–780]", and an object under the key that stays open. */
void write_measurement(struct pager_entry *entry, const char *key, const struct measurement *one,
    const struct conversion *conversion);

/* ", ref 30–150", any other range, and their members; nothing if there is no range. */
void write_ranges(
    struct pager_entry *entry, const struct rating *rating, const struct conversion *conversion);

/* A line with the results of days that have several, and the member "samples". */
void write_samples(struct pager_entry *entry, const struct history *history);

/* A number of the record, converted, in both forms. */
void write_value(struct pager_entry *entry, const char *key, struct span number,
    const struct conversion *conversion);

/* The user's text under the key. Further lines are indented, lest one pass for a result. */
void write_user_text(struct pager_entry *entry, const char *key, struct span text);

/* The text of write_ranges without its first comma, and " µg/l" if there is a unit. */
void ranges_add_text(
    struct buf *out, const struct rating *rating, const struct conversion *conversion);
void unit_add_text(struct buf *out, struct span unit);

#endif
