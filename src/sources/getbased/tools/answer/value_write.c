/* Writes the parts that all lab answers share: values, ranges, circumstances, samples and doses. */
#include "getbased/base/json/write.h"
#include "marker_write.h"

void
write_word(struct forms *out, const char *before, const char *key, struct span word)
{
	if (word.len == 0)
		return;
	buf_add_text(&out->text, before);
	buf_add_span(&out->text, word);
	json_put_span(&out->json, key, word);
}

static void
put_value(
    struct buf *json, const char *key, struct span number, const struct conversion *conversion)
{
	if (number.len == 0)
		return;
	json_put_raw(json, key, SPAN(""));
	conversion_add(json, conversion, number);
}

void
write_value(
    struct forms *out, const char *key, struct span number, const struct conversion *conversion)
{
	conversion_add_rounded(&out->text, conversion, number);
	put_value(&out->json, key, number, conversion);
	if (!conversion->is_fraction)
		return;
	buf_add_text(&out->text, " (");
	conversion_add_percent(&out->text, conversion, number);
	buf_add_text(&out->text, " %)");
	if (span_is(span_of(key), "value")) {
		json_put_raw(&out->json, "percent", SPAN(""));
		conversion_add_percent(&out->json, conversion, number);
	}
}

void
unit_add_text(struct buf *out, struct span unit)
{
	buf_add_text(out, unit.len > 0 ? " " : "");
	buf_add_span(out, unit);
}

void
range_add_label(struct buf *out, const struct range *range)
{
	buf_add_span(out, range->label);
	if (range->detail.len > 0)
		buf_printf(out, " (%.*s)", SPAN_ARGS(range->detail));
}

void
range_add_text(struct buf *out, const struct range *range, const struct conversion *conversion)
{
	range_add_label(out, range);
	if (range->low.len > 0) {
		buf_add_text(out, range->high.len > 0 ? " " : " from ");
		conversion_add_rounded(out, conversion, range->low);
	}
	if (range->high.len > 0) {
		buf_add_text(out, range->low.len > 0 ? "–" : " up to ");
		conversion_add_rounded(out, conversion, range->high);
	}
}

static void
write_range(struct forms *out, const char *key, const struct range *range, const char *position,
    const struct conversion *conversion)
{
	struct buf label = {0};

	range_add_text(&out->text, range, conversion);
	json_begin_object(&out->json, key);
	if (range->detail.len > 0)
		range_add_label(&label, range);
	json_put_span(&out->json, "label", range->detail.len > 0 ? buf_span(&label) : range->label);
	put_value(&out->json, "low", range->low, conversion);
	put_value(&out->json, "high", range->high, conversion);
	if (position != NULL) {
		buf_printf(&out->text, " (%s)", position);
		json_put_string(&out->json, "position", position);
	}
	json_end_object(&out->json);
	buf_free(&label);
}

void
write_ranges(struct forms *out, const struct result *result, const struct conversion *conversion)
{
	const struct rating *ranges = result->ranges;
	/* The app's position in the second range is that of the reading which it rated. */
	bool rated = result->status != STATUS_NOT_GIVEN && result->sample.len == 0;

	if (ranges->range.label.len == 0)
		return;
	buf_add_text(&out->text, ", ");
	write_range(out, "range", &ranges->range, NULL, conversion);
	if (ranges->other.label.len == 0)
		return;
	buf_add_text(&out->text, ", also ");
	write_range(out, "otherRange", &ranges->other,
	    rated ? position_name(ranges->by_other) : NULL, conversion);
}

void
write_standing(struct forms *out, const struct result *result)
{
	bool has_no_range = result->position == STATUS_UNRATED && result->status == STATUS_NORMAL;

	if (result_is_placed_by_us(result))
		buf_printf(
		    &out->text, "%s its range by our comparison", position_name(result->position));
	else if (result->status == STATUS_NOT_GIVEN)
		buf_add_text(&out->text, "status not given");
	else
		buf_printf(&out->text, "%s%s", marker_status_name(result->status),
		    has_no_range ? " by the app, which shows no range" : "");
	if (result->status != STATUS_NOT_GIVEN)
		json_put_string(&out->json, "status", marker_status_name(result->status));
	if (result_is_placed_by_us(result) || has_no_range)
		json_put_string(&out->json, "position", position_name(result->position));
}

void
write_short_standing(struct forms *out, const struct result *result)
{
	size_t start = out->text.len;

	buf_add_text(&out->text, " [");
	write_standing(out, result);
	buf_add_char(&out->text, ']');
	if (result_is_placed_by_us(result) || result->status == STATUS_NOT_GIVEN)
		buf_truncate(&out->text, start);
	if (result_is_flagged_by_us(result))
		buf_printf(&out->text, " [%s range]", position_name(result->position));
}

