/* Finds what the app computed from a withheld marker, since a reader could work it out again. */
#include "getbased/base/mem.h"
#include "getbased/base/text/fold.h"
#include "redaction.h"

enum input {
	ALBUMIN,
	ALT,
	APO_AI,
	APO_B,
	AST,
	BICARBONATE,
	CD4,
	CD8,
	CHLORIDE,
	CHOLESTEROL,
	COPPER,
	CREATININE,
	FERRITIN,
	FREE_T3,
	FREE_T4,
	GLOBULIN,
	GLUCOSE,
	HDL,
	HEMOGLOBIN,
	HS_CRP,
	INSULIN,
	IRON,
	LDL,
	LYMPHOCYTES,
	MONOCYTES,
	NEUTROPHILS,
	PLATELETS,
	SODIUM,
	TRANSFERRIN_SAT,
	TRIGLYCERIDES,
	UREA,
	ZINC,
	INPUT_COUNT,
};

#define OF(input) (UINT64_C(1) << (input))

/* Each input's name, the category that the app puts it in, and its name in older apps. */
static const struct input_marker {
	const char *name, *category, *older_name;
} inputs[INPUT_COUNT] = {
    [ALBUMIN] = {"Albumin", .category = "proteins"},
    [ALT] = {"ALT", .category = "biochemistry"},
    [APO_AI] = {"Apo A-I", .category = "lipids"},
    [APO_B] = {"Apo B", .category = "lipids", .older_name = "ApoB"},
    [AST] = {"AST", .category = "biochemistry"},
    [BICARBONATE] = {"Bicarbonate (Total CO₂)", .category = "biochemistry",
        .older_name = "Bicarbonate"},
    [CD4] = {"CD4 T Cells (CD3+CD4+) #", .category = "lymphocyteSubsets"},
    [CD8] = {"CD8 T Cells (CD3+CD8+) #", .category = "lymphocyteSubsets"},
    [CHLORIDE] = {"Chloride", .category = "electrolytes"},
    [CHOLESTEROL] = {"Total Cholesterol", .category = "lipids"},
    [COPPER] = {"Copper", .category = "electrolytes"},
    [CREATININE] = {"Creatinine", .category = "biochemistry"},
    [FERRITIN] = {"Ferritin", .category = "iron"},
    [FREE_T3] = {"Free T3", .category = "thyroid"},
    [FREE_T4] = {"Free T4", .category = "thyroid"},
    [GLOBULIN] = {"Globulin", .category = "proteins"},
    [GLUCOSE] = {"Glucose", .category = "biochemistry"},
    [HDL] = {"HDL Cholesterol", .category = "lipids"},
    [HEMOGLOBIN] = {"Hemoglobin", .category = "hematology"},
    [HS_CRP] = {"hs-CRP", .category = "proteins"},
    [INSULIN] = {"Fasting Insulin", .category = "diabetes", .older_name = "Insulin"},
    [IRON] = {"Iron", .category = "iron"},
    [LDL] = {"LDL Cholesterol", .category = "lipids"},
    [LYMPHOCYTES] = {"Lymphocytes #", .category = "differential"},
    [MONOCYTES] = {"Monocytes #", .category = "differential"},
    [NEUTROPHILS] = {"Neutrophils #", .category = "differential"},
    [PLATELETS] = {"Platelets", .category = "hematology"},
    [SODIUM] = {"Sodium", .category = "electrolytes"},
    [TRANSFERRIN_SAT] = {"Transferrin Sat.", .category = "iron"},
    [TRIGLYCERIDES] = {"Triglycerides", .category = "lipids"},
    [UREA] = {"Urea (BUN)", .category = "biochemistry"},
    [ZINC] = {"Zinc", .category = "electrolytes"},
};

