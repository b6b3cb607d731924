/* The everyday names of the app's sections, and matching a query against a record's sections. */
#include "sections.h"

#include "aliases.h"
#include "getbased/base/mem.h"
#include "getbased/base/settings/bundle.h"
#include "getbased/base/text/fold.h"
#include "getbased/base/text/nearest.h"
#include "sources/getbased/record/scope.h"

/* A row with one section also answers to that section's own name. The words are folded. */
static const struct everyday {
	const char *sections;
	const char *words;
} everyday_names[] = {
    {"profile", ""},
    {"healthGoals", "goals goal"},
    {"interpretiveLens", "lens"},
    {"labCollectionContext", "collection fasting"},
    {"labSampleResults", "samples"},
    {"biologyScores", ""},
    {"biologicalCoherence", ""},
    {"biologyCoherence", ""},
    {"biochemistry", "chemistry"},
    {"hormones", "hormone"},
    {"electrolytes", ""},
    {"lipids", "cholesterol lipid"},
    {"iron", ""},
    {"proteins", ""},
    {"thyroid", ""},
    {"vitamins", ""},
    {"diabetes", "bloodsugar"},
    {"tumorMarkers", "tumourmarkers tumor tumour cancer cancermarkers"},
    {"coagulation", "clotting"},
    {"hematology", "haematology"},
    {"differential", ""},
    {"lymphocyteSubsets", ""},
    {"boneMetabolism", ""},
    {"urinalysis", "urine"},
    {"cardiac", ""},
    {"bodyComposition", ""},
    {"boneDensity", ""},
    {"calculatedRatios", "ratios"},
    {"fattyAcids", ""},
    {"userNotes", "diary journal symptoms"},
    {"markerNotes", ""},
    {"markerValueNotes", ""},
    {"diagnoses",
        "diagnosis conditions condition medicalconditions medicalhistory history familyhistory "
        "illnesses diseases allergies allergy"},
    {"supplements",
        "supplement medications medication medicines medicine meds drugs pills prescriptions "
        "therapies treatments"},
    {"biometrics", "bloodpressure bp weight height bmi pulse vitals vitalsigns"},
    {"genetics", "dna genes gene genome genetic snps"},
    {"wearables", "wearable watch tracker heartrate restingheartrate heartratevariability"},
    {"menstrualCycle", "cycle period periods menstruation menstrual"},
    {"diet", "digestion"},
    {"nutrition", "calories macros"},
    {"exercise", "sport sports training workouts fitness"},
    {"sleepRest", "sleep sleepandrest"},
    {"lightCircadian", "circadian lightandcircadian"},
    {"stress", ""},
    {"loveLife", "sex sexlife sexualhealth libido relationship relationships"},
    {"environment", ""},
    {"emfAssessment", "emf"},
    {"changeTimeline", "changehistory"},
    {"contextNotes", ""},
    {"sun", "sunlight"},
    {"diet,nutrition", "food foods meals eating"},
    {"boneMetabolism,boneDensity", "bone bones"},
    {"hematology,differential", "bloodcount cbc fbc"},
    {"userNotes,contextNotes,markerNotes,markerValueNotes", "notes"},
    {"biologyScores,biologicalCoherence,biologyCoherence", "scores"},
};

/* Best last. */
enum match {
	MATCH_NONE,
	MATCH_WORD_STARTS,
	MATCH_WORDS,
	MATCH_TITLE,
	MATCH_NAME_START,
};

struct matcher {
	struct span query;
	struct buf query_words;
	struct buf spaced, words; /* of the current block */
};

const char *
section_names_for(struct span everyday)
{
	const char *sections = NULL;
	struct buf folded = {0};

	fold_compact(&folded, everyday);
	for (size_t i = 0; i < COUNT_OF(everyday_names) && sections == NULL; i++)
		if (span_equal_nocase(buf_span(&folded), span_of(everyday_names[i].sections)) ||
		    word_list_has(everyday_names[i].words, buf_span(&folded)))
			sections = everyday_names[i].sections;
	buf_free(&folded);
	return sections;
}

/* Returns the sections whose name is nearest to a mistyped one, or NULL. */
static const char *
sections_near(struct span typed)
{
	struct nearest nearest = {.typed = typed};

	for (size_t i = 0; i < COUNT_OF(everyday_names); i++) {
		nearest_consider(&nearest, everyday_names[i].sections);
		for (struct span rest = span_of(everyday_names[i].words), word;
		     span_next(&rest, ' ', &word);)
			nearest_consider(&nearest, string_copy(word));
	}
	return nearest.word != NULL ? section_names_for(span_of(nearest.word)) : NULL;
}

/* Returns "dna,genetics,loveLife" for "dna, love life". */
static const char *
expand_deny_list(const char *list)
{
	struct strings names = {0};

	for (struct span rest = span_of(list), name; name_list_next(&rest, &name);) {
		bool is_pattern = span_find(name, SPAN("*")) != SPAN_NOT_FOUND;
		const char *sections = is_pattern ? NULL : section_names_for(name);

		/* The name stays, since it may also be a category of the user's own. */
		if (sections == NULL || span_find(name, SPAN(" ")) == SPAN_NOT_FOUND)
			strings_add(&names, name);
		/* The bundle's user has no connect or doctor to point out a typing mistake. */
		if (sections == NULL && !is_pattern && bundle_is_running())
			sections = sections_near(name);
		if (sections != NULL && !span_is(name, sections))
			strings_add(&names, span_of(sections));
	}
	return names.count > 0 ? strings_join(&names, ",") : list;
}

