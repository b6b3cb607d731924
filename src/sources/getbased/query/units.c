/* The tables of the app's unit conversions, and converting a number by them. */
#include "units.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "getbased/base/mem.h"
#include "sources/getbased/record/decimal.h"

#define HBA1C "HbA1c"
#define HBA1C_OVER 10.929
#define HBA1C_OFFSET 2.15

/* Significant digits of a converted number. The app rounds its own to the first. */
#define DATA_DIGITS 6
#define TEXT_MIN_DIGITS 3
#define TEXT_MAX_DIGITS 4

/*
 * The other unit's value is the SI value times the factor. Total T3 is left out: the app labels it
 * ng/dl but computes ng/ml, so neither its factor nor the true one would be safe.
 */
struct row {
	const char *names; /* with | between them */
	const char *si, *other;
	double factor;
};

static const struct row us_rows[] = {
    {"Glucose", "mmol/l", "mg/dl", 18.018},
    {"Urea (BUN)", "mmol/l", "mg/dl", 2.801},
    {"Creatinine", "µmol/l", "mg/dl", 0.01131},
    {"Uric Acid", "µmol/l", "mg/dl", 0.01681},
    {"Bilirubin Total|Bilirubin Direct|Bilirubin Indirect", "µmol/l", "mg/dl", 0.05848},
    {"AST|ALT|ALP|GGT|LDH|Creatine Kinase|Amylase|Lipase", "µkat/l", "U/L", 60},
    {"eGFR (CKD-EPI)|eGFR (Creatinine + Cystatin C)", "ml/s/1.73m²", "mL/min/1.73m²", 60},
    {"GFR Cystatin", "ml/s", "mL/min", 60},
    {"Cystatin C|hs-CRP|CRP|Albumin (Urine)", "mg/l", "mg/dl", 0.1},
    {"Testosterone|Bioactive Testosterone|DHT", "nmol/l", "ng/dl", 28.818},
    {"Free Testosterone", "pmol/l", "pg/ml", 0.2885},
    {"Estradiol", "pmol/l", "pg/ml", 0.2724},
    {"Progesterone", "nmol/l", "ng/ml", 0.3145},
    {"DHEA-S", "µmol/l", "µg/dl", 36.87},
    {"Androstenedione", "nmol/l", "ng/dl", 28.64},
    {"Cortisol", "nmol/l", "µg/dl", 0.03625},
    {"ACTH", "pmol/l", "pg/ml", 4.541},
    {"Aldosterone", "pmol/l", "ng/dl", 0.03605},
    {"Anti-Müllerian Hormone (AMH)", "pmol/l", "ng/ml", 0.14},
    {"Parathyroid Hormone (PTH)", "pmol/l", "pg/ml", 9.43},
    {"IGF-1|Prolactin|Ferritin|Thyroglobulin|C-peptide|PSA|CEA|Osteocalcin|P1NP", "µg/l", "ng/ml",
        1},
    {"Calcitonin|Beta-CTX", "ng/l", "pg/ml", 1},
    {"LH|FSH", "U/l", "mIU/mL", 1},
    {"Sodium|Potassium|Chloride", "mmol/l", "mEq/L", 1},
    {"Calcium Total|Calcium Ionized", "mmol/l", "mg/dl", 4.008},
    {"Phosphorus", "mmol/l", "mg/dl", 3.097},
    {"Magnesium (serum)|Magnesium RBC", "mmol/l", "mg/dl", 2.431},
    {"Copper", "µmol/l", "µg/dl", 6.355},
    {"Zinc", "µmol/l", "µg/dl", 6.54},
    {"Selenium", "µmol/l", "µg/dl", 7.8971},
    {"Total Cholesterol|HDL Cholesterol|LDL Cholesterol|Non-HDL Cholesterol", "mmol/l", "mg/dl",
        38.67},
    {"Triglycerides", "mmol/l", "mg/dl", 88.57},
    {"Apo A-I|Apo B|Transferrin|Ceruloplasmin|Total Protein (Urine)", "g/l", "mg/dl", 100},
    {"Iron|TIBC", "µmol/l", "µg/dl", 5.585},
    {"Total Protein|Albumin|Globulin|Hemoglobin|MCHC", "g/l", "g/dl", 0.1},
    {"TSH|Fasting Insulin", "mU/l", "µIU/mL", 1},
    {"Free T4", "pmol/l", "ng/dl", 0.07769},
    {"Free T3", "pmol/l", "pg/ml", 0.6513},
    {"Total T4", "nmol/l", "µg/dl", 0.07769},
    {"Vitamin D Total|Vitamin D3", "nmol/l", "ng/ml", 0.4006},
    {"Calcitriol (1,25-(OH)₂D)", "pmol/l", "pg/ml", 0.4167},
    {"Vitamin A", "µmol/l", "µg/dl", 28.65},
    {"Vitamin B12", "pmol/l", "pg/ml", 1.355},
    {"Folate", "nmol/l", "ng/ml", 0.4413},
    {"Vitamin C", "µmol/l", "mg/dl", 0.017612},
    {"Vitamin E (Alpha-Tocopherol)", "µmol/l", "mg/dl", 0.043071},
    {HBA1C, "mmol/mol", "%", 1},
    {"AFP (Alpha-Fetoprotein)", "kU/l", "ng/ml", 1.21},
    {"CA 125|CA 19-9|CA 15-3", "kU/l", "U/mL", 1},
    {"WBC|Platelets|Neutrophils #|Lymphocytes #|Monocytes #|Eosinophils #|Basophils #", "10^9/l",
        "K/µL", 1},
    {"RBC", "10^12/l", "M/µL", 1},
    {"Neutrophils %|Lymphocytes %|Monocytes %|Eosinophils %|Basophils %", "", "%", 100},
    {"Total T Cells (CD3+) #|CD4 T Cells (CD3+CD4+) #|CD8 T Cells (CD3+CD8+) #|B Cells (CD19+) #|"
     "NK Cells (CD3− CD16/CD56+) #",
        "10^9/l", "cells/µL", 1000},
    {"Creatinine (Urine)", "mmol/l", "mg/dl", 11.312},
    {"Urine Albumin/Creatinine Ratio|Urine Protein/Creatinine Ratio", "mg/mmol", "mg/g", 8.84},
    {"High-Sensitivity Troponin T|High-Sensitivity Troponin I|BNP|NT-proBNP", "ng/l", "pg/mL", 1},
    {"Lean Mass|Fat Mass", "kg", "lbs", 2.20462},
    {"TG/HDL Ratio", "", "", 2.29},
    {"Free T3/Free T4 Ratio", "", "", 8.3833},
    {"Serum Osmolality", "mOsm/kg", "mOsm/kg", 1},
};

