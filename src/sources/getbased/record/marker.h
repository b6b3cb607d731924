/*
 * One line of a lab category, whichever app wrote it. Numbers stay the text that the app wrote,
 * and a line that could be read in two ways is not read.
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
	struct span detail;    /* what it is for, such as "Luteal range"; or empty */
	struct span low, high; /* each a number, or empty */
	struct span written;
	bool rounded; /* the app rated the value by more digits than these */
};

struct rating {
	enum marker_status status;
	struct range range;          /* the one that decided */
	struct range other;          /* a second one, which did not */
	enum marker_status by_other; /* where the value stands in that */
};

struct measurement {
	struct when when;
	struct span value;
	struct rating rating; /* only if it has one of its own */
};

/* One of several results of a day. The app rates none of them. */
struct sample {
	struct when when;
	struct span id, name, category, value, unit;
	struct span written;
	bool joined; /* to a line of a lab category */
};

struct note {
	struct span name;    /* of the marker; a note names no category */
	struct span text;    /* "..." or "on DATE: ...", perhaps of several lines */
	struct span written; /* with the name */
	struct when when;    /* its text is empty unless the note is on one value */
	size_t uses;
};

/* Borrows from the context. Of a line that is not understood, only the first five are known. */
struct marker {
	const struct block *block;
	struct span section, line, name;
	bool understood;

	struct span unit;
	struct rating rating; /* of the latest measurement */
	struct span remark;   /* what ends the line, apart from the app's trend */
	size_t count;         /* of measurements; 0 if it has only samples */
	const struct sample *samples;
	size_t sample_count;
	const struct note *notes;
	size_t note_count;

	/* For marker_measurements. */
	struct span list, hints;
	bool aged;
};

/* A zeroed struct is an empty list. */
struct measurements {
	struct measurement *items;
	size_t count, capacity;
};

/* Allocates nothing and takes linear time. The block may be NULL. */
void marker_parse(struct marker *marker, const struct block *block, struct span line);

/* Fills the list anew, oldest first, with the dates that can be looked up. */
void marker_measurements(
    struct measurements *list, const struct marker *marker, const struct header *header);
void measurements_free(struct measurements *list);

/* The app's word. */
const char *marker_status_name(enum marker_status status);
bool status_is_flagged(enum marker_status status);

#endif
