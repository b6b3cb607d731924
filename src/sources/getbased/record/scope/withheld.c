/* Which sections and markers a scope withholds. */
#include "cuts.h"

#include "getbased/base/mem.h"
#include "getbased/base/text/fold.h"

#define COMPUTED_SECTION "calculatedRatios"

/* One with no results, or turned off in the app, has no section but can leave traces. */
static const char app_categories[] =
    "biochemistry,hormones,electrolytes,lipids,iron,proteins,thyroid,vitamins,diabetes,"
    "tumorMarkers,coagulation,hematology,differential,lymphocyteSubsets,boneMetabolism,"
    "urinalysis,cardiac,bodyComposition,boneDensity,fattyAcids," COMPUTED_SECTION;

/* With one input, a reader can work out the other. Users can move these to any category. */
static const struct computed {
	const char *name;
	const char *from;
} computed[] = {
    {"TG/HDL Ratio", "lipids"},
    {"LDL/HDL Ratio", "lipids"},
    {"ApoB/ApoA-I Ratio", "lipids"},
    {"Total Cholesterol/HDL Ratio", "lipids"},
    {"Atherogenic Index of Plasma (AIP)", "lipids"},
    {"Neutrophil-Lymphocyte Ratio (NLR)", "differential"},
    {"Monocyte-Lymphocyte Ratio (MLR)", "differential"},
    {"Lymphocyte-Monocyte Ratio (LMR)", "differential"},
    {"Platelet-Lymphocyte Ratio (PLR)", "hematology,differential"},
    {"Systemic Immune-Inflammation Index (SII)", "hematology,differential"},
    {"De Ritis Ratio (AST/ALT)", "biochemistry"},
    {"BUN/Creatinine Ratio", "biochemistry"},
    {"HOMA-IR (calc)", "biochemistry"},
    {"FIB-4 Index", "biochemistry,hematology"},
    {"Triglyceride-Glucose Index (TyG)", "lipids,biochemistry"},
    {"hs-CRP/HDL-C Ratio", "proteins,lipids"},
    {"Albumin/Globulin Ratio", "proteins"},
    {"Free T3/Free T4 Ratio", "thyroid"},
    {"CD4/CD8 Ratio", "lymphocyteSubsets"},
    {"Copper/Zinc Ratio", "electrolytes"},
    {"Anion Gap", "electrolytes,biochemistry"},
    {"Free Water Deficit", "electrolytes,wearables,biometrics"},
    {"PhenoAge", ANY_LAB},
    {"Bortz Age", ANY_LAB},
    {"Biological Age", ANY_LAB},
};

bool
cuts_denies(const struct cuts *cuts, struct span name)
{
	return name_filter_denies(cuts->scope, name) ||
	    name_filter_denies(cuts->scope, section_other_name(name));
}

/* Whether each allow list has either name of it, in a pattern of at least so many bytes. */
static bool
is_on_allow_lists(const struct cuts *cuts, struct span name, size_t shortest)
{
	for (size_t i = 0; i < SETTINGS_LAYERS; i++) {
		struct span rest = span_of(cuts->scope->allow[i]), pattern;
		bool found = cuts->scope->allow[i] == NULL;

		while (!found && name_list_next(&rest, &pattern))
			found = pattern.len >= shortest &&
			    (name_matches(pattern, name, false) ||
			        name_matches(pattern, section_other_name(name), false));
		if (!found)
			return false;
	}
	return true;
}

/* A lone * allows everything, but names nothing. */
bool
cuts_allows_by_name(const struct cuts *cuts, struct span name)
{
	return name_filter_has_allow_list(cuts->scope) &&
	    is_on_allow_lists(cuts, name, sizeof("EMF") - 1);
}

bool
cuts_shares(struct cuts *cuts, enum block_kind kind, struct span name)
{
	if (kind == BLOCK_HEADER)
		return true;
	if (cuts_denies(cuts, name) || name_set_has(&cuts->also, name))
		return false;
	if (kind == BLOCK_UNTAGGED && cuts->untagged)
		return section_is_named(name, SPAN("EMF")) && cuts_allows_by_name(cuts, name);
	return kind != BLOCK_SECTION || is_on_allow_lists(cuts, name, 1);
}

