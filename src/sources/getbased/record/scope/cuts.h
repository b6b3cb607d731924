/* What a scope comes to for one text: the sections that go, and the traces that go with them. */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_SCOPE_CUTS_H
#define GETBASED_SOURCES_GETBASED_RECORD_SCOPE_CUTS_H

#include "getbased/base/settings/name_filter.h"
#include "sources/getbased/record/record.h"

/* Borrows from the record as it was before anything was cut. */
struct cuts {
	const struct name_filter *scope;
	struct name_set also; /* sections that go with others, or that cannot be cleaned */
	bool any_lab, any_score, any_marker;
	bool any_note; /* a note of unknown name may be on a withheld marker that has no line */
	bool untagged; /* text outside all tags is withheld unless it is named */
	struct name_set markers, withheld_markers;
	struct buf kept_computed, cut_computed; /* folded names, one a line */
};

/* withheld.c. The caller frees them. */
void cuts_find(struct cuts *cuts, const struct record *record, const struct name_filter *scope);
void cuts_free(struct cuts *cuts);
bool cuts_denies(const struct cuts *cuts, struct span name);
bool cuts_allows_by_name(const struct cuts *cuts, struct span name);
bool cuts_shares(struct cuts *cuts, enum block_kind kind, struct span name);

/* Whether any section in a list with commas is withheld. These stand for the flags above. */
#define ANY_LAB "@lab"
#define ANY_SCORE "@score"
#define ANY_MARKER "@marker" /* of a withheld category, or computed from one */
#define ANY_NOTE "@note"
bool cuts_any(struct cuts *cuts, const char *names);

/* Whether the marker is computed from something that is withheld. */
bool cuts_computed(struct cuts *cuts, struct span section, struct span name);

enum reason {
	GOES_WHOLE,        /* with a withheld section */
	CANNOT_BE_CLEANED, /* as its bounds are in doubt */
};

/* repeats.c. Adds the sections that go for that reason to `also`. Says whether there were any. */
bool repeats_withhold_more(struct cuts *cuts, const struct context *context, enum reason reason);

/* Adds the lines of a shared block to out, less what they repeat of the withheld ones. */
void repeats_add_without(
    struct buf *out, struct cuts *cuts, const struct block *block, struct span lines);

/* cleaners.c. Each adds whole lines to out, less one kind of repeat. */
struct cleaning {
	struct buf *out;
	struct cuts *cuts;
	const struct block *block;
	const char *mark;
};

void clean_listing(const struct cleaning *c, struct span lines);
void clean_marker_notes(const struct cleaning *c, struct span lines);
void clean_samples(const struct cleaning *c, struct span lines);
void clean_computed(const struct cleaning *c, struct span lines);
void clean_marked_part(const struct cleaning *c, struct span lines);
void clean_card_changes(const struct cleaning *c, struct span lines);
void clean_phase_ranges(const struct cleaning *c, struct span lines);
void clean_cycle_parts(const struct cleaning *c, struct span lines);

/* The sections of the cards that changeTimeline speaks of. */
#define CARD_SECTIONS \
	"diet,exercise,sleepRest,stress,loveLife,environment,diagnoses,healthGoals,contextNotes," \
	"menstrualCycle,lightCircadian,interpretiveLens"

#endif