int
sections_load_limit(struct name_filter *limit, const struct settings *settings, struct error *err)
{
	if (name_filter_load(limit, settings, SETTING_ALLOW_SECTIONS, NULL, err) != 0 ||
	    settings_limit(settings, SETTING_DENY_SECTIONS, limit->deny, err) != 0)
		return -1;
	for (size_t i = 0; i < SETTINGS_LAYERS; i++)
		if ((limit->deny[i] = expand_deny_list(limit->deny[i])) != NULL &&
		    name_list_check(limit->deny[i], SETTING_DENY_SECTIONS, err) != 0)
			return -1;
	return 0;
}

static enum match
match_word(struct span words, struct span wanted)
{
	enum match best = MATCH_NONE;
	struct span word;

	while (span_next(&words, ' ', &word)) {
		if (span_equal(word, wanted))
			return MATCH_WORDS;
		if (span_starts_nocase(word, wanted))
			best = MATCH_WORD_STARTS;
	}
	return best;
}

static enum match
match_block(struct matcher *m, const struct block *block)
{
	struct span rest = buf_span(&m->query_words), wanted;
	enum match worst = MATCH_WORDS;
	size_t name_len;

	if (m->query.len > 0 && span_starts_nocase(block->name, m->query))
		return MATCH_NAME_START;
	if (rest.len == 0)
		return MATCH_NONE;
	buf_truncate(&m->words, 0);
	buf_truncate(&m->spaced, 0);
	split_camel_case(&m->spaced, block->name);
	fold_words(&m->words, buf_span(&m->spaced));
	name_len = m->words.len;
	buf_add_char(&m->words, ' ');
	fold_words(
	    &m->words, block->kind == BLOCK_CRITICAL ? SPAN("Flagged markers") : block->title);
	if (span_equal(rest, span_head(buf_span(&m->words), name_len)) ||
	    span_equal(rest, span_from(buf_span(&m->words), name_len + 1)))
		return MATCH_TITLE;
	while (worst != MATCH_NONE && span_next(&rest, ' ', &wanted)) {
		/* Titles write "and" as "&". */
		enum match match = span_is(wanted, "and") && rest.len > 0
		    ? worst
		    : match_word(buf_span(&m->words), wanted);

		worst = match < worst ? match : worst;
	}
	return worst;
}

/* A category whose only results are samples has markers, but no section. */
static void
add_named(struct name_set *found, const struct record *record, struct span name, bool labs_only)
{
	const struct context *context = record->context;

	for (const struct block *b = context->blocks; b < context->blocks + context->count; b++) {
		if ((b->lab || !labs_only) &&
		    (section_is_named(b->name, name) || span_equal_nocase(b->label, name))) {
			name_set_add(found, b->name);
			return;
		}
	}
	for (size_t i = 0; labs_only && i < record->count; i++)
		if (record->markers[i].parsed &&
		    span_equal_nocase(record->markers[i].section, name))
			name_set_add(found, record->markers[i].section);
}

static void
add_similar(
    struct found_sections *found, const struct record *record, struct span query, bool labs_only)
{
	const struct context *context = record->context;
	struct matcher m = {.query = query};
	const struct block *best = NULL;
	enum match level = MATCH_NONE;
	struct name_set all = {0};

	fold_words(&m.query_words, query);
	for (const struct block *b = context->blocks; b < context->blocks + context->count; b++) {
		enum match match = b->lab || !labs_only ? match_block(&m, b) : MATCH_NONE;

		if (match != MATCH_NONE)
			name_set_add(&all, b->name);
		if (match > level) {
			level = match;
			best = b;
		}
	}
	if (best != NULL && found->meant.count == 0)
		name_set_add(&found->meant, best->name);
	for (size_t i = 0; i < all.count; i++)
		if (!name_set_has(&found->meant, all.names[i]))
			name_set_add(&found->others, all.names[i]);
}

struct found_sections
sections_find(const struct record *record, struct span query, bool labs_only)
{
	struct found_sections found = {0};
	struct span rest, name;
	bool limit_covers = false, is_own_name;

	/* Models copy a whole tag, or an answer's heading. */
	if (span_ends(query, "]") && span_skip(&query, "["))
		query.len--;
	span_skip(&query, "section:");
	add_named(&found.meant, record, query, labs_only);
	if (found.meant.count > 0)
		return found;
	/* "wearables-" is the start of another name. */
	rest = span_of(span_ends(query, "-") ? NULL : section_names_for(query));
	is_own_name = section_is_named(rest, query);
	while (span_next(&rest, ',', &name)) {
		add_named(&found.meant, record, name, labs_only);
		limit_covers |= record_withholds(record, name);
	}
	/* No near match may stand in for a withheld section that was asked for by its name. */
	if (!(is_own_name && limit_covers) && !name_filter_denies(&record->limit, query))
		add_similar(&found, record, query, labs_only);
	found.withheld =
	    found.meant.count == 0 && (limit_covers || record_withholds(record, query));
	return found;
}
