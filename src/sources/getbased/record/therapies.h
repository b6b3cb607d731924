/* The user's supplements and medication: each is a list of periods with a dose and a schedule. */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_THERAPIES_H
#define GETBASED_SOURCES_GETBASED_RECORD_THERAPIES_H

#include "getbased/base/buf.h"
#include "when.h"

struct period {
	const struct therapy *therapy;
	long start, stop;     /* both days count; the stop is LAST_DAY for an open end */
	struct span dose;     /* empty if it is not given, or if it stands in the therapy's name */
	struct span schedule; /* or empty */

	/* The app starts a new period at each edit, so periods that touch are one course. */
	const struct period *previous; /* the period that this one continues, or NULL */
	bool continued;                /* by a later period, so its last day is no stop */
};

struct therapy {
	struct span name; /* as written; of a line that is not parsed, all of it but the note */
	struct span drug; /* the name without the dose that the oldest app puts in it */
	struct span kind; /* "supplement" or "medication" */
	struct span dose; /* today's, as written: "50 mcg/day (2026-03-20→ongoing)"; or empty */
	struct span directions; /* today's, with no date; or empty */
	struct period *periods; /* oldest first */
	size_t period_count;
	const struct period *current_period; /* or NULL, even for a therapy that is current */
	bool parsed;
	bool current;
	bool periods_missing; /* the app stores others, so a gap or a first period proves nothing */
};

struct therapies {
	struct therapy *items;
	size_t count;
	bool records_missing; /* the list was cut short, or is in a form that we do not know */
};

/* Parses the lines of the section "supplements". Today is LAST_DAY if it is not known. */
void therapies_parse(struct therapies *list, struct span lines, long today);

/* The period that is sure to cover the day, or NULL. */
const struct period *therapy_period_on(const struct therapy *therapy, const struct when *day);

/* Whether the record shows that the therapy was not taken on that day. */
bool therapy_is_off_on(const struct therapy *therapy, const struct when *day);

/* The directions that must be shown with a period's dose, or empty. NULL stands for today. */
struct span therapy_directions_for(const struct therapy *therapy, const struct period *period);

/*
 * Adds a period's dose with its schedule or else the directions: "15 mg; schedule: weekdays Mon".
 * NULL stands for today. Every dose that is shown goes through here. It may add nothing.
 */
void therapy_add_dose(struct buf *out, const struct therapy *therapy, const struct period *period);

#endif
