/* Works out which kinds of repeat a limit removes from one record, and which markers. */
#include "getbased/base/mem.h"
#include "getbased/base/text/fold.h"
#include "redaction.h"

static const char sections_without_labs[] =
    "profile,header,healthGoals,interpretiveLens,labCollectionContext,biologyScores,"
    "biologicalCoherence,biologyCoherence,userNotes,markerNotes,markerValueNotes,diagnoses,"
    "supplements,biometrics,genetics,menstrualCycle,diet,nutrition,exercise,sleepRest,"
    "lightCircadian,stress,loveLife,environment,emfAssessment,EMF,changeTimeline,changeHistory,"
    "contextNotes,sun,index,critical";

/* The user can give a lab category any name. */
static bool
may_name_labs(struct span pattern)
{
	return !name_list_matches(sections_without_labs, pattern, false) &&
	    !span_starts_nocase(pattern, SPAN("wearables"));
}

static bool
denies_such(const struct name_filter *scope, bool (*is_such)(struct span pattern))
{
	struct span pattern;

	for (size_t i = 0; i < SETTINGS_LAYERS; i++)
		for (struct span rest = span_of(scope->deny[i]); name_list_next(&rest, &pattern);)
			if (is_such(pattern))
				return true;
	return false;
}

/* Only an allow list with a lone * permits a name that no section has. */
static bool
leaves_some_off(const struct name_filter *scope)
{
	return name_filter_has_allow_list(scope) && !name_filter_permits(scope, SPAN("?"));
}

bool
scope_may_hide_labs(const struct name_filter *scope)
{
	return leaves_some_off(scope) || denies_such(scope, may_name_labs);
}

/* The samples are lab results, but the app computes nothing from them. */
static bool
may_name_category(struct span pattern)
{
	return may_name_labs(pattern) && !span_equal_nocase(pattern, SPAN("labSampleResults"));
}

static void
find_kinds(struct redaction *redaction, const struct context *context)
{
	static const char *const scores[] = {
	    "biologyScores", "biologicalCoherence", "biologyCoherence"};
	const struct name_filter *scope = redaction->scope;

	/* A category with no results, or one that is turned off, has no section but leaves traces.
	 */
	redaction->hides_labs = leaves_some_off(scope) || denies_such(scope, may_name_category);
	for (size_t i = 0; i < COUNT_OF(scores); i++)
		redaction->hides_scores |= redaction_denies(redaction, span_of(scores[i]));
	/* A category of the user's own can have the name of one of the app's other sections. */
	for (const struct block *b = context->blocks; b < context->blocks + context->count; b++) {
		redaction->hides_labs |= b->lab && !redaction_allows(redaction, b->kind, b->name);
		redaction->hides_scores |=
		    b->score && !redaction_allows(redaction, b->kind, b->name);
	}
}

/* A category that loses all its markers goes too. It would not be there without their inputs. */
static void
hide_emptied_categories(struct redaction *redaction, const struct record *record)
{
	const struct marker *end = record->markers + record->count;

	for (const struct marker *first = record->markers, *m; first < end; first = m) {
		bool emptied = first->block->lab;

		for (m = first; m < end && m->block == first->block; m++)
			emptied = emptied && computed_is_hidden(redaction, m->section, m->name);
		if (emptied)
			name_set_add(&redaction->also_hidden, first->block->name);
	}
}

void
redaction_plan(
    struct redaction *redaction, const struct record *record, const struct name_filter *scope)
{
	/* In a text with no tags, a denied section could be anywhere. */
	*redaction = (struct redaction){.scope = scope,
	    .untagged = name_filter_has_allow_list(scope) || record->context->tags.count == 0};
	find_kinds(redaction, record->context);
	computed_find_inputs(redaction, record);
	for (const struct marker *m = record->markers; m < record->markers + record->count; m++) {
		bool cut = computed_is_hidden(redaction, m->section, m->name);
		struct buf *list = cut ? &redaction->cut_computed : &redaction->kept_computed;

		name_set_add(&redaction->markers, m->name);
		if (cut || !redaction_allows(redaction, BLOCK_SECTION, m->section))
			name_set_add(&redaction->hidden_markers, m->name);
		if (marker_is_computed(m->section, m->name)) {
			fold_compact(list, m->name);
			buf_add_char(list, '\n');
		}
	}
	redaction->hides_markers = redaction->hides_labs || redaction->hidden_markers.count > 0;
	hide_emptied_categories(redaction, record);
	repeats_withhold_more(redaction, record->context, GOES_WHOLE);
}
