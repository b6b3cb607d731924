/* The tables of topics, of filler words, and of markers that depend on how blood was drawn. */
#include "topics.h"

#include "aliases.h"
#include "getbased/base/mem.h"
#include "getbased/base/text/fold.h"

/* A name is looked at once for each of its results, so only its start is. */
#define NAME_MAX_BYTES 200

/*
 * The first two lists are folded names. A marker is in a topic by its whole name or an alias of
 * that, so kidney does not find Creatine Kinase. A final * stands for any ending.
 */
static const struct topic_row {
	const char *said;
	const char *markers;
	const char *categories;
	const char *usual; /* the tests that a reader would assume were done, between commas */
} rows[] = {
    {"liver hepatic lft lfts liverenzyme fattyliver",
        "alt ast ggt alp bilirubin bilirubindirect bilirubinindirect albumin totalprotein inr "
        "deritisratio fib4index",
        "", "ALT,AST,ALP,Bilirubin"},
    {"kidney kidneys renal kft rft ckd chronickidney",
        "creatinine egfr potassium urea bicarbonate phosphorus uacr sodium chloride calcium "
        "albumin "
        "cystatinc gfrcystatin uricacid buncreatinineratio aniongap albuminurine creatinineurine "
        "totalproteinurine upcr",
        "", "Creatinine,eGFR,Potassium,UACR"},
    {"microalbumin microalbuminuria albuminuria proteinuria urineprotein proteininurine",
        "uacr albuminurine upcr totalproteinurine", "", ""},
    {"urine urinalysis", "uacr upcr urineph specificgravity", "urinalysis", ""},
    {"thyroid thyroids thyroidhormones tft tfts hypothyroidism hyperthyroidism hypothyroid "
     "hyperthyroid thyroiditis hashimoto hashimotos hashimotosthyroiditis graves",
        "tsh freet4 freet3 totalt4 totalt3 reverset3 antitpo tgab thyroglobulin trab "
        "freet3freet4ratio",
        "thyroid", "TSH,Free T4"},
    {"thyroidantibodies thyroidantibody thyroidautoantibodies", "antitpo tgab trab", "", ""},
    {"bloodsugar sugar sugars diabetes diabetic prediabetes glycemic glycaemic glucosecontrol "
     "insulinresistance",
        "glucose hba1c insulin homair cpeptide fructosamine tyg", "diabetes", "Glucose,HbA1c"},
    {"inflammation inflammatory inflamed infection",
        "crp esr il6 fibrinogen wbc ferritin nlr sii procalcitonin calprotectin", "", "CRP"},
    {"anemia anaemia anemic anaemic",
        "hemoglobin hematocrit rbc mcv mch rdw ferritin iron transferrinsat tibc vitaminb12 "
        "activeb12 folate reticulocytes",
        "iron", "Hemoglobin,MCV,Ferritin,Vitamin B12"},
    {"iron ironstudies irondeficiency ironstores ironoverload",
        "ferritin iron transferrinsat transferrin tibc stfr hemoglobin", "iron", "Ferritin,Iron"},
    {"cholesterol lipid lipids bloodfats bloodlipids",
        "totalcholesterol ldl hdl triglycerides nonhdl apob apoai lpa lpamass cholhdlratio",
        "lipids", "LDL,HDL,Triglycerides"},
    {"heart cardiac cardiovascular cardiovascularrisk heartrisk",
        "apob ldl lpa lpamass hdl nonhdl totalcholesterol triglycerides crp homocysteine troponint "
        "troponini bnp ntprobnp",
        "cardiac", "LDL"},
    {"heartfailure", "ntprobnp bnp troponint troponini", "cardiac", ""},
    {"bloodcount cbc fbc completebloodcount fullbloodcount",
        "hemoglobin hematocrit rbc mcv mch mchc rdw wbc platelets", "hematology differential",
        "Hemoglobin,WBC,Platelets"},
    {"metabolic basicmetabolic comprehensivemetabolic cmp bmp",
        "glucose creatinine egfr urea sodium potassium chloride bicarbonate calcium aniongap "
        "albumin totalprotein globulin alt ast alp bilirubin",
        "", "Glucose,Creatinine,Sodium,Potassium,ALT"},
    {"immune immunity immunesystem whitecells",
        "wbc neutrophils lymphocytes monocytes eosinophils basophils cd3* cd4* cd8* totaltcells "
        "bcells nkcells immaturegranulocytes igg iga igm",
        "differential lymphocyteSubsets", "WBC"},
    {"electrolytes electrolyte salts minerals",
        "sodium potassium chloride bicarbonate calcium calciumionized magnesium phosphorus "
        "aniongap "
        "zinc copper selenium",
        "electrolytes", "Sodium,Potassium"},
    {"acidbase acidosis", "bicarbonate aniongap lactate chloride", "", "Bicarbonate"},
    {"bone bones osteoporosis osteopenia",
        "tscore* zscore* bmd* vitamind calcium calciumionized phosphorus pth alp osteocalcin p1np "
        "betactx",
        "boneMetabolism boneDensity", "T-score,Calcium,Vitamin D"},
    {"dexa dxa", "tscore* zscore* bmd*", "boneDensity bodyComposition", ""},
    {"parathyroid", "pth calcium calciumionized phosphorus vitamind", "", "PTH,Calcium"},
    {"sexhormones", "testosterone freetestosterone shbg estradiol progesterone lh fsh prolactin",
        "", "Testosterone,Estradiol"},
    {"fertility femalehormones menopause perimenopause",
        "estradiol progesterone lh fsh amh prolactin", "", "Estradiol,FSH"},
    {"androgens malehormones pcos", "testosterone freetestosterone shbg fai dht dheas lh fsh", "",
        "Testosterone"},
    {"adrenal adrenals stresshormones", "cortisol acth dheas aldosterone renin", "", "Cortisol"},
    {"pancreas pancreatic", "amylase lipase", "", "Lipase"},
    {"clotting coagulation bloodclotting clots bleeding", "inr pt aptt fibrinogen ddimer platelets",
        "coagulation", "INR,aPTT"},
    {"cancer tumor tumour tumors tumours", "psa afp cea ca125 ca199 ca153", "tumorMarkers", ""},
    {"heavymetals metals toxins", "lead mercury arsenic cadmium", "toxicElements", ""},
    {"prostate", "psa freepsa", "", ""},
    {"gout", "uricacid", "", ""},
};

