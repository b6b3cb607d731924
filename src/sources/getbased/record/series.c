#include "series.h"

#include "decimal.h"
#include "getbased/base/mem.h"

#define MAX_DAYS 3660
#define ARROW "→"
#define NO_VALUE "—"
#define SOURCE_END "): "
#define MANUAL_TITLE "## Wearables — manual-entry"

/* The text does not carry the ids. An id comes twice where older apps wrote another label. */
static const struct metric {
	const char *id;
	const char *label;
} metrics[] = {
    {"hrv_rmssd", "HRV (🌙)"},
    {"hrv_rmssd", "HRV (overnight)"},
    {"hrv_day", "HRV (☀️)"},
    {"hrv_day", "HRV (daytime)"},
    {"hrv_sdnn", "HRV (SDNN)"},
    {"rhr", "Resting HR"},
    {"hr_day", "Heart rate (☀️)"},
    {"hr_day", "Heart rate (daytime)"},
    {"sleep_score", "Sleep (score)"},
    {"readiness_score", "Readiness (score)"},
    {"activity_score", "Activity (score)"},
    {"steps", "Steps"},
    {"strain", "Strain (day)"},
    {"stress_high_min", "Stress (high)"},
    {"resilience_level", "Resilience (level)"},
    {"cardio_age", "Cardio age"},
    {"weight", "Weight"},
    {"bp_systolic", "BP (syst)"},
    {"bp_diastolic", "BP (dia)"},
    {"spo2_avg", "SpO₂"},
    {"body_temp_delta", "Body temp (Δ)"},
    {"glucose_avg", "Glucose (avg)"},
    {"pwv", "PWV"},
    {"vascular_age", "Vascular age"},
    {"cardio_fitness", "Cardio fit (score)"},
    {"body_fat_pct", "Body fat"},
    {"fat_mass_kg", "Fat mass"},
    {"muscle_mass_kg", "Muscle"},
    {"lean_mass_kg", "Lean mass"},
    {"bone_mass_kg", "Bone"},
    {"water_mass_kg", "Water"},
    {"visceral_fat", "Visceral fat"},
    {"nerve_health_score", "Nerve health (score)"},
    {"body_temp", "Body temp"},
    {"skin_temp", "Skin temp"},
    {"sleep_total_min", "Sleep total"},
    {"sleep_deep_min", "Deep sleep"},
    {"sleep_light_min", "Light sleep"},
    {"sleep_rem_min", "REM sleep"},
    {"sleep_awake_min", "Awake (in bed)"},
    {"sleep_hr_avg", "Sleep HR (avg)"},
    {"sleep_breathing_rate", "Breathing (sleep)"},
    {"sleep_snoring_min", "Snoring"},
    {"sleep_breath_disturb", "Apnea (level)"},
};

bool
metric_is_known(struct span id)
{
	for (size_t i = 0; i < COUNT_OF(metrics); i++)
		if (span_equal_nocase(id, span_of(metrics[i].id)))
			return true;
	return false;
}

/* Only a unit may follow a label, so "Body temp (Δ) °C" is not "Body temp". */
static const struct metric *
find_metric(struct span label)
{
	for (size_t i = 0; i < COUNT_OF(metrics); i++) {
		struct span unit = label;

		if (span_skip(&unit, metrics[i].label) &&
		    (unit.len == 0 || span_skip(&unit, " ")) && !span_starts(unit, "(") &&
		    span_find(unit, SPAN(" ")) == SPAN_NOT_FOUND)
			return &metrics[i];
	}
	return NULL;
}

const char *
metric_of_label(struct span label)
{
	const struct metric *metric = find_metric(label);

	return metric != NULL ? metric->id : NULL;
}

struct span
label_without_unit(struct span label)
{
	const struct metric *metric = find_metric(label);

	return metric != NULL ? span_of(metric->label) : label;
}

