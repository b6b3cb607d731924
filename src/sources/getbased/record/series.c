/* Parses the sections of daily values, and sums up each metric. */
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
    {"vo2max", "VO₂max"},
};

/* For every other metric, devices write 0 to mean that they were not worn. */
static const char *const zero_is_real[] = {"steps", "stress_high_min", "body_temp_delta",
    "sleep_snoring_min", "sleep_awake_min", "activity_score", NULL};

/* These add up through the day. */
static const char *const running_totals[] = {"steps", "stress_high_min", NULL};

static bool
is_one_of(const char *id, const char *const *ids)
{
	while (*ids != NULL && !span_is(span_of(id), *ids))
		ids++;
	return *ids != NULL;
}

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

/* The label and unit of a line, even if its values cannot be parsed; or empty. */
static struct span
label_of(struct span line)
{
	size_t end = span_find(line, SPAN(SOURCE_END));

	if (end == SPAN_NOT_FOUND || span_starts(line, "#"))
		return SPAN("");
	while (end > 0 && line.data[end] != '(')
		end--;
	return span_trim(span_head(line, end));
}

bool
series_next_value(const struct series *series, struct span *rest, struct span *value)
{
	struct span after = *rest;

	*value = SPAN("");
	if (!span_skip(&after, NO_VALUE) && !decimal_take(&after, value))
		return false;
	if (after.len > 0 && (!span_skip(&after, ARROW) || after.len == 0))
		return false;
	if (decimal_value(*value) == 0 && !is_one_of(series->id, zero_is_real))
		*value = SPAN("");
	*rest = after;
	return true;
}

static void
sum_up(struct series *series, struct span values)
{
	struct span rest = values, number;
	double min = 0, max = 0, sum = 0;
	size_t count = 0;
	int places = 1;

	*series = (struct series){series->line, series->label, series->name, series->id,
	    .heading = series->heading, .values = values};
	for (; series_next_value(series, &rest, &number); values = rest) {
		double value = decimal_value(number);

		series->days++;
		series->latest_age++;
		if (number.len == 0) {
			series->missing++;
			series->not_worn += !span_starts(values, NO_VALUE);
			continue;
		}
		series->latest = number;
		series->latest_age = 0;
		if ((series->running = rest.len == 0 && is_one_of(series->id, running_totals)))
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
	}
	series->mean = count > 0 ? decimal_round(sum / (double)count, places + 1) : 0;
	series->parsed = series->days > 0 && rest.len == 0;
}

struct series
series_parse(struct span line)
{
	struct series series = {line, label_of(line), label_of(line), NULL, .parsed = false};
	const struct metric *metric = find_metric(series.label);
	size_t end = span_find(line, SPAN(SOURCE_END));

	if (metric != NULL) {
		series.id = metric->id;
		series.name = span_of(metric->label);
	}
	if (series.label.len > 0) {
		series.heading = span_head(line, end + 1);
		sum_up(&series, span_trim(span_from(line, end + 2)));
	}
	return series;
}

/* Returns 0 for a block that is no series. */
static long
days_of(const struct block *block)
{
	struct span name = block->name;
	long long days;

	if (block->kind != BLOCK_SECTION || !span_skip(&name, SERIES_PREFIX) ||
	    !span_chop(&name, "d") || !span_to_integer(name, &days) || days <= 0 || days > MAX_DAYS)
		return 0;
	return (long)days;
}

/* With a value too few or too many, no value's day is known, and the line stays whole. */
static void
add_metric(struct series_window *window, struct span line)
{
	struct series *series = mem_append(window->metrics, window->count);
	struct span rest, value;

	*series = series_parse(line);
	series->parsed &= series->days == (size_t)window->shared_days;
	if (!series->parsed || window->days == window->shared_days)
		return;
	rest = series->values;
	for (long i = window->days; i < window->shared_days; i++)
		series_next_value(series, &rest, &value);
	sum_up(series, rest);
}

/* An entry starts with its date, and its note may run on over lines. */
static struct span
manual_entries_since(struct span rest, long day)
{
	struct span heading = SPAN(""), line;
	struct buf kept = {0};
	struct when when;

	span_next_line(&rest, &heading);
	for (bool inside = true; span_next_line(&rest, &line);) {
		struct span after = line;

		if (when_take_date(&after, &when) && span_starts(after, " — "))
			inside = when_may_be_within(&when, day, LAST_DAY);
		if (inside && kept.len == 0)
			buf_add_span(&kept, heading);
		if (inside)
			buf_printf(&kept, "\n%.*s", SPAN_ARGS(line));
	}
	return buf_span(&kept);
}

bool
series_window_find(struct series_window *window, const struct context *context,
    const struct header *header, long days)
{
	struct span rest, line;
	long longest = 0;

	*window = (struct series_window){0};
	for (size_t i = 0; i < context->count; i++) {
		long shared = days_of(&context->blocks[i]);

		longest = shared > longest ? shared : longest;
		if (shared > 0 && days >= 0 && shared >= days &&
		    (window->block == NULL || (days > 0 && shared < window->shared_days)))
			*window = (struct series_window){
			    &context->blocks[i], days > 0 ? days : shared, .shared_days = shared};
	}
	if (window->block == NULL) {
		window->shared_days = longest;
		return false;
	}
	window->manual = rest = window->block->body;
	for (; span_next_line(&rest, &line) && !span_starts(line, "###") &&
	     !span_starts(line, MANUAL_TITLE);
	     window->manual = rest)
		if (line.len > 0 && !span_starts(line, "#"))
			add_metric(window, line);
	/* Without the day of the push, no manual entry is known to lie outside. */
	if (window->days < window->shared_days && header->dated)
		window->manual =
		    manual_entries_since(window->manual, header->today - window->days + 1);
	return true;
}
