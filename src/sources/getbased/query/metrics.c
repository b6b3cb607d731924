/* Holds what was asked for against the labels of a wearable series. */
#include "metrics.h"

#include "aliases.h"
#include "getbased/base/mem.h"
#include "getbased/base/text/fold.h"

/* The labels are short, so people's words for them are listed. The words are folded. */
static const struct {
	const char *words;
	const char *ids;
} everyday_names[] = {
    {"heartrate pulse", "rhr hr_day sleep_hr_avg"},
    {"restingheartrate restingpulse", "rhr"},
    {"heartratevariability", "hrv_rmssd hrv_day hrv_sdnn"},
    {"bloodpressure", "bp_systolic bp_diastolic"},
    {"systolic", "bp_systolic"},
    {"diastolic", "bp_diastolic"},
    {"bloodoxygen oxygen oxygensaturation", "spo2_avg"},
    {"temperature", "body_temp body_temp_delta skin_temp"},
    {"bodytemperature", "body_temp body_temp_delta"},
    {"skintemperature", "skin_temp"},
    {"bloodsugar bloodglucose", "glucose_avg"},
    {"bodyweight", "weight"},
};

/* Each way is tried only if those before it find nothing. */
enum way {
	BY_ID,
	AS_TYPED, /* the moon and the sun are lost in folding */
	FOLDED,
	WAYS,
};

/* A match must start before the unit, or "bp" would find the "bpm" of a heart rate. */
static bool
label_has(const struct series *series, struct span wanted, enum way way)
{
	struct buf label = {0};
	size_t name_len;
	bool found;

	if (way == AS_TYPED) {
		for (size_t at = 0; at < series->name.len; at++)
			if (span_starts_nocase(span_from(series->label, at), wanted))
				return true;
		return false;
	}
	fold_compact(&label, series->name);
	name_len = label.len;
	fold_compact(&label, span_from(series->label, series->name.len));
	found = wanted.len > 0 && span_find(buf_span(&label), wanted) < name_len;
	buf_free(&label);
	return found;
}

static bool
is_wanted(const struct series *series, struct span typed, struct span folded, enum way way)
{
	if (way != BY_ID)
		return label_has(series, way == AS_TYPED ? typed : folded, way);
	for (size_t i = 0; i < COUNT_OF(everyday_names); i++)
		if (word_list_has(everyday_names[i].words, folded))
			return word_list_has(everyday_names[i].ids, span_of(series->id));
	return span_equal_nocase(span_of(series->id), typed);
}

bool
metrics_keep(struct series_window *window, struct span wanted)
{
	enum way end = metric_is_known(wanted) ? AS_TYPED : WAYS;
	struct buf folded = {0};
	size_t kept = 0;

	fold_compact(&folded, wanted);
	for (enum way way = BY_ID; way < end && kept == 0; way++)
		for (size_t i = 0; i < window->count; i++)
			if (is_wanted(&window->metrics[i], wanted, buf_span(&folded), way))
				window->metrics[kept++] = window->metrics[i];
	if (kept > 0)
		window->count = kept;
	return kept > 0;
}
