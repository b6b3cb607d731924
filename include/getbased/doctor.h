/* Checks the whole set-up. The findings hold no secret and no health data. */
#ifndef GETBASED_DOCTOR_H
#define GETBASED_DOCTOR_H

#include <stdbool.h>

#include "getbased/mcp/findings.h"
#include "getbased/mcp/source.h"

struct doctor_report {
	struct findings findings;
	bool works;                 /* the default profile, or the sources in use, can be read */
	size_t unreadable_profiles; /* stored ones that cannot be read, though the default can */
};

/* Fills a zeroed report. */
void doctor_run(struct doctor_report *report, const struct source *const *sources);

#endif
