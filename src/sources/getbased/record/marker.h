/*
 * One line of a lab category, whichever app wrote it. Numbers stay the text that the app wrote,
 * and a line that could be read in two ways is not parsed.
 */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_MARKER_H
#define GETBASED_SOURCES_GETBASED_RECORD_MARKER_H

#include "header.h"
#include "when.h"

enum marker_status {
	STATUS_NOT_GIVEN,
	STATUS_NORMAL,
	STATUS_HIGH,
	STATUS_LOW,
	STATUS_UNRATED,
	STATUS_NO_DATA,
};

struct range {
	struct span label;     /* empty if there is no range */
	struct span detail;    /* what the range is for, such as "Luteal range"; or empty */
	struct span low, high; /* each a number, or empty */
	struct span written;
	bool rounded;  /* the app rated the value by more digits than these */
	bool by_phase; /* it is for one draw's cycle phase, so it says nothing of another day */
};

struct rating {
	enum marker_status status;
	struct range range;          /* the range that decided the status */
	struct range other;          /* a second range, which did not */
	enum marker_status by_other; /* where the value stands in the second range */
};

/* One value on a marker's line. */
struct reading {
	struct when when;
	struct span value;
	struct rating rating; /* zeroed unless the reading has a bracket of its own */
};

/* One of several results of a day. The app rates none of them, and leaves them off the line. */
struct sample {
	struct when when;
	struct span id, name, category, value, unit;
	struct span written;
	bool joined; /* to a line of a lab category */
};

/* The user's note on a marker, or on one of its values. */
struct note {
	struct span name;    /* of the marker; a note names no category */
	struct span text;    /* "..." or "on DATE: ...", perhaps of several lines */
	struct span remark;  /* the text without its "on DATE: " */
	struct span written; /* with the name */
	struct when when;    /* its text is empty unless the note is on one value */
	size_t uses;
};

/* Borrows from the context. Of a line that is not parsed, only the first five are known. */
struct marker {
	const struct block *block;
	struct span section, line, name;
	bool parsed;

	bool ambiguous; /* the name alone could be taken for a marker of another category */
	struct span unit;
	struct rating rating;         /* of the last reading */
	struct span remark;           /* what ends the line, apart from the app's trend */
	size_t count;                 /* of readings; 0 if the marker has only samples */
	const struct sample *samples; /* oldest first */
	size_t sample_count;
	const struct note *notes;
	size_t note_count;

	/* For marker_parse_readings. */
	struct span list, hints;
	bool relative; /* the line gives ages and not dates */
};

/* Allocates nothing and takes linear time. The block may be NULL. */
void marker_parse(struct marker *marker, const struct block *block, struct span line);

/*
 * Returns a new array of marker->count readings, oldest first, with the dates that can be looked
 * up. Code that has a record calls record_readings, which keeps the array.
 */
struct reading *marker_parse_readings(const struct marker *marker, const struct header *header);

/* The app's word for the status. */
static inline const char *
marker_status_name(enum marker_status status)
{
	static const char *const names[] = {"", "normal", "high", "low", "unrated", "no data"};

	return names[status];
}

static inline bool
status_is_flagged(enum marker_status status)
{
	return status == STATUS_HIGH || status == STATUS_LOW;
}

static inline bool
status_is_rated(enum marker_status status)
{
	return status == STATUS_NORMAL || status_is_flagged(status);
}

static inline bool
range_has_bound(const struct range *range)
{
	return range->low.len > 0 || range->high.len > 0;
}

#endif
