/* The sections to withhold from one text, and the repeats of them in other sections. */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_SCOPE_REDACTION_H
#define GETBASED_SOURCES_GETBASED_RECORD_SCOPE_REDACTION_H

#include <stdint.h>

#include "getbased/base/settings/name_filter.h"
#include "sources/getbased/record/record.h"

#define COMPUTED_SECTION "calculatedRatios"

/*
 * Borrows from the record as it was before anything was cut. As far as it can, it follows from the
 * limit and not from the text, so that what is cut does not tell what is withheld.
 */
struct redaction {
	const struct name_filter *scope;
	struct name_set also_hidden; /* sections that go with others, or that cannot be cleaned */
	bool untagged;               /* text outside all tags is withheld unless it is named */

	bool hides_labs, hides_scores, hides_markers;
	bool hides_vitamin_d, hides_iron;      /* in whichever category the user has put them */
	uint64_t hidden_inputs, shared_inputs; /* of computed markers, one bit each */

	struct name_set markers, hidden_markers;
	struct buf kept_computed, cut_computed; /* folded names, one a line */
};

/* plan.c works out the redaction for a record and a limit. */
void redaction_plan(
    struct redaction *redaction, const struct record *record, const struct name_filter *scope);

/* Whether the limit could withhold a lab category, whatever categories the user has. */
bool scope_may_hide_labs(const struct name_filter *scope);

/* redaction.c answers for one section's name. */
bool redaction_denies(const struct redaction *redaction, struct span name);
bool redaction_allows_by_name(const struct redaction *redaction, struct span name);
bool redaction_allows(struct redaction *redaction, enum block_kind kind, struct span name);

/* Whether any section in a list with commas is withheld. These names stand for the flags above. */
#define ANY_LAB "@lab"
#define ANY_SCORE "@score"
#define ANY_MARKER "@marker" /* of a withheld category, or computed from one */
#define VITAMIN_D "@vitaminD"
#define IRON_MARKERS "@iron"
#define SEX_AND_AGE "@person" /* which only a deny list withholds */
bool redaction_hides_any(struct redaction *redaction, const char *names);

/* computed.c knows which markers the app computes from which. This sets the inputs' flags. */
void computed_find_inputs(struct redaction *redaction, const struct record *record);
bool marker_is_computed(struct span section, struct span name);

/* Whether the marker is computed from something that is withheld. */
bool computed_is_hidden(struct redaction *redaction, struct span section, struct span name);

enum reason {
	GOES_WHOLE,        /* with a withheld section */
	CANNOT_BE_CLEANED, /* since it is not sure where the section starts and ends */
};

/* repeats.c adds the sections that go for that reason to also_hidden. Returns whether any do. */
bool repeats_withhold_more(
    struct redaction *redaction, const struct context *context, enum reason reason);

/* Adds the lines of a shared block to out, without what they repeat of the withheld ones. */
void write_block_redacted(
    struct buf *out, struct redaction *redaction, const struct block *block, struct span lines);

/* Each function of cleaners.c adds whole lines to out, without one kind of repeat. */
struct cleaning {
	struct buf *out;
	struct redaction *redaction;
	const struct block *block;
	const char *mark;
};

void clean_listing(const struct cleaning *c, struct span lines);
void clean_marker_notes(const struct cleaning *c, struct span lines);
void clean_samples(const struct cleaning *c, struct span lines);
void clean_computed(const struct cleaning *c, struct span lines);
void clean_marked_part(const struct cleaning *c, struct span lines);
void clean_vitamin_d(const struct cleaning *c, struct span lines);
void clean_card_changes(const struct cleaning *c, struct span lines);
void clean_phase_ranges(const struct cleaning *c, struct span lines);
void clean_cycle_parts(const struct cleaning *c, struct span lines);
void clean_age(const struct cleaning *c, struct span lines);

/* The sections of the cards that changeTimeline speaks of. */
#define CARD_SECTIONS \
	"diet,exercise,sleepRest,stress,loveLife,environment,diagnoses,healthGoals,contextNotes," \
	"menstrualCycle,lightCircadian,interpretiveLens"

#endif