static bool
is_withheld(struct cuts *cuts, struct span name)
{
	if (!span_starts(name, "@"))
		return !cuts_shares(cuts, BLOCK_SECTION, name);
	return (cuts->any_lab && span_is(name, ANY_LAB)) ||
	    (cuts->any_score && span_is(name, ANY_SCORE)) ||
	    (cuts->any_marker && span_is(name, ANY_MARKER)) ||
	    (cuts->any_note && span_is(name, ANY_NOTE));
}

bool
cuts_any(struct cuts *cuts, const char *names)
{
	for (struct span rest = span_of(names), name; span_next(&rest, ',', &name);)
		if (is_withheld(cuts, name))
			return true;
	return false;
}

static bool
denies_any(const struct cuts *cuts, const char *names)
{
	for (struct span rest = span_of(names), name; span_next(&rest, ',', &name);)
		if (cuts_denies(cuts, name))
			return true;
	return false;
}

static const char *
inputs_of(struct span section, struct span name)
{
	for (size_t i = 0; i < COUNT_OF(computed); i++)
		if (span_equal_nocase(name, span_of(computed[i].name)))
			return computed[i].from;
	return span_is(section, COMPUTED_SECTION) ? ANY_LAB : NULL;
}

bool
cuts_computed(struct cuts *cuts, struct span section, struct span name)
{
	return cuts_any(cuts, inputs_of(section, name));
}

/* A line of samples that is not understood may still name categories, as "(hormones.lh)". */
static bool
names_withheld_category(struct cuts *cuts, struct span line)
{
	struct span piece, category;

	for (span_next(&line, '(', &piece); span_next(&line, '(', &piece);)
		if (span_next(&piece, '.', &category) && piece.len > 0 &&
		    span_is_word(category, "_", category.len) &&
		    !cuts_shares(cuts, BLOCK_SECTION, category))
			return true;
	return false;
}

static void
find_kinds(struct cuts *cuts, const struct record *record)
{
	const struct context *context = record->context;

	for (const struct block *b = context->blocks; b < context->blocks + context->count; b++) {
		cuts->any_lab |= b->lab && !cuts_shares(cuts, b->kind, b->name);
		cuts->any_score |= b->score && !cuts_shares(cuts, b->kind, b->name);
	}
	cuts->any_score |= denies_any(cuts, "biologyScores,biologicalCoherence,biologyCoherence");
	cuts->any_lab |= denies_any(cuts, app_categories);
	for (size_t i = 0; i < record->sample_count; i++)
		cuts->any_lab |= !cuts_shares(cuts, BLOCK_SECTION, record->samples[i].category);
	for (const struct marker *m = record->markers; m < record->markers + record->count; m++)
		cuts->any_lab |=
		    !m->block->lab && !m->parsed && names_withheld_category(cuts, m->line);
	cuts->any_note = cuts->any_lab || cuts_any(cuts, app_categories);
	for (const struct note *n = record->notes; n < record->notes + record->note_count; n++)
		cuts->any_note |= span_find(n->name, SPAN(".")) != SPAN_NOT_FOUND &&
		    cuts_denies(cuts, listing_category(n->name));
}

void
cuts_find(struct cuts *cuts, const struct record *record, const struct name_filter *scope)
{
	/* With no tag to go by, a denied section could be anywhere. */
	*cuts = (struct cuts){.scope = scope,
	    .untagged = name_filter_has_allow_list(scope) || record->context->tags.count == 0};
	find_kinds(cuts, record);
	for (const struct marker *m = record->markers; m < record->markers + record->count; m++) {
		bool cut = cuts_computed(cuts, m->section, m->name);
		struct buf *list = cut ? &cuts->cut_computed : &cuts->kept_computed;

		name_set_add(&cuts->markers, m->name);
		if (cut || !cuts_shares(cuts, BLOCK_SECTION, m->section))
			name_set_add(&cuts->withheld_markers, m->name);
		if (inputs_of(m->section, m->name) != NULL) {
			fold_compact(list, m->name);
			buf_add_char(list, '\n');
		}
	}
	cuts->any_marker = cuts->any_lab || cuts->withheld_markers.count > 0;
	repeats_withhold_more(cuts, record->context, GOES_WHOLE);
}

void
cuts_free(struct cuts *cuts)
{
	name_set_free(&cuts->also);
	name_set_free(&cuts->markers);
	name_set_free(&cuts->withheld_markers);
	buf_free(&cuts->kept_computed);
	buf_free(&cuts->cut_computed);
}
