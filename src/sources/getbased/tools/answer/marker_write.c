/* Writes a marker's entry: its standing, readings, samples and notes, whole or in parts. */
#include "marker_write.h"

#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"

/* Each part of a divided marker repeats its name and range, so those must be short. */
#define REPEATED_MAX_BYTES 512
#define FIRST_PART_MAX_SAMPLES 4

/* A marker's entry, or one part of it. */
struct part {
	const struct history *history;
	unsigned extras;
	size_t first, count; /* of the history's results */
	bool with_samples;   /* all of the history's, wherever they stand */
};

static const struct {
	enum borderline reason;
	const char *name, *text;
} borderline_reasons[] = {
    {BORDERLINE_NEAR_LOW, "nearLowerBound", "near its lower bound"},
    {BORDERLINE_NEAR_HIGH, "nearUpperBound", "near its upper bound"},
    {BORDERLINE_BELOW_OPTIMAL, "belowOptimal", "below its optimal range"},
    {BORDERLINE_ABOVE_OPTIMAL, "aboveOptimal", "above its optimal range"},
};

void
write_marker_start(struct forms *out, const struct history *history)
{
	const struct marker *marker = history->marker;

	json_begin_object(&out->json, NULL);
	write_word(out, "", "name", marker->name);
	write_word(out, " [", "section", marker->section);
	buf_add_text(&out->text, "]: ");
	json_put_span(&out->json, "unit", history->conversion.unit);
	if (history->conversion.kind == CONVERSION_MADE)
		json_put_span(&out->json, "writtenUnit", marker->unit);
	if (history->conversion.kind == CONVERSION_UNKNOWN)
		json_put_bool(&out->json, "converted", false);
}

static void
write_borderline(struct forms *out, const struct history *history)
{
	unsigned reasons = history_borderline(history);

	json_begin_array(&out->json, "borderline");
	for (size_t i = 0, count = 0; i < COUNT_OF(borderline_reasons); i++) {
		if ((reasons & borderline_reasons[i].reason) == 0)
			continue;
		buf_printf(&out->text, "%s%s", count++ > 0 ? " and " : " but ",
		    borderline_reasons[i].text);
		json_put_string(&out->json, NULL, borderline_reasons[i].name);
	}
	json_end_array(&out->json);
}

static void
write_age(struct forms *out, const struct history *history, unsigned extras)
{
	long age = history_age(history);

	if (age < 0 || !history->is_current || (age <= OLD_RESULT_DAYS && (extras & WITH_AGE) == 0))
		return;
	buf_printf(&out->text, "; last tested %s%s", age_text(age).text,
	    (extras & AGE_AT_PUSH) != 0 ? " as of the push" : "");
	json_put_integer(&out->json, "ageDays", age);
}

/* The remarks on a run of readings, which follow their line so that the values stay readable. */
struct remarks {
	struct buf written, drawn;
	struct buf dates[STATUS_LOW + 1]; /* by our position */
	const struct result *run;         /* the first of the last readings that had one position */
	size_t run_end;                   /* where its date ends in those dates */
};

/* A reading shows a status and ranges only where the marker's heading does not speak for it. */
static void
write_own_rating(struct forms *out, const struct history *history, const struct result *reading)
{
	bool is_newest = reading == history->newest;
	bool differs = reading->ranges != history->newest->ranges;
	const struct rating *ranges = reading->ranges;
	struct result unplaced = *reading;

	unplaced.position = reading->status;
	if (reading->has_own_ranges || differs ||
	    (!is_newest && status_is_flagged(reading->status))) {
		buf_add_text(&out->text, " [");
		write_standing(out, &unplaced);
		/* Many readings may repeat the marker's ranges, so those must be short. */
		if (reading->has_own_ranges ||
		    (differs &&
		        ranges->range.written.len + ranges->other.written.len <=
		            REPEATED_MAX_BYTES))
			write_ranges(out, reading, &history->conversion);
		buf_add_char(&out->text, ']');
	} else if (!is_newest && reading->status != STATUS_NOT_GIVEN) {
		json_put_string(&out->json, "status", marker_status_name(reading->status));
	}
}

/* Readings in a row that have one position are given as "2024-02-06 to 2026-11-03". */
static void
note_position(struct remarks *remarks, const struct history *history, const struct result *reading,
    struct span date)
{
	struct buf *dates;

