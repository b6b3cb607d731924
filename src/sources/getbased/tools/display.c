#include "display.h"

#include <math.h>

#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"
#include "getbased/mcp/page.h"
#include "marker_write.h"
#include "sources/getbased/record/decimal.h"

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
	enum marker_status status;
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
add_sparkline(struct buf *out, const struct measurements *list)
{
	double min = INFINITY, max = -INFINITY;

	for (size_t i = 0; i < list->count; i++) {
		min = fmin(min, decimal_value(list->items[i].value));
		max = fmax(max, decimal_value(list->items[i].value));
	}
	for (size_t i = 0; i < list->count; i++)
		add_bar(out, decimal_value(list->items[i].value), min, max);
}

static void
fill_row(struct row *row, const struct history *history)
{
	const struct measurements *kept = &history->kept;

	for (size_t i = 0; i < COLUMN_COUNT; i++)
		buf_truncate(&row->cells[i], 0);
	row->status = history->rating.status;
	buf_add_span(&row->cells[COLUMN_NAME], history->marker->name);
	add_sparkline(&row->cells[COLUMN_SPARKLINE], kept);
	if (kept->count > 0) {
		conversion_add(&row->cells[COLUMN_VALUE], &history->conversion,
		    kept->items[kept->count - 1].value);
		unit_add_text(&row->cells[COLUMN_VALUE], history->conversion.unit);
		if (history->conversion.kind == CONVERSION_UNKNOWN)
			buf_add_text(&row->cells[COLUMN_VALUE], " (not converted)");
		buf_add_span(&row->cells[COLUMN_DATE], kept->items[kept->count - 1].when.text);
	}
	buf_add_text(&row->cells[COLUMN_STATUS], marker_status_name(row->status));
	ranges_add_text(&row->cells[COLUMN_RANGE], &history->rating, &history->conversion);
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
		display_styled(call, i == COLUMN_STATUS ? status_colours[row->status] : NULL,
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
measure_columns(size_t widths[static COLUMN_COUNT], struct row *row, struct selection *selection)
{
	for (size_t at = 0; at < selection->lines.count; at++) {
		if (!selection->lines.items[at].marker->understood)
			continue;
		fill_row(row, selection_load(selection, selection->lines.items[at].marker));
		for (size_t i = 0; i < COLUMN_COUNT; i++) {
			size_t width = cell_width(&row->cells[i]);

			if (width > widths[i] && width <= WIDEST_COLUMN)
				widths[i] = width;
		}
	}
}

static void
display_asides(struct call *call, const struct history *history)
{
	const struct marker *marker = history->marker;
	struct pager_entry samples = {0};

	write_samples(&samples, history);
	display_aside(call, span_trim(buf_span(&samples.text)));

	buf_free(&samples.text);
	buf_free(&samples.json);
	display_aside(call, marker->remark);
	for (size_t i = 0; i < marker->note_count; i++)
		if (history_has_note(history, &marker->notes[i]))
			display_aside(call, marker->notes[i].text);
}

void
display_markers(struct call *call, struct selection *selection)
{
	size_t widths[COLUMN_COUNT] = {0};
	struct row row = {0};

	measure_columns(widths, &row, selection);
	for (size_t i = 0; i < selection->lines.count; i++) {
		const struct ranked_line *item = &selection->lines.items[i];

		if (i == 0 || item->block != item[-1].block) {
			display_styled(call, BOLD,
			    item->block->title.len > 0 ? item->block->title : item->block->name);
			buf_add_char(&call->display, '\n');
		}
		if (!item->marker->understood) {
			display_aside(call, item->line);
			continue;
		}
		fill_row(&row, selection_load(selection, item->marker));
		display_row(call, &row, widths);
		display_asides(call, &selection->history);
	}
	for (size_t i = 0; i < COLUMN_COUNT; i++)
		buf_free(&row.cells[i]);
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