void
write_circumstances(struct forms *out, const struct history *history, const struct result *result,
    const char *before, const char *after)
{
	struct collection taken = result_circumstances(history, result);
	size_t start = out->text.len;

	write_word(out, before, "time", taken.time);
	if (taken.fasting.len > 0) {
		buf_printf(&out->text, "%s%.*s", out->text.len > start ? ", " : before,
		    SPAN_ARGS(taken.fasting));
		json_put_bool(&out->json, "fasting", span_is(taken.fasting, "fasting"));
	}
	if (taken.cycle_day.len > 0) {
		buf_printf(&out->text, "%scycle day %.*s", out->text.len > start ? ", " : before,
		    SPAN_ARGS(taken.cycle_day));
		json_put_raw(&out->json, "cycleDay", taken.cycle_day);
	}
	write_word(out, out->text.len > start ? ", " : before, "phase", taken.phase);
	buf_add_text(&out->text, out->text.len > start ? after : "");
}

void
write_samples(struct forms *out, const struct history *history)
{
	const struct result *end = history->results + history->count;
	size_t count = 0;

	json_begin_array(&out->json, "samples");
	for (const struct result *sample = history->results; sample < end; sample++) {
		if (sample->sample.len == 0)
			continue;
		json_begin_object(&out->json, NULL);
		write_word(out, count++ > 0 ? ", " : "", "date", sample->when.text);
		buf_add_text(&out->text, ": ");
		write_value(out, "value", sample->value, &history->conversion);
		unit_add_text(&out->text, history->conversion.unit);
		if (conversion_changes_numbers(&history->conversion))
			json_put_raw(&out->json, "written", sample->value);
		json_put_string(&out->json, "status", marker_status_name(sample->status));
		write_word(out, " (sample ", "sample", sample->sample);
		write_circumstances(out, history, sample, ", ", "");
		if (status_is_rated(sample->position)) {
			write_word(out, "; ", "position", span_of(position_name(sample->position)));
			buf_add_text(&out->text, " range");
		}
		buf_add_char(&out->text, ')');
		json_end_object(&out->json);
	}
	json_end_array(&out->json);
}

void
write_dose(struct forms *out, const char *before, const struct therapy *therapy,
    const struct period *period)
{
	const struct period *shown = period != NULL ? period : therapy->current_period;
	struct span dose = period != NULL ? period->dose : therapy->dose;
	struct span directions = therapy_directions_for(therapy, period);
	struct buf text = {0};

	therapy_add_dose(&text, therapy, period);
	buf_add_text(&out->text, text.len > 0 ? before : "");
	buf_add_buf(&out->text, &text);
	if (dose.len > 0 && span_equal(span_head(buf_span(&text), dose.len), dose))
		json_put_span(&out->json, "dose", dose);
	if (shown != NULL && shown->schedule.len > 0)
		json_put_span(&out->json, "schedule", shown->schedule);
	if (directions.len > 0)
		json_put_span(&out->json,
		    shown == therapy->current_period ? "directions" : "currentDirections",
		    directions);
	buf_free(&text);
}

void
write_planned_dose(struct forms *out, const struct therapy *therapy)
{
	for (size_t i = 0; therapy->current_period != NULL && i < therapy->period_count; i++) {
		const struct period *next = &therapy->periods[i];

		if (next->previous != therapy->current_period)
			continue;
		json_begin_object(&out->json, "planned");
		write_word(out, "; planned from ", "from", span_of(iso_date(next->start).text));
		write_dose(out, ": ", therapy, next);
		json_end_object(&out->json);
		return;
	}
}

void
write_user_text(struct forms *out, const char *key, struct span text)
{
	json_put_span(&out->json, key, text);
	for (size_t len; text.len > 0; text = span_from(text, len)) {
		for (len = 0; len < text.len && text.data[len] != '\n' && text.data[len] != '\r';)
			len++;
		buf_add_span(&out->text, span_head(text, len));
		len += span_starts(span_from(text, len), "\r\n") ? 2 : 1;
		buf_add_text(&out->text, len < text.len ? "\n    " : "");
	}
}

void
write_newest_values(struct forms *out, const struct history *history)
{
	const struct result *first = history_newest_day(history),
	                    *end = history->results + history->count;
	struct forms one = {.json = out->json};

	if (first->sample.len == 0) {
		write_value(out, "value", first->value, &history->conversion);
	} else {
		write_value(&one, "value", history->newest->value, &history->conversion);
		out->json = one.json;
		json_begin_array(&out->json, "samples");
		for (const struct result *sample = first; sample < end; sample++) {
			buf_add_text(&out->text, sample > first ? " and " : "");
			write_value(out, NULL, sample->value, &history->conversion);
		}
		json_end_array(&out->json);
	}
	write_word(out, " ", "unit", history->conversion.unit);
}
