#include "marker_write.h"

#include "getbased/base/json/write.h"

static const char *const positions[STATUS_NO_DATA + 1] = {
    [STATUS_NORMAL] = "in",
    [STATUS_HIGH] = "above",
    [STATUS_LOW] = "below",
    [STATUS_UNRATED] = "unrated",
};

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
write_value(struct pager_entry *entry, const char *key, struct span number,
    const struct conversion *conversion)
{
	conversion_add(&entry->text, conversion, number);
	put_value(&entry->json, key, number, conversion);
}

void
unit_add_text(struct buf *out, struct span unit)
{
	buf_add_text(out, unit.len > 0 ? " " : "");
	buf_add_span(out, unit);
}

static void
add_label(struct buf *out, const struct range *range)
{
	buf_add_span(out, range->label);
	if (range->detail.len > 0)
		buf_printf(out, " (%.*s)", SPAN_ARGS(range->detail));
}

static void
add_range(struct buf *out, const struct range *range, const struct conversion *conversion)
{
	add_label(out, range);
	if (range->low.len > 0) {
		buf_add_text(out, range->high.len > 0 ? " " : " from ");
		conversion_add(out, conversion, range->low);
	}
	if (range->high.len > 0) {
		buf_add_text(out, range->low.len > 0 ? "–" : " up to ");
		conversion_add(out, conversion, range->high);
	}
}

void
ranges_add_text(struct buf *out, const struct rating *rating, const struct conversion *conversion)
{
	add_range(out, &rating->range, conversion);
	if (rating->other.label.len == 0)
		return;
	buf_add_text(out, ", also ");
	add_range(out, &rating->other, conversion);
	if (positions[rating->by_other] != NULL)
		buf_printf(out, " (%s)", positions[rating->by_other]);
}

static void
put_range(struct buf *json, const char *key, const struct range *range, const char *position,
    const struct conversion *conversion)
{
	struct buf label = {0};

	if (range->label.len == 0)
		return;
	json_begin_object(json, key);
	if (range->detail.len > 0)
		add_label(&label, range);
	json_put_span(json, "label", range->detail.len > 0 ? buf_span(&label) : range->label);
	put_value(json, "low", range->low, conversion);
	put_value(json, "high", range->high, conversion);
	if (position != NULL)
		json_put_string(json, "position", position);
	json_end_object(json);

	buf_free(&label);
}

void
write_ranges(
    struct pager_entry *entry, const struct rating *rating, const struct conversion *conversion)
{
	if (rating->range.label.len == 0)
		return;
	buf_add_text(&entry->text, ", ");
	ranges_add_text(&entry->text, rating, conversion);
	put_range(&entry->json, "range", &rating->range, NULL, conversion);
	put_range(
	    &entry->json, "otherRange", &rating->other, positions[rating->by_other], conversion);
}

void
write_marker_start(struct pager_entry *entry, const struct history *history)
{
	const struct marker *marker = history->marker;

	buf_add_span(&entry->text, marker->name);
	buf_add_text(&entry->text, " [");
	buf_add_span(&entry->text, marker->section);
	buf_add_text(&entry->text, "]: ");
	json_begin_object(&entry->json, NULL);
	json_put_span(&entry->json, "name", marker->name);
	json_put_span(&entry->json, "section", marker->section);
	json_put_span(&entry->json, "unit", history->conversion.unit);
	if (history->conversion.kind == CONVERSION_MADE)
		json_put_span(&entry->json, "writtenUnit", marker->unit);
	if (history->conversion.kind == CONVERSION_UNKNOWN)
		json_put_bool(&entry->json, "converted", false);
}

static void
write_status(struct pager_entry *entry, enum marker_status status)
{
	if (status == STATUS_NOT_GIVEN) {
		buf_add_text(&entry->text, "status not given");
		return;
	}
	buf_add_text(&entry->text, marker_status_name(status));
	json_put_string(&entry->json, "status", marker_status_name(status));
}

void
write_measurement(struct pager_entry *entry, const char *key, const struct measurement *one,
    const struct conversion *conversion)
{
	buf_add_span(&entry->text, one->when.text.len > 0 ? one->when.text : SPAN("undated"));
	buf_add_text(&entry->text, ": ");
	json_begin_object(&entry->json, key);
	json_put_span(&entry->json, "date", one->when.text);
	write_value(entry, "value", one->value, conversion);
	if (conversion_changes_numbers(conversion))
		json_put_raw(&entry->json, "written", one->value);
	if (one->rating.status != STATUS_NOT_GIVEN || one->rating.range.label.len > 0) {
		buf_add_text(&entry->text, " [");
		write_status(entry, one->rating.status);
		write_ranges(entry, &one->rating, conversion);
		buf_add_char(&entry->text, ']');
	}
}

