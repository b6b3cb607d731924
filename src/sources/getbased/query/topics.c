#include "topics.h"

#include "getbased/base/mem.h"
#include "getbased/base/text/fold.h"
#include "marker_aliases.h"

/*
 * Both lists are folded names. A marker is in a topic only by its whole name or an alias of that,
 * so kidney does not find Creatine Kinase, nor blood sugar Hemoglobin.
 */
static const struct row {
	const char *said;
	const char *markers;
} rows[] = {
    {"liver hepatic lft lfts liverenzyme fattyliver",
        "alt ast ggt alp bilirubin bilirubindirect bilirubinindirect albumin totalprotein "
        "deritisratio fib4index"},
    {"kidney kidneys renal kft rft",
        "creatinine egfr urea cystatinc gfrcystatin uricacid buncreatinineratio albuminurine "
        "creatinineurine totalproteinurine urinealbumincreatinineratio "
        "urineproteincreatinineratio"},
    {"thyroid thyroids thyroidhormones tft tfts hypothyroidism hyperthyroidism",
        "tsh freet4 freet3 totalt4 totalt3 reverset3 antitpo antitg tgab thyroglobulin "
        "thyroglobulinantibodies trab freet3freet4ratio"},
    {"bloodsugar sugar sugars diabetes prediabetes glycemic glycaemic glucosecontrol "
     "insulinresistance",
        "glucose hba1c insulin fastinginsulin homair cpeptide fructosamine "
        "triglycerideglucoseindex"},
    {"inflammation inflammatory inflamed",
        "crp esr il6 interleukin6 fibrinogen wbc ferritin neutrophillymphocyteratio "
        "systemicimmuneinflammationindex"},
    {"anemia anaemia anemic anaemic",
        "hemoglobin hematocrit rbc mcv ferritin iron transferrinsat tibc vitaminb12 activeb12 "
        "folate reticulocytes"},
    {"ironpanel ironstudies ironstatus ironlevels irondeficiency ironstores",
        "ferritin iron transferrinsat transferrin tibc hemoglobin"},
    {"cholesterol lipid lipids bloodfats bloodlipids",
        "totalcholesterol ldl hdl triglycerides nonhdl apob apoai lpa cholhdlratio "
        "totalcholesterolhdlratio"},
    {"heart cardiac cardiovascular",
        "apob ldl lpa hdl triglycerides crp homocysteine highsensitivitytroponint "
        "highsensitivitytroponini bnp ntprobnp"},
    {"bloodcount cbc fbc completebloodcount fullbloodcount",
        "hemoglobin hematocrit rbc mcv mch mchc rdw wbc platelets"},
    {"metabolicpanel basicmetabolic comprehensivemetabolic cmp bmp",
        "glucose creatinine egfr urea sodium potassium chloride calcium albumin totalprotein alt "
        "ast alp bilirubin"},
    {"immune immunity immunesystem whitecells",
        "wbc neutrophils lymphocytes monocytes eosinophils basophils cd4cd8ratio"},
    {"electrolytes salts minerals",
        "sodium potassium chloride calcium calciumionized magnesium phosphorus zinc copper "
        "selenium"},
    {"bone bones osteoporosis",
        "vitamind calcium phosphorus pth alp osteocalcin p1np betactx tscorespine tscorehip"},
    {"sexhormones", "testosterone freetestosterone shbg estradiol progesterone"},
    {"fertility femalehormones menopause", "estradiol progesterone lh fsh amh"},
    {"androgens malehormones", "testosterone freetestosterone shbg dht dheas"},
    {"adrenal adrenals stresshormones", "cortisol acth dheas aldosterone"},
    {"pancreas pancreatic", "amylase lipase"},
    {"clotting coagulation", "inr pt aptt fibrinogen ddimer platelets"},
    {"prostate", "psa freepsa"},
    {"gout", "uricacid"},
};

/* Words that people say around a topic or a name. */
static const char fillers[] = "how is are am i my the function functions functioning test tests "
                              "panel profile level levels marker markers value values result "
                              "results health status enzymes work labs disease problems";

static bool
has_word(const char *list, struct span word)
{
	for (struct span rest = span_of(list), item; span_next(&rest, ' ', &item);)
		if (span_equal(item, word))
			return true;
	return false;
}

void
add_without_fillers(struct buf *out, struct span words, const char *gap)
{
	for (struct span word; span_next(&words, ' ', &word);)
		if (!has_word(fillers, word))
			buf_printf(out, "%s%.*s", out->len > 0 ? gap : "", SPAN_ARGS(word));
}

static const struct row *
find_row(struct span said)
{
	for (size_t i = 0; i < COUNT_OF(rows); i++)
		if (has_word(rows[i].said, said))
			return &rows[i];
	return NULL;
}

bool
topic_open(struct topic *topic, struct span words)
{
	const struct row *row;

	*topic = (struct topic){0};
	fold_compact(&topic->scratch, words);
	if ((row = find_row(buf_span(&topic->scratch))) == NULL) {
		buf_truncate(&topic->scratch, 0);
		add_without_fillers(&topic->scratch, words, "");
		row = find_row(buf_span(&topic->scratch));
	}
	for (struct span rest = span_of(row != NULL ? row->markers : ""), name;
	     span_next(&rest, ' ', &name);)
		buf_printf(
		    &topic->names, " %.*s %.*s ", SPAN_ARGS(name), SPAN_ARGS(marker_aliases(name)));
	return row != NULL;
}

static size_t
find_name(struct topic *topic, struct span name)
{
	buf_truncate(&topic->scratch, 0);
	buf_add_char(&topic->scratch, ' ');
	fold_compact(&topic->scratch, name);
	buf_add_char(&topic->scratch, ' ');
	if (topic->scratch.len <= 2)
		return SPAN_NOT_FOUND;
	return span_find(buf_span(&topic->names), buf_span(&topic->scratch));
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

void
topic_close(struct topic *topic)
{
	buf_free(&topic->names);
	buf_free(&topic->scratch);
}
