/* Writes markers, results and doses, as text and as JSON at once. */
#ifndef GETBASED_SOURCES_GETBASED_TOOLS_ANSWER_MARKER_WRITE_H
#define GETBASED_SOURCES_GETBASED_TOOLS_ANSWER_MARKER_WRITE_H

#include "getbased/mcp/answer.h"
#include "sources/getbased/query/history.h"

/* An answer says how old a marker's newest result is from this many days on, as the app does. */
#define OLD_RESULT_DAYS 90

/* A value that is only mentioned gets its date from this age on. */
#define OLD_VALUE_DAYS 365

/* What a marker's entry holds besides its results. */
enum marker_extra {
	WITH_NOTES = 1, /* the user's */
	FOR_DRAWING =
	    2,        /* the days that an unknown date may be, and whether the name is ambiguous */
	WITH_AGE = 4, /* however recent the newest result is */
	WITH_BORDERLINE = 8,
	AGE_AT_PUSH = 16, /* the push is old, so an age must not seem to count from today */
};

/* Writes a whole marker. Its history must not be empty. */
void write_marker(struct forms *out, const struct history *history, unsigned extras);

/* The same as an entry that can be divided between pages. The history must be on the heap. */
void add_marker_entry(struct answer *answer, const struct answer_list *list,
    const struct history *history, unsigned extras);

/* "Ferritin [iron]: ", and an open object with the name, section and unit. */
void write_marker_start(struct forms *out, const struct history *history);

/* "high", or "above its range by our comparison", and the members "status" and "position". */
void write_standing(struct forms *out, const struct result *result);

/*
 * The same for a list of results: " [high]", " [above range]", or nothing for one that we place in
 * its range. A result that result_is_flagged_by_us needs OUR_COMPARISON_NOTE.
 */
void write_short_standing(struct forms *out, const struct result *result);

/* A number of the record, converted. In the text it is rounded, and a fraction has its percent. */
void write_value(
    struct forms *out, const char *key, struct span number, const struct conversion *conversion);

/* "19 µg/l", or "6.4 and 6.2 mmol/l" if the newest results are the samples of one day. */
void write_newest_values(struct forms *out, const struct history *history);

/* ", reference 30–150", any other range, and their members; nothing if there is no range. */
void write_ranges(
    struct forms *out, const struct result *result, const struct conversion *conversion);

/* Adds "08:10, not fasting" between the two texts, and its members, if any of it bears. */
void write_circumstances(struct forms *out, const struct history *history,
    const struct result *result, const char *before, const char *after);

/* "2026-11-12: 6.4 (sample a, above), ..." for the history's samples, and "samples". */
void write_samples(struct forms *out, const struct history *history);

/* A period's dose after that text, as therapy_add_dose gives it, and its members. */
void write_dose(struct forms *out, const char *before, const struct therapy *therapy,
    const struct period *period);

/* "; planned from 2027-01-01: 75 mg", and "planned", if today's period has a successor. */
void write_planned_dose(struct forms *out, const struct therapy *therapy);

/* A word of the record after that text, and under that key; nothing if it is empty. */
void write_word(struct forms *out, const char *before, const char *key, struct span word);

/* The user's text under the key. Further lines are indented, so that none passes for a result. */
void write_user_text(struct forms *out, const char *key, struct span text);

/* These add text only: a range's label, the labelled range, and " µg/l" if there is a unit. */
void range_add_label(struct buf *out, const struct range *range);
void range_add_text(
    struct buf *out, const struct range *range, const struct conversion *conversion);
void unit_add_text(struct buf *out, struct span unit);

#endif
