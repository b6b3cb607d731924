#include "getbased/sources/getbased/tools/display.h"

#include <math.h>

#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"
#include "getbased/mcp/page.h"
#include "getbased/sources/getbased/record/decimal.h"
#include "getbased/sources/getbased/tools/marker_write.h"

#define BOLD "\033[1m"
#define PLAIN "\033[0m"
#define WIDEST_COLUMN 34

enum column {
	COLUMN_NAME,
	COLUMN_SPARKLINE,
	COLUMN_VALUE,
	COLUMN_STATUS,
	COLUMN_DATE,
	COLUMN_RANGE,
	COLUMN_COUNT,
};

struct row {
	struct buf cells[COLUMN_COUNT];
	struct marker marker;
};

static const char *const status_colours[STATUS_NO_DATA + 1] = {
    [STATUS_NORMAL] = "\033[32m",
    [STATUS_HIGH] = "\033[1;31m",
    [STATUS_LOW] = "\033[1;33m",
};

static const char *const bars[] = {"▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};

bool
display_is_wanted(const struct call *call)
{
	return call->terminal && call_integer(call, page_param.name, 0) == 0;
}

void
display_text(struct call *call, struct span text)
{
	utf8_add_printable(&call->display, text);
}

static void
display_styled(struct call *call, const char *style, struct span text)
{
	bool styled = call->colour && style != NULL;

	buf_add_text(&call->display, styled ? style : "");
	display_text(call, text);
	buf_add_text(&call->display, styled ? PLAIN : "");
}

static void
add_bar(struct buf *out, double value, double min, double max)
{
	double share = (value - min) / (max - min);
	size_t top = COUNT_OF(bars) - 1;

	buf_add_text(out, bars[isfinite(share) ? (size_t)(share * (double)top + 0.5) : top / 2]);
}

static void
add_sparkline(struct buf *out, struct span measurements)
{
	double min = INFINITY, max = -INFINITY;
	struct measurement one;

	for (struct span rest = measurements; measurement_next(&rest, &one);) {
		double value = decimal_value(one.value);

		min = value < min ? value : min;
		max = value > max ? value : max;
	}
	for (struct span rest = measurements; measurement_next(&rest, &one);)
		add_bar(out, decimal_value(one.value), min, max);
}

static bool
fill_row(struct row *row, const struct ranked_line *item)
{
	struct marker *marker = &row->marker;
	struct measurement latest = {0}, next;

	if (!marker_parse(item->line, marker))
		return false;
	for (struct span rest = marker->measurements;
	     measurement_next_dated(&rest, item->block, &next);)
		latest = next;
	for (size_t i = 0; i < COLUMN_COUNT; i++)
		buf_truncate(&row->cells[i], 0);
	buf_add_span(&row->cells[COLUMN_NAME], marker->name);
	add_sparkline(&row->cells[COLUMN_SPARKLINE], marker->measurements);
	buf_add_span(&row->cells[COLUMN_VALUE], latest.value);
	unit_add_text(&row->cells[COLUMN_VALUE], marker);
	buf_add_text(&row->cells[COLUMN_STATUS], marker_status_name(marker->status));
	buf_add_span(&row->cells[COLUMN_DATE], latest.date);
	range_add_text(&row->cells[COLUMN_RANGE], &marker->range);
	return true;
}

static size_t
cell_width(const struct buf *cell)
{
	size_t width = 0;

	for (struct span rest = buf_span(cell); rest.len > 0; utf8_next(&rest))
		width++;
	return width;
}

static void
display_row(struct call *call, const struct row *row, const size_t widths[static COLUMN_COUNT])
{
	for (size_t i = 0, padding = 0; i < COLUMN_COUNT; i++) {
		size_t width = cell_width(&row->cells[i]);

		if (i != COLUMN_RANGE || width > 0)
			buf_printf(&call->display, "%*s", (int)padding + 2, "");
		display_styled(call, i == COLUMN_STATUS ? status_colours[row->marker.status] : NULL,
		    buf_span(&row->cells[i]));
		padding = widths[i] > width ? widths[i] - width : 0;
	}
	buf_add_char(&call->display, '\n');
}

static void
display_aside(struct call *call, struct span lines)
{
	struct span line;

	while (span_next_line(&lines, &line)) {
		buf_add_text(&call->display, "    ");
		display_text(call, line);
		buf_add_char(&call->display, '\n');
	}
}

static void
measure_columns(size_t widths[static COLUMN_COUNT], struct row *row, const struct ranking *lines)
{
	for (size_t at = 0; at < lines->count; at++) {
		if (!fill_row(row, &lines->items[at]))
			continue;
		for (size_t i = 0; i < COLUMN_COUNT; i++) {
			size_t width = cell_width(&row->cells[i]);

			if (width > widths[i] && width <= WIDEST_COLUMN)
				widths[i] = width;
		}
	}
}

void
display_markers(struct call *call, const struct ranking *lines, struct marker_notes *notes)
{
	size_t widths[COLUMN_COUNT] = {0};
	struct row row = {0};

	measure_columns(widths, &row, lines);
	for (size_t i = 0; i < lines->count; i++) {
		const struct ranked_line *item = &lines->items[i];
		struct note_cursor at;
		struct span whole, text;

		if (i == 0 || item->block != item[-1].block) {
			display_styled(call, BOLD,
			    item->block->title.len > 0 ? item->block->title : item->block->name);
			buf_add_char(&call->display, '\n');
		}
		if (!fill_row(&row, item)) {
			display_aside(call, item->line);
			continue;
		}
		display_row(call, &row, widths);
		display_aside(call, row.marker.remark);
		for (at = marker_notes_find(notes, row.marker.name);
		     marker_notes_next(&at, &whole, &text);)
			display_aside(call, text);
	}
	for (size_t i = 0; i < COLUMN_COUNT; i++) {
		call->display.failed |= row.cells[i].failed;
		buf_free(&row.cells[i]);
	}
}

void
display_series(struct call *call, const struct series *series, struct span summary)
{
	double min = decimal_value(series->min), max = decimal_value(series->max);
	struct span rest = series->values, value;

	display_styled(call, BOLD, series->heading);
	buf_add_text(&call->display, "\n  ");
	while (series_next_value(&rest, &value)) {
		if (value.len > 0)
			add_bar(&call->display, decimal_value(value), min, max);
		else
			buf_add_text(&call->display, "·");
	}
	buf_add_text(&call->display, "  ");
	display_text(call, summary);
}
