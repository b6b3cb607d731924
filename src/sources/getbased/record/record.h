/*
 * What a context says, whichever app wrote it. Only this folder knows the text's forms, and what
 * it does not understand is in the record too, as written.
 */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_RECORD_H
#define GETBASED_SOURCES_GETBASED_RECORD_RECORD_H

#include "marker.h"

#define RECORD_MAX_LAB_LINES 200000
#define LABS_OFF \
	" Lab results are turned off in the app (Manage Context), so nothing is known of them."

/* Borrows from the context. */
struct record {
	struct context *context;
	struct header header;

	/* The rest is there after record_read_labs. */
	struct marker *markers; /* each line of a lab category, then those that only samples name */
	size_t count;
	struct sample *samples;
	size_t sample_count;
	struct note *notes;
	size_t note_count;
	size_t lab_lines, parsed_count; /* of the lab categories */
	size_t unparsed_count;          /* those not understood, and any such lines of samples */
	bool by_reference;   /* statuses are by our rule, as the app wrote only positions */
	bool unknown_layout; /* the text has a shape that may hide results from us */

	/* Set by scope, of what it took away. */
	bool partial;
	size_t withheld_markers;
	bool labs_limited;
	struct span withheld; /* their blocks' names, one a line; never for the model */
};

/* Splits the context's text and reads the header. The caller frees it, after a failure too. */
int record_read(struct record *record, struct context *context, struct error *err);
int record_read_labs(struct record *record, struct error *err);
void record_free(struct record *record);

/* If the markers may not be all that the user has, adds one line's worth of why. */
void record_add_incomplete_reasons(struct buf *out, const struct record *record);

/* Whether scope took away a block whose name starts so. */
bool record_withholds(const struct record *record, const char *start);

/* Whether a line of a lab category is the app's warning of old results. */
bool line_is_staleness(struct span line);

#endif