struct span
label_abbreviation(struct span folded)
{
	static const char *const pairs[][2] = {{"restingheartrate", "restinghr"},
	    {"heartratevariability", "hrv"}, {"bloodpressure", "bp"}, {"bloodoxygen", "spo2"},
	    {"temperature", "temp"}, {"bodytemperature", "bodytemp"},
	    {"skintemperature", "skintemp"}};

	for (size_t i = 0; i < COUNT_OF(pairs); i++)
		if (span_is(folded, pairs[i][0]))
			return span_of(pairs[i][1]);
	return folded;
}

struct span
series_label(struct span line)
{
	size_t end = span_find(line, SPAN(SOURCE_END));

	if (end == SPAN_NOT_FOUND || span_starts(line, "#"))
		return SPAN("");
	while (end > 0 && line.data[end] != '(')
		end--;
	return span_trim(span_head(line, end));
}

bool
series_next_value(struct span *rest, struct span *value)
{
	struct span after = *rest;

	*value = SPAN("");
	if (!span_skip(&after, NO_VALUE) && !decimal_take(&after, value))
		return false;
	if (after.len > 0 && (!span_skip(&after, ARROW) || after.len == 0))
		return false;
	*rest = after;
	return true;
}

bool
series_parse(struct span line, struct series *series)
{
	size_t end = span_find(line, SPAN(SOURCE_END)), count = 0;
	double min = 0, max = 0, sum = 0;
	struct span rest, number;
	int places = 1;

	if (series_label(line).len == 0)
		return false;
	rest = span_trim(span_from(line, end + 2));
	*series = (struct series){.heading = span_head(line, end + 1), .values = rest};
	for (; series_next_value(&rest, &number); series->days++) {
		double value = decimal_value(number);

		series->latest_age++;
		if (number.len == 0)
			continue;
		if (count == 0 || value < min) {
			min = value;
			series->min = number;
		}
		if (count++ == 0 || value > max) {
			max = value;
			series->max = number;
		}
		sum += value;
		places = decimal_places(number) > places ? decimal_places(number) : places;
		series->latest = number;
		series->latest_age = 0;
	}
	series->missing = series->days - count;
	series->mean = count > 0 ? decimal_round(sum / (double)count, places + 1) : 0;
	return series->days > 0 && rest.len == 0;
}

bool
series_window_read(struct series_window *window, const struct block *block)
{
	struct span name = block->name, rest = block->body, line;
	long long days;

	if (block->kind != BLOCK_SECTION || !span_skip(&name, SERIES_PREFIX) ||
	    !span_chop(&name, "d") || !span_to_integer(name, &days) || days <= 0 || days > MAX_DAYS)
		return false;
	*window = (struct series_window){.block = block, .days = (long)days};
	do
		window->manual = rest;
	while (span_next_line(&rest, &line) && !span_starts(line, "###") &&
	    !span_starts(line, MANUAL_TITLE));
	window->lines = span_head(block->body, block->body.len - window->manual.len);
	return true;
}

/* A line that is not one value a day cannot be cut, and stays whole. */
void
series_add_last_lines(struct buf *out, const struct series_window *window, long days)
{
	struct series series;

	for (struct span rest = window->lines, line, value; span_next_line(&rest, &line);) {
		if (span_starts(line, "#") || line.len == 0)
			continue;
		if (series_parse(line, &series) && series.days == (size_t)window->days) {
			for (long i = days; i < window->days; i++)
				series_next_value(&series.values, &value);
			buf_printf(out, "%.*s: ", SPAN_ARGS(series.heading));
			line = series.values;
		}
		buf_add_span(out, line);
		buf_add_char(out, '\n');
	}
}

/* An entry starts with its date, and its note may run on over lines. */
void
series_add_manual_since(struct buf *out, const struct series_window *window, long day)
{
	struct span rest = window->manual, heading, line;
	size_t start = out->len;
	struct when when;

	span_next_line(&rest, &heading);
	for (bool inside = true; span_next_line(&rest, &line);) {
		struct span after = line;

		if (when_take_date(&after, &when) && span_starts(after, " — "))
			inside = when_may_be_within(&when, day, LAST_DAY);
		if (inside && out->len == start)
			buf_add_span(out, heading);
		if (inside)
			buf_printf(out, "\n%.*s", SPAN_ARGS(line));
	}
}
