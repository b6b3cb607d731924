/*
 * A marker's results as a call wants to see them: readings and same-day samples in one order, each
 * placed against its own range, for only some days and perhaps in other units.
 */
#ifndef GETBASED_SOURCES_GETBASED_QUERY_HISTORY_H
#define GETBASED_SOURCES_GETBASED_QUERY_HISTORY_H

#include "sources/getbased/record/record.h"
#include "units.h"

#define DATE_MAX_CHARS 40

struct view {
	struct when from, to;   /* as asked; the text is empty for an end that is open */
	long first, last;       /* the days that are shown */
	size_t latest;          /* how many readings are kept, or 0 for all */
	enum unit_system units; /* UNITS_UNKNOWN for as written */
};

#define VIEW_OF_ALL ((struct view){.first = FIRST_DAY, .last = LAST_DAY})

/* A reading, or one of several samples of a day. */
struct result {
	struct when when;
	struct span value;  /* as written; see conversion_add */
	struct span sample; /* the sample's id; empty for a reading */

	/* The app's word, or STATUS_NOT_GIVEN. It rates few results but a marker's last reading. */
	enum marker_status status;

	/*
	 * The status where that is normal, high or low, and otherwise our own comparison with the
	 * range. STATUS_UNRATED if there is no range, and STATUS_NOT_GIVEN if there is doubt.
	 */
	enum marker_status position;

	const struct rating *ranges; /* those that hold for this result; never NULL */
	bool has_own_ranges;         /* the app wrote them beside this reading */
};

/* Its array belongs to the current memory scope. */
struct history {
	const struct record *record;
	const struct marker *marker;
	struct conversion conversion;
	struct result *results; /* oldest first */
	size_t count;

	/*
	 * The result that speaks for the marker: the last one or, of the last day's samples, one
	 * that is outside the range if any is. NULL if there are no results.
	 */
	const struct result *newest;
	bool is_current; /* the view cuts off no later result */

	long first, last; /* the days whose notes belong to it */
	size_t unsure;    /* results left out because their date is unknown and may be inside */
};

/* Why a result that is in its range is near the edge. */
enum borderline {
	BORDERLINE_NEAR_LOW = 1, /* within a tenth of the range's width of its lower bound */
	BORDERLINE_NEAR_HIGH = 2,
	BORDERLINE_BELOW_OPTIMAL = 4,
	BORDERLINE_ABOVE_OPTIMAL = 8,
};

struct age_text {
	char text[sizeof("~-9223372036854775808.0 years ago")];
};

/* Sets the view's days from a year, a month or a day at each end. NULL leaves an end open. */
int view_set_dates(struct view *view, const char *from, const char *to, struct error *err);
bool view_has_dates(const struct view *view);

/* A marker that is not parsed has no results. */
struct history history_of(
    const struct record *record, const struct marker *marker, const struct view *view);

/* Drops all before the last so many readings. */
void history_keep_latest(struct history *history, size_t readings);

size_t history_count_samples(const struct history *history);
bool history_has_note(const struct history *history, const struct note *note);

/* The first result of the newest one's day: that result itself, unless it is a sample. */
const struct result *history_newest_day(const struct history *history);

/* Days from the newest result to the push, at least; or -1 if that is not known. */
long history_age(const struct history *history);

/* The reasons of enum borderline for the newest result, or 0. */
unsigned history_borderline(const struct history *history);

/* The position of the marker's newest result. It parses no readings unless there are samples. */
enum marker_status marker_position(const struct record *record, const struct marker *marker);

/* Whether the result has a position that is ours and not the app's. */
bool result_is_placed_by_us(const struct result *result);

static inline bool
result_is_flagged_by_us(const struct result *result)
{
	return result_is_placed_by_us(result) && status_is_flagged(result->position);
}

/* How far outside its range the result is, in widths of the range or else in its one bound. */
double result_distance(const struct result *result);

/* Which of two samples speaks for their day: the one further outside, or else the one in doubt. */
bool result_outweighs(const struct result *one, const struct result *other);

/* The parts of how the result was taken that bear on its marker; the others are empty. */
struct collection result_circumstances(const struct history *history, const struct result *result);
bool history_has_circumstances(const struct history *history);

/* "in", "above", "below" or "unrated"; NULL for another status. */
const char *position_name(enum marker_status position);

/* "~3 months ago", in the app's manner. */
struct age_text age_text(long days);

/* Adds the marker's name, with " [category]" if the name alone could be mistaken. */
void marker_add_name(struct buf *out, const struct marker *marker);

#endif