	if (reading == history->newest || reading->status != STATUS_NOT_GIVEN ||
	    reading->position == STATUS_UNRATED || reading->position == STATUS_NORMAL) {
		remarks->run = NULL;
		return;
	}
	dates = &remarks->dates[reading->position];
	if (remarks->run != NULL && remarks->run->position == reading->position &&
	    reading[-1].sample.len == 0) {
		buf_truncate(dates, remarks->run_end);
		buf_printf(
		    dates, "%s%.*s", reading == remarks->run + 1 ? ", " : " to ", SPAN_ARGS(date));
		return;
	}
	buf_printf(dates, "%s%.*s", dates->len > 0 ? ", " : "", SPAN_ARGS(date));
	remarks->run = reading;
	remarks->run_end = dates->len;
}

static void
write_reading(struct forms *out, struct remarks *remarks, const struct part *part,
    const struct result *reading)
{
	const struct history *history = part->history;
	const struct when *when = &reading->when;
	struct span date = when->text.len > 0 ? when->text : SPAN("undated");
	struct forms drawn;

	buf_add_span(&out->text, date);
	buf_add_text(&out->text, ": ");
	json_begin_object(&out->json, NULL);
	json_put_span(&out->json, "date", when->text);
	write_value(out, "value", reading->value, &history->conversion);
	if (conversion_changes_numbers(&history->conversion)) {
		buf_printf(&remarks->written, "%s%.*s", remarks->written.len > 0 ? ", " : "",
		    SPAN_ARGS(reading->value));
		json_put_raw(&out->json, "written", reading->value);
	}
	write_own_rating(out, history, reading);
	if (result_is_placed_by_us(reading))
		json_put_string(&out->json, "position", position_name(reading->position));
	note_position(remarks, history, reading, date);
	drawn = (struct forms){.json = out->json};
	write_circumstances(&drawn, history, reading, " ", "");
	out->json = drawn.json;
	if (drawn.text.len > 0)
		buf_printf(&remarks->drawn, "%s%.*s%s", remarks->drawn.len > 0 ? "; " : "",
		    SPAN_ARGS(date), drawn.text.data);
	if ((part->extras & FOR_DRAWING) != 0 && when->first <= when->last &&
	    (when->is_age || !is_digit(date.data[0]))) {
		json_put_string(&out->json, "earliest", iso_date(when->first).text);
		json_put_string(&out->json, "latest", iso_date(when->last).text);
	}
	json_end_object(&out->json);
}

static void
write_readings(
    struct forms *out, struct remarks *remarks, const struct part *part, const char *before)
{
	const struct history *history = part->history;
	size_t count = 0;

	json_begin_array(&out->json, "readings");
	for (size_t i = part->first; i < part->first + part->count; i++) {
		if (history->results[i].sample.len > 0)
			continue;
		buf_add_text(&out->text, count++ > 0 ? ", " : before);
		write_reading(out, remarks, part, &history->results[i]);
	}
	json_end_array(&out->json);
	if (count > 0)
		unit_add_text(&out->text, history->conversion.unit);
	if (history->conversion.kind == CONVERSION_UNKNOWN)
		buf_add_text(&out->text, " (not converted)");
}

static void
add_remarks(struct buf *text, struct remarks *remarks, const struct history *history)
{
	static const char *const titles[STATUS_LOW + 1] = {
	    [STATUS_NOT_GIVEN] = "Too near a rounded bound to compare, or range not known",
	    [STATUS_HIGH] = "Above the range by our comparison",
	    [STATUS_LOW] = "Below the range by our comparison"};

	for (size_t i = COUNT_OF(titles); i-- > 0; buf_free(&remarks->dates[i]))
		if (remarks->dates[i].len > 0)
			buf_printf(text, "\n  %s: %s", titles[i], remarks->dates[i].data);
	if (remarks->drawn.len > 0)
		buf_printf(text, "\n  Drawn: %s", remarks->drawn.data);
	if (remarks->written.len > 0) {
		buf_printf(text, "\n  As written: %s", remarks->written.data);
		unit_add_text(text, history->marker->unit);
	}
}

