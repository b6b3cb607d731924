/* The header line of a context. It is read only at the start, since a note can imitate it. */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_HEADER_H
#define GETBASED_SOURCES_GETBASED_RECORD_HEADER_H

#include "context.h"

enum unit_system {
	UNITS_UNKNOWN,
	UNITS_SI,
	UNITS_US,
};

struct draw {
	struct span date;
	long day;
	long age; /* the key of when_take_age, if the header gives ages */
};

/* A field that the line leaves out is empty. */
struct header {
	struct span line;
	struct span sex, age, units;
	enum unit_system system; /* by which ratios with no unit were computed */
	bool known;              /* the line has a form that we know */
	bool dated;
	long today;         /* the day of the push: the only date that is authenticated */
	bool local_day;     /* today is the user's local day, and not the UTC day */
	bool has_ages;      /* the draws can date readings */
	bool labs_off;      /* the user has turned labs off in the app */
	struct draw *draws; /* oldest first */
	size_t draw_count;
};

void header_read(struct header *header, const struct context *context);

/* Adds a header's line to out, without the sex and the age. */
void header_add_impersonal(struct buf *out, struct span line);

/* How many draws lie before the day, and how many are older than the age. */
size_t draws_before(const struct header *header, long day);
size_t draws_older(const struct header *header, long age);

#endif