void
write_samples(struct pager_entry *entry, const struct history *history)
{
	const struct marker *marker = history->marker;
	size_t count = 0;

	for (size_t i = 0; i < marker->sample_count; i++) {
		const struct sample *s = &marker->samples[i];

		if (!history_holds(history, &s->when))
			continue;
		if (count == 0)
			json_begin_array(&entry->json, "samples");
		buf_add_text(&entry->text, count++ > 0 ? ", " : "  Several samples on one day: ");
		write_measurement(entry, NULL,
		    &(struct measurement){s->when, s->value, {.status = STATUS_UNRATED}},
		    &history->conversion);
		buf_printf(&entry->text, " (sample %.*s)", SPAN_ARGS(s->id));
		json_put_span(&entry->json, "sample", s->id);
		json_end_object(&entry->json);
	}
	if (count == 0)
		return;
	unit_add_text(&entry->text, history->conversion.unit);
	buf_add_char(&entry->text, '\n');
	json_end_array(&entry->json);
}

void
write_user_text(struct pager_entry *entry, const char *key, struct span text)
{
	json_put_span(&entry->json, key, text);
	for (size_t len; text.len > 0; text = span_from(text, len)) {
		for (len = 0; len < text.len && text.data[len] != '\n' && text.data[len] != '\r';)
			len++;
		buf_add_span(&entry->text, span_head(text, len));
		len += span_starts(span_from(text, len), "\r\n") ? 2 : 1;
		buf_add_text(&entry->text, len < text.len ? "\n    " : "");
	}
	buf_add_char(&entry->text, '\n');
}

static void
write_note(struct pager_entry *entry, struct span note, size_t number)
{
	if (number == 0)
		json_begin_array(&entry->json, "notes");
	buf_add_text(&entry->text, "  Note: ");
	write_user_text(entry, NULL, note);
}

static void
write_notes(struct pager_entry *entry, const struct history *history, bool with_users)
{
	const struct marker *marker = history->marker;
	size_t count = 0;

	if (marker->remark.len > 0)
		write_note(entry, marker->remark, count++);
	for (size_t i = 0; with_users && i < marker->note_count; i++)
		if (history_has_note(history, &marker->notes[i]))
			write_note(entry, marker->notes[i].text, count++);
	if (count > 0)
		json_end_array(&entry->json);
}

static void
write_readings(struct pager_entry *entry, const struct history *history, struct marker_part part)
{
	json_begin_array(&entry->json, "readings");
	for (size_t i = 0; i < part.count; i++) {
		const struct measurement *one = &history->kept.items[part.start + i];

		buf_add_text(&entry->text, i > 0 ? ", " : "; ");
		write_measurement(entry, NULL, one, &history->conversion);
		if (part.candidates && one->when.first <= one->when.last &&
		    (one->when.is_age || !is_digit(one->when.text.data[0]))) {
			json_put_string(&entry->json, "earliest", iso_date(one->when.first).text);
			json_put_string(&entry->json, "latest", iso_date(one->when.last).text);
		}
		json_end_object(&entry->json);
	}
	json_end_array(&entry->json);
	if (part.count > 0)
		unit_add_text(&entry->text, history->conversion.unit);
	buf_add_text(&entry->text,
	    history->conversion.kind == CONVERSION_UNKNOWN ? " (not converted)\n" : "\n");
	if (!conversion_changes_numbers(&history->conversion) || part.count == 0)
		return;
	for (size_t i = 0; i < part.count; i++)
		buf_printf(&entry->text, "%s%.*s", i > 0 ? ", " : "  As written: ",
		    SPAN_ARGS(history->kept.items[part.start + i].value));
	unit_add_text(&entry->text, history->marker->unit);
	buf_add_char(&entry->text, '\n');
}

void
write_marker(struct pager_entry *entry, const struct history *history, struct marker_part part)
{
	write_marker_start(entry, history);
	write_status(entry, history->rating.status);
	write_ranges(entry, &history->rating, &history->conversion);
	write_readings(entry, history, part);
	if (part.samples)
		write_samples(entry, history);
	write_notes(entry, history, part.notes);
	json_end_object(&entry->json);
}