static void
write_notes(struct forms *out, const struct history *history, bool with_users)
{
	const struct marker *marker = history->marker;
	struct forms notes = {0};

	if (marker->remark.len > 0) {
		buf_add_text(&notes.text, "\n  Note: ");
		write_user_text(&notes, NULL, marker->remark);
	}
	for (size_t i = 0; with_users && i < marker->note_count; i++) {
		if (!history_has_note(history, &marker->notes[i]))
			continue;
		buf_add_text(&notes.text, "\n  Note: ");
		write_user_text(&notes, NULL, marker->notes[i].text);
	}
	if (notes.text.len == 0)
		return;
	buf_add_buf(&out->text, &notes.text);
	json_begin_array(&out->json, "notes");
	buf_add_buf(&out->json, &notes.json);
	json_end_array(&out->json);
}

/* Samples that are the newest results come before the readings. */
static void
write_part(struct forms *out, const struct part *part)
{
	const struct history *history = part->history;

	bool samples = part->with_samples && history_count_samples(history) > 0;
	bool samples_lead = samples && history->newest->sample.len > 0;
	struct remarks remarks = {0};

	write_marker_start(out, history);
	if ((part->extras & FOR_DRAWING) != 0 && history->marker->ambiguous)
		json_put_bool(&out->json, "ambiguous", true);
	write_standing(out, history->newest);
	if ((part->extras & WITH_BORDERLINE) != 0)
		write_borderline(out, history);
	write_ranges(out, history->newest, &history->conversion);
	if (samples_lead) {
		buf_add_text(&out->text, "; samples of one day, which the app does not rate: ");
		write_samples(out, history);
		write_age(out, history, part->extras);
	}
	write_readings(out, &remarks, part, samples_lead ? "\n  Earlier readings: " : "; ");
	if (!samples_lead)
		write_age(out, history, part->extras);
	add_remarks(&out->text, &remarks, history);
	if (samples && !samples_lead) {
		buf_add_text(
		    &out->text, "\n  Several samples on one day, placed by our comparison: ");
		write_samples(out, history);
	}
	write_notes(out, history, (part->extras & WITH_NOTES) != 0);
	buf_add_char(&out->text, '\n');
	json_end_object(&out->json);
}

void
write_marker(struct forms *out, const struct history *history, unsigned extras)
{
	write_part(out, &(struct part){history, extras, 0, history->count, true});
}

static bool
first_part_has_samples(const struct history *history)
{
	return history_count_samples(history) <= FIRST_PART_MAX_SAMPLES;
}

static void
write_divided(struct forms *out, const void *subject, size_t first, size_t count)
{
	const struct part *whole = subject;

	write_part(out,
	    &(struct part){whole->history, whole->extras & ~(unsigned)WITH_NOTES, first, count,
	        first == 0 && first_part_has_samples(whole->history)});
}

/* What did not go into the parts is given as the app wrote it. */
static void
add_rest(struct answer *rest, const void *subject, bool parts_were_written)
{
	const struct part *whole = subject;
	const struct history *history = whole->history;
	const struct marker *marker = history->marker;
	bool has_samples = parts_were_written && first_part_has_samples(history);

	if (!parts_were_written && marker->count > 0)
		answer_add_text(rest, &answer_unparsed, marker->line);
	for (size_t i = 0; !has_samples && i < marker->sample_count; i++) {
		const struct sample *sample = &marker->samples[i];

		if (when_is_within(&sample->when, history->first, history->last))
			buf_printf(&answer_add_entry(rest, &answer_unparsed)->forms.text,
			    "%.*s [sample %.*s]: %.*s", SPAN_ARGS(sample->when.text),
			    SPAN_ARGS(sample->id), SPAN_ARGS(sample->written));
	}
	for (size_t i = 0; (whole->extras & WITH_NOTES) != 0 && i < marker->note_count; i++)
		if (history_has_note(history, &marker->notes[i]))
			answer_add_text(rest, &answer_long_notes, marker->notes[i].written);
}

void
add_marker_entry(struct answer *answer, const struct answer_list *list,
    const struct history *history, unsigned extras)
{
	const struct marker *marker = history->marker;
	struct answer_entry *entry = answer_add_entry(answer, list);
	struct part *whole = mem_alloc(sizeof(*whole));
	bool divisible = marker->remark.len == 0 &&
	    marker->name.len + history->newest->ranges->range.label.len <= REPEATED_MAX_BYTES;

	*whole = (struct part){history, extras, 0, history->count, true};
	write_part(&entry->forms, whole);
	entry->divider =
	    (struct entry_divider){whole, divisible ? history->count : 0, write_divided, add_rest};
}
