#include "getbased/sources/getbased/tools/marker_write.h"

#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"

bool
measurement_next_dated(
    struct span *rest, const struct block *block, struct measurement *measurement)
{
	if (!measurement_next(rest, measurement))
		return false;
	if (measurement->date.len == 0)
		measurement->date = block->updated;
	return true;
}

void
write_marker_start(
    struct pager_entry *entry, const struct block *block, const struct marker *marker)
{
	buf_add_span(&entry->text, marker->name);
	buf_add_text(&entry->text, " [");
	buf_add_span(&entry->text, block->name);
	buf_add_text(&entry->text, "]: ");
	json_begin_object(&entry->json, NULL);
	json_put_span(&entry->json, "name", marker->name);
	json_put_span(&entry->json, "section", block->name);
	json_put_span(&entry->json, "unit", marker->unit);
}

void
range_add_text(struct buf *out, const struct range *range)
{
	buf_add_span(out, range->label);
	if (range->low.len > 0) {
		buf_add_text(out, range->high.len > 0 ? " " : " from ");
		buf_add_span(out, range->low);
	}
	if (range->high.len > 0) {
		buf_add_text(out, range->low.len > 0 ? "–" : " up to ");
		buf_add_span(out, range->high);
	}
}

void
unit_add_text(struct buf *out, const struct marker *marker)
{
	buf_add_text(out, marker->unit.len > 0 ? " " : "");
	buf_add_span(out, marker->unit);
}

void
write_range(struct pager_entry *entry, const struct range *range)
{
	if (range->label.len == 0)
		return;
	buf_add_text(&entry->text, ", ");
	range_add_text(&entry->text, range);
	json_begin_object(&entry->json, "range");
	json_put_span(&entry->json, "label", range->label);
	if (range->low.len > 0)
		json_put_raw(&entry->json, "low", range->low);
	if (range->high.len > 0)
		json_put_raw(&entry->json, "high", range->high);
	json_end_object(&entry->json);
}

void
write_measurement(struct pager_entry *entry, const char *key, const struct measurement *measurement)
{
	buf_add_span(&entry->text, measurement->date.len > 0 ? measurement->date : SPAN("undated"));
	buf_add_text(&entry->text, ": ");
	buf_add_span(&entry->text, measurement->value);
	json_begin_object(&entry->json, key);
	json_put_span(&entry->json, "date", measurement->date);
	json_put_raw(&entry->json, "value", measurement->value);
	if (measurement->status != STATUS_NOT_GIVEN) {
		buf_printf(&entry->text, " [%s", marker_status_name(measurement->status));
		json_put_string(&entry->json, "status", marker_status_name(measurement->status));
		write_range(entry, &measurement->range);
		buf_add_char(&entry->text, ']');
	}
	json_end_object(&entry->json);
}

static void
add_header_notes(struct buf *out, struct span rest)
{
	struct span line;

	while (span_next_line(&rest, &line))
		if (span_starts_nocase(utf8_trim(line), SPAN("note:")))
			buf_printf(out, "%.*s\n", SPAN_ARGS(utf8_trim(line)));
}

/* Categories in a row with the same warning share a line: "⚠ ... [iron, thyroid]". */
static void
add_staleness(struct buf *out, const struct block *block, struct span *previous)
{
	struct span rest = block->body, line;

	while (span_next_line(&rest, &line)) {
		if (!line_is_staleness(line))
			continue;
		if (span_equal(line, *previous) && !out->failed) {
			buf_truncate(out, out->len - 2);
			buf_printf(out, ", %.*s]\n", SPAN_ARGS(block->name));
		} else {
			buf_printf(out, "%.*s [%.*s]\n", SPAN_ARGS(line), SPAN_ARGS(block->name));
		}
		*previous = line;
	}
}

void
lab_notes_add(struct buf *out, const struct context *context, const struct ranking *shown)
{
	bool *is_shown = mem_calloc(context->count, sizeof(*is_shown));
	struct span previous = SPAN("");

	if (is_shown == NULL) {
		out->failed = true;
		return;
	}
	for (size_t i = 0; i < shown->count; i++)
		is_shown[shown->items[i].block - context->blocks] = true;
	for (size_t i = 0; i < context->count; i++)
		if (context->blocks[i].kind == BLOCK_HEADER)
			add_header_notes(out, context->blocks[i].body);
	for (size_t i = 0; i < context->count; i++)
		if (is_shown[i])
			add_staleness(out, &context->blocks[i], &previous);
	mem_free(is_shown);
}