static const char fillers[] = "how is are am i my the function functions functioning test tests "
                              "panel profile level levels marker markers value values result "
                              "results health status enzymes work labs disease problems";

/* A name depends on the circumstance if it has one of these words. */
static const struct {
	enum dependence on;
	const char *words;
} dependences[] = {
    {DEPENDS_ON_FASTING,
        "fasting glucose sugar insulin homa peptide triglycerides triglyceride tg tyg iron sat "
        "saturation homocysteine ctx"},
    {DEPENDS_ON_TIME,
        "morning afternoon evening cortisol acth testosterone prolactin tsh iron renin aldosterone "
        "ctx"},
    {DEPENDS_ON_CYCLE, "estradiol oestradiol e2 progesterone lh fsh"},
};

bool
word_is_filler(struct span word)
{
	return word_list_has(fillers, word);
}

void
add_without_fillers(struct buf *out, struct span words, const char *gap)
{
	for (struct span word; span_next(&words, ' ', &word);)
		if (!word_is_filler(word))
			buf_printf(out, "%s%.*s", out->len > 0 ? gap : "", SPAN_ARGS(word));
}

bool
topic_open(struct topic *topic, struct span words)
{
	*topic = (struct topic){0};
	add_without_fillers(&topic->scratch, words, "");
	for (size_t i = 0; i < COUNT_OF(rows) && topic->row == NULL; i++)
		if (word_list_has(rows[i].said, buf_span(&topic->scratch)))
			topic->row = &rows[i];
	if (topic->row == NULL)
		return false;
	for (struct span rest = span_of(topic->row->markers), name; span_next(&rest, ' ', &name);)
		buf_printf(
		    &topic->names, " %.*s %.*s ", SPAN_ARGS(name), SPAN_ARGS(marker_aliases(name)));
	return true;
}

static size_t
find_name(struct topic *topic, struct span name)
{
	struct span names = buf_span(&topic->names), rest = names, one, folded;

	buf_truncate(&topic->scratch, 0);
	fold_compact(&topic->scratch, name);
	folded = buf_span(&topic->scratch);
	while (folded.len > 0 && span_next(&rest, ' ', &one))
		if (span_equal(span_chop(&one, "*") ? span_head(folded, one.len) : folded, one))
			return (size_t)(one.data - names.data);
	return SPAN_NOT_FOUND;
}

size_t
topic_place(struct topic *topic, struct span name)
{
	size_t place = find_name(topic, name), bracket = span_find(name, SPAN(" ("));

	/* "Ferritin (functional)" is ferritin, but "Albumin (Urine)" says nothing of the liver. */
	if (place != SPAN_NOT_FOUND || bracket == SPAN_NOT_FOUND ||
	    span_starts_nocase(span_from(name, bracket), SPAN(" (urine")))
		return place;
	return find_name(topic, span_head(name, bracket));
}

/* Whether the record's name is that of the usual test, with or without a bracket. */
static bool
is_usual_test(struct buf *scratch, struct span name, struct span test, struct span aliases)
{
	size_t bracket = span_find(name, SPAN(" ("));

	if (span_starts_nocase(span_from(name, bracket), SPAN(" (urine")))
		return false;
	name = span_head(name, bracket);
	buf_truncate(scratch, 0);
	fold_compact(scratch, name);
	if (aliases.len > 0 && word_list_has(aliases.data, buf_span(scratch)))
		return true;
	/* "T-score Spine" and "Vitamin D3" will do, but "Altitude" is no ALT. */
	return span_starts_nocase(name, test) &&
	    (name.len == test.len || !is_alpha(name.data[test.len]));
}

void
topic_add_missing(struct name_set *missing, struct topic *topic, const struct record *record)
{
	for (struct span rest = span_of(topic->row->usual), test; span_next(&rest, ',', &test);) {
		struct span aliases;
		size_t i = 0;

		buf_truncate(&topic->scratch, 0);
		fold_compact(&topic->scratch, test);
		aliases = marker_aliases(buf_span(&topic->scratch));
		while (i < record->count &&
		    !is_usual_test(&topic->scratch, record->markers[i].name, test, aliases))
			i++;
		if (i == record->count)
			name_set_add(missing, test);
	}
}

bool
topic_has_category(const struct topic *topic, struct span category)
{
	return topic->row != NULL && word_list_has(topic->row->categories, category);
}

unsigned
name_depends_on(struct span name)
{
	struct buf words = {0};
	unsigned depends = 0;

	fold_words(&words, span_head(name, NAME_MAX_BYTES));
	for (struct span rest = buf_span(&words), word; span_next(&rest, ' ', &word);)
		for (size_t i = 0; i < COUNT_OF(dependences); i++)
			depends |=
			    word_list_has(dependences[i].words, word) ? dependences[i].on : 0;
	buf_free(&words);
	return depends;
}