/* What the app shows in Australia and New Zealand, where that is neither of the two above. */
static const struct row regional_rows[] = {
    {"Uric Acid", "µmol/l", "mmol/l", 0.001},
    {"Serum Osmolality", "mOsm/kg", "mmol/kg", 1},
    {"Prolactin", "µg/l", "mIU/l", 21.2},
    {"IGF-1", "µg/l", "nmol/l", 0.1307},
    {"C-peptide", "µg/l", "nmol/l", 0.331},
    {"C-peptide", "µg/l", "pmol/l", 331}, /* the newest app's SI */
    {"P1NP", "µg/l", "ng/l", 1000},
    {"Total Protein (Urine)", "g/l", "mg/l", 1000},
};

/* Takes the next character as the app compares them: with no case, no spaces and one micro. */
static char
next_plain(struct span *rest, bool unit)
{
	char c;

	while (span_skip(rest, " "))
		continue;
	if (unit && (span_skip(rest, "µ") || span_skip(rest, "μ")))
		return 'u';
	if (unit && span_starts_nocase(*rest, SPAN("mcg"))) {
		*rest = span_from(*rest, 2);
		return 'u';
	}
	if (unit && span_starts_nocase(*rest, SPAN("iu/")))
		*rest = span_from(*rest, 1);
	if (rest->len == 0)
		return '\0';
	c = to_lower(rest->data[0]);
	*rest = span_from(*rest, 1);
	return c;
}

static bool
are_alike(struct span a, struct span b, bool unit)
{
	while (a.len > 0 || b.len > 0)
		if (next_plain(&a, unit) != next_plain(&b, unit))
			return false;
	return true;
}

static bool
has_name(const struct row *row, struct span name)
{
	for (struct span rest = span_of(row->names), one; span_next(&rest, '|', &one);)
		if (are_alike(one, name, false))
			return true;
	return false;
}

static const struct row *
find_regional(const struct marker *marker)
{
	for (const struct row *row = regional_rows; row < regional_rows + COUNT_OF(regional_rows);
	     row++)
		if (has_name(row, marker->name) &&
		    are_alike(marker->unit, span_of(row->other), true))
			return row;
	return NULL;
}

/* Two ratios have no unit in either system, yet their values differ: there the header decides. */
static enum unit_system
system_of(const struct marker *marker, const struct row *row, const struct header *header)
{
	bool si = are_alike(marker->unit, span_of(row->si), true);
	bool us = are_alike(marker->unit, span_of(row->other), true);

	if (si && us)
		return row->factor == 1 ? UNITS_SI : header->system;
	if (si || us)
		return si ? UNITS_SI : UNITS_US;
	return UNITS_UNKNOWN;
}