/* Users can move these to any category too. */
static const struct computed {
	const char *name;
	uint64_t inputs;
	const char *sections; /* other sources, with commas */
} computed[] = {
    {"TG/HDL Ratio", .inputs = OF(TRIGLYCERIDES) | OF(HDL)},
    {"LDL/HDL Ratio", .inputs = OF(LDL) | OF(HDL)},
    {"ApoB/ApoA-I Ratio", .inputs = OF(APO_B) | OF(APO_AI)},
    {"Total Cholesterol/HDL Ratio", .inputs = OF(CHOLESTEROL) | OF(HDL)},
    {"Chol/HDL Ratio", .inputs = OF(CHOLESTEROL) | OF(HDL)},
    {"Atherogenic Index of Plasma (AIP)", .inputs = OF(TRIGLYCERIDES) | OF(HDL)},
    {"Neutrophil-Lymphocyte Ratio (NLR)", .inputs = OF(NEUTROPHILS) | OF(LYMPHOCYTES)},
    {"Monocyte-Lymphocyte Ratio (MLR)", .inputs = OF(MONOCYTES) | OF(LYMPHOCYTES)},
    {"Lymphocyte-Monocyte Ratio (LMR)", .inputs = OF(MONOCYTES) | OF(LYMPHOCYTES)},
    {"Platelet-Lymphocyte Ratio (PLR)", .inputs = OF(PLATELETS) | OF(LYMPHOCYTES)},
    {"Systemic Immune-Inflammation Index (SII)",
        .inputs = OF(PLATELETS) | OF(NEUTROPHILS) | OF(LYMPHOCYTES)},
    {"De Ritis Ratio (AST/ALT)", .inputs = OF(AST) | OF(ALT)},
    {"BUN/Creatinine Ratio", .inputs = OF(UREA) | OF(CREATININE)},
    {"HOMA-IR (calc)", .inputs = OF(GLUCOSE) | OF(INSULIN)},
    {"FIB-4 Index", .inputs = OF(AST) | OF(ALT) | OF(PLATELETS)},
    {"Triglyceride-Glucose Index (TyG)", .inputs = OF(TRIGLYCERIDES) | OF(GLUCOSE)},
    {"hs-CRP/HDL-C Ratio", .inputs = OF(HS_CRP) | OF(HDL)},
    {"hs-CRP/HDL Ratio", .inputs = OF(HS_CRP) | OF(HDL)},
    {"Albumin/Globulin Ratio", .inputs = OF(ALBUMIN) | OF(GLOBULIN)},
    {"Free T3/Free T4 Ratio", .inputs = OF(FREE_T3) | OF(FREE_T4)},
    {"CD4/CD8 Ratio", .inputs = OF(CD4) | OF(CD8)},
    {"Copper/Zinc Ratio", .inputs = OF(COPPER) | OF(ZINC)},
    {"Anion Gap", .inputs = OF(SODIUM) | OF(CHLORIDE) | OF(BICARBONATE)},
    {"Free Water Deficit", .inputs = OF(SODIUM), .sections = "wearables,biometrics"},
    {"PhenoAge", .sections = ANY_LAB},
    {"Bortz Age", .sections = ANY_LAB},
    {"Biological Age", .sections = ANY_LAB},
};

/* Of any other marker among the ratios, the inputs are not known. */
static const struct computed unknown_ratio = {.sections = ANY_LAB};

#define IRON_ALERT_INPUTS (OF(FERRITIN) | OF(HEMOGLOBIN) | OF(IRON) | OF(TRANSFERRIN_SAT))

static bool
is_input(const struct input_marker *input, struct span name)
{
	return span_equal_nocase(name, span_of(input->name)) ||
	    (input->older_name != NULL && span_equal_nocase(name, span_of(input->older_name)));
}

/* By its words, since the user can rename it. */
static bool
is_vitamin_d(struct span name)
{
	static const char *const words[] = {"vitamind", "vitd", "25oh", "25hydroxy", "calcidiol"};
	struct buf folded = {0};
	bool found = false;

	fold_compact(&folded, name);
	for (size_t i = 0; i < COUNT_OF(words); i++)
		found |= span_find(buf_span(&folded), span_of(words[i])) != SPAN_NOT_FOUND;
	buf_free(&folded);
	return found;
}

void
computed_find_inputs(struct redaction *redaction, const struct record *record)
{
	uint64_t at_home = 0, behind_limit = 0;

	for (const struct marker *m = record->markers; m < record->markers + record->count; m++) {
		bool shared = redaction_allows(redaction, BLOCK_SECTION, m->section);

		for (size_t i = 0; i < INPUT_COUNT; i++) {
			if (!is_input(&inputs[i], m->name))
				continue;
			*(shared ? &redaction->shared_inputs : &behind_limit) |= OF(i);
			if (shared && span_is(m->section, inputs[i].category))
				at_home |= OF(i);
		}
		redaction->hides_vitamin_d |= !shared && is_vitamin_d(m->name);
	}
	/* A marker in its own category is the input, and one of that name elsewhere is another
	 * test. */
	redaction->hidden_inputs = behind_limit & ~at_home;
	for (size_t i = 0; i < INPUT_COUNT; i++)
		if (redaction_hides_any(redaction, inputs[i].category))
			redaction->hidden_inputs |= OF(i);
	redaction->hides_iron = (redaction->hidden_inputs & IRON_ALERT_INPUTS) != 0;
}

static const struct computed *
find_computed(struct span section, struct span name)
{
	for (size_t i = 0; i < COUNT_OF(computed); i++)
		if (span_equal_nocase(name, span_of(computed[i].name)))
			return &computed[i];
	return span_is(section, COMPUTED_SECTION) ? &unknown_ratio : NULL;
}

bool
marker_is_computed(struct span section, struct span name)
{
	return find_computed(section, name) != NULL;
}

bool
computed_is_hidden(struct redaction *redaction, struct span section, struct span name)
{
	const struct computed *row = find_computed(section, name);
	uint64_t shown;

	if (row == NULL)
		return false;
	if ((row->inputs & redaction->hidden_inputs) != 0 ||
	    redaction_hides_any(redaction, row->sections))
		return true;
	/* If one input is shown and another is not found, that one may be withheld under a new
	 * name. */
	shown = row->inputs & redaction->shared_inputs;
	return redaction->hides_labs && shown != 0 && shown != row->inputs;
}
