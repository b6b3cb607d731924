/*
 * What a context says, whichever app wrote it. Only this folder knows the forms of the app's text.
 * A line that could not be parsed is in the record too, as written.
 */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_RECORD_H
#define GETBASED_SOURCES_GETBASED_RECORD_RECORD_H

#include "getbased/base/settings/name_filter.h"
#include "marker.h"
#include "therapies.h"

#define RECORD_MAX_LAB_LINES 200000
#define LABS_OFF \
	"Lab results are turned off in the app (Manage Context), so nothing is known of them."

/* How a day's blood, or one sample of that day, was taken. An empty part is not known. */
struct collection {
	long day;
	struct span sample;    /* its id, or empty for what holds for the whole day */
	struct span time;      /* "08:10" */
	struct span fasting;   /* "fasting" or "not fasting" */
	struct span cycle_day; /* "21" */
	struct span phase;     /* "mid-luteal phase (recorded)" */
};

struct diagnosis {
	struct span name;
	struct span details; /* "moderate, controlled, since 2016", or empty */
	bool past;           /* the details call it resolved, or in remission */
};

/* The user's dated note, or an edit to one of the app's cards. */
struct diary_entry {
	struct when when;
	struct span card; /* empty for a note */
	struct span text;
	bool is_edit;
};

/* The app's own notes outside the sections, which bear on every marker. */
struct app_notes {
	struct span old;     /* says that the last draw is over 90 days old; or empty */
	struct span optimal; /* says that statuses are by optimal ranges; or empty */
	struct span key;     /* explains the letters on the lines as they are written; or empty */
	struct span *others; /* notes that we do not know, which may say anything */
	size_t other_count;
};

/* Borrows from the context. Its arrays belong to the current memory scope. */
struct record {
	struct context *context;
	struct header header;
	struct app_notes app_notes;

	/* Set by scope. They tell of the user's limit, and never of what is behind it. */
	bool partial;      /* a limit is set */
	bool labs_limited; /* it could keep lab results from this client */
	struct name_filter limit;

	/* The rest is there after record_parse. */
	struct marker *markers; /* each line of a lab category, then those that only samples name */
	size_t count;
	struct reading **readings; /* for each marker; see record_readings */
	struct sample *samples;
	size_t sample_count;
	struct note *notes;
	size_t note_count;
	struct collection *collections;
	size_t collection_count;
	struct span collection_section; /* the name of the section that they are from */
	struct therapies therapies;
	struct diagnosis *diagnoses;
	size_t diagnosis_count;
	struct diary_entry *diary; /* in the order of the text */
	size_t diary_count;

	size_t lab_lines, parsed_count; /* of the lab categories */
	size_t unparsed_count;          /* lines of lab categories or of samples */
	bool unknown_layout;            /* the text has a shape that may hide results from us */
};

/* Splits the context's text, and reads the header and the app's notes. */
void record_read(struct record *record, struct context *context);

/* Parses the sections. A second call does nothing. */
int record_parse(struct record *record, struct error *err);

/* Frees the large arrays before the memory scope ends. */
void record_free(struct record *record);

/* The marker's marker->count readings, oldest first. They are parsed on first use and kept. */
const struct reading *record_readings(const struct record *record, const struct marker *marker);

/* How a result of that day and sample (empty for a reading) was taken; NULL if not known. */
const struct collection *record_collection(
    const struct record *record, const struct when *when, struct span sample);

/* Adds a sentence, after a space, for each reason why the markers may not be all the user's. */
void record_add_incomplete_reasons(struct buf *out, const struct record *record);

/* Whether the limit keeps that section from this client, whether or not the user has one. */
bool record_withholds(const struct record *record, struct span section);

/* Whether a line of a lab category is the app's warning of old results. */
bool line_is_staleness(struct span line);

#endif