static struct conversion
convert_hba1c(struct conversion c, bool to_us)
{
	c.one_place = true;
	*(to_us ? &c.over : &c.times) = HBA1C_OVER;
	*(to_us ? &c.after : &c.before) = HBA1C_OFFSET;
	return c;
}

static struct conversion
find_factors(const struct marker *marker, const struct header *header, enum unit_system wanted)
{
	struct conversion c = {CONVERSION_NONE, marker->unit, .times = 1, .over = 1};
	const struct row *row = us_rows, *regional;
	enum unit_system written = UNITS_UNKNOWN;

	if (wanted == UNITS_UNKNOWN)
		return c;
	while (row < us_rows + COUNT_OF(us_rows) && !has_name(row, marker->name))
		row++;
	if (row < us_rows + COUNT_OF(us_rows))
		written = system_of(marker, row, header);
	regional = find_regional(marker);
	if (written == UNITS_UNKNOWN && regional == NULL)
		c.kind = CONVERSION_UNKNOWN;
	if (c.kind == CONVERSION_UNKNOWN || written == wanted ||
	    (wanted == UNITS_SI && regional != NULL && span_is(span_of(regional->other), "pmol/l")))
		return c;
	c.kind = CONVERSION_MADE;
	c.unit = span_of(wanted == UNITS_US ? row->other : row->si);
	c.times = wanted == UNITS_US ? row->factor : 1;
	if (regional != NULL)
		c.over = regional->factor;
	else if (written == UNITS_US)
		c.over = row->factor;
	return span_is(span_of(row->names), HBA1C) ? convert_hba1c(c, wanted == UNITS_US) : c;
}

struct conversion
conversion_find(const struct marker *marker, const struct header *header, enum unit_system wanted)
{
	struct conversion c = find_factors(marker, header, wanted);

	c.is_fraction = c.unit.len == 0 && span_ends(marker->name, "%") &&
	    (c.kind == CONVERSION_MADE || decimal_value(marker->rating.range.high) <= 1);
	return c;
}

bool
unit_is_mislabelled(const struct marker *marker, const struct header *header)
{
	return header->system == UNITS_US && span_is(marker->name, "Total T3") &&
	    are_alike(marker->unit, SPAN("ng/dl"), true);
}

bool
conversion_changes_numbers(const struct conversion *conversion)
{
	return conversion->kind == CONVERSION_MADE && conversion->times != conversion->over;
}

static double
to_digits(double value, int digits)
{
	char text[sizeof("-1.23456e+308")];

	return snprintf(text, sizeof(text), "%.*g", digits, value) > 0 ? strtod(text, NULL) : value;
}

/* A whole number keeps all its digits: 1448 does not become 1450. */
static double
round_for_text(double value, int digits)
{
	return fabs(value) >= pow(10, digits) ? round(value) : to_digits(value, digits);
}

static int
measured_digits(struct span number)
{
	int digits = 0;

	for (size_t i = 0;
	     i < number.len && to_lower(number.data[i]) != 'e' && digits < TEXT_MAX_DIGITS; i++)
		digits += is_digit(number.data[i]) && (digits > 0 || number.data[i] != '0');
	return digits > TEXT_MIN_DIGITS ? digits : TEXT_MIN_DIGITS;
}

static double
convert(const struct conversion *c, struct span number)
{
	double value = (decimal_value(number) - c->before) * c->times / c->over + c->after;

	return c->one_place ? decimal_round(value, 1) : to_digits(value, DATA_DIGITS);
}

void
conversion_add(struct buf *out, const struct conversion *c, struct span number)
{
	if (conversion_changes_numbers(c))
		decimal_add(out, convert(c, number));
	else
		buf_add_span(out, number);
}

void
conversion_add_rounded(struct buf *out, const struct conversion *c, struct span number)
{
	if (conversion_changes_numbers(c))
		decimal_add(out, round_for_text(convert(c, number), measured_digits(number)));
	else
		buf_add_span(out, number);
}

void
conversion_add_percent(struct buf *out, const struct conversion *c, struct span number)
{
	decimal_add(out, round_for_text(convert(c, number) * 100, measured_digits(number)));
}

double
conversion_of_difference(const struct conversion *c, double amount, bool for_text)
{
	if (!conversion_changes_numbers(c))
		return amount;
	amount = amount * c->times / c->over;
	if (c->one_place)
		return decimal_round(amount, for_text ? 1 : 2);
	return for_text ? round_for_text(amount, TEXT_MIN_DIGITS) : to_digits(amount, DATA_DIGITS);
}
