/* Draws tables and sparklines for a terminal, with no control character of the data. */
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

static void
display_text(struct call *call, struct span text)
{
	utf8_add_printable(&call->display, text);
}

void
display_paragraph(struct call *call, struct span text)
{
	display_text(call, text);
	buf_add_text(&call->display, text.len > 0 ? "\n\n" : "");
}

void
display_caveats(struct call *call)
{
	display_text(call, buf_span(&call->answer.origin));
	display_text(call, buf_span(&call->answer.warnings));
	display_text(call, buf_span(&call->answer.notes));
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
add_sparkline(struct buf *out, const struct history *history)
{
	double min = INFINITY, max = -INFINITY;

	for (size_t i = 0; i < history->count; i++) {
		min = fmin(min, decimal_value(history->results[i].value));
		max = fmax(max, decimal_value(history->results[i].value));
	}
	for (size_t i = 0; i < history->count; i++)
		add_bar(out, decimal_value(history->results[i].value), min, max);
}

static void
fill_row(struct row *row, const struct history *history)
{
	const struct result *newest = history->newest;
	struct forms value = {0}, status = {0}, ranges = {0};

	write_value(&value, "value", newest->value, &history->conversion);
	unit_add_text(&value.text, history->conversion.unit);
	if (history->conversion.kind == CONVERSION_UNKNOWN)
		buf_add_text(&value.text, " (not converted)");
	write_standing(&status, newest);
	write_ranges(&ranges, newest, &history->conversion);
	write_circumstances(&ranges, history, newest, ", drawn ", "");

	*row = (struct row){.cells = {[COLUMN_VALUE] = value.text, [COLUMN_STATUS] = status.text},
	    .status = newest->position};
	buf_add_span(&row->cells[COLUMN_NAME], history->marker->name);
	add_sparkline(&row->cells[COLUMN_SPARKLINE], history);
	buf_add_span(&row->cells[COLUMN_DATE], newest->when.text);
	buf_add_span(&row->cells[COLUMN_RANGE], span_from(buf_span(&ranges.text), strlen(", ")));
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
display_asides(struct call *call, const struct history *history)
{
	const struct marker *marker = history->marker;
	struct forms samples = {0};

	write_samples(&samples, history);
	display_aside(call, buf_span(&samples.text));
	display_aside(call, marker->remark);
	for (size_t i = 0; i < marker->note_count; i++)
		if (history_has_note(history, &marker->notes[i]))
			display_aside(call, marker->notes[i].text);
}

void
display_markers(struct call *call, const struct selection *selection)
{
	struct row *rows = mem_calloc(selection->count + 1, sizeof(*rows));
	size_t widths[COLUMN_COUNT] = {0};

	for (size_t at = 0; at < selection->count; at++) {
		fill_row(&rows[at], &selection->items[at].history);
		for (size_t i = 0; i < COLUMN_COUNT; i++) {
			size_t width = cell_width(&rows[at].cells[i]);

			if (width > widths[i] && width <= WIDEST_COLUMN)
				widths[i] = width;
		}
	}
	buf_add_text(&call->display, call->answer.incomplete.len > 0 ? "Incomplete:" : "");
	display_paragraph(call, buf_span(&call->answer.incomplete));
	for (size_t at = 0; at < selection->count; at++) {
		const struct marker *marker = selection->items[at].marker;

		if (at == 0 ||
		    !span_equal(marker->section, selection->items[at - 1].marker->section)) {
			display_styled(call, BOLD,
			    marker->block->lab && marker->block->title.len > 0
			        ? marker->block->title
			        : marker->section);
			buf_add_char(&call->display, '\n');
		}
		display_row(call, &rows[at], widths);
		display_asides(call, &selection->items[at].history);
	}
	buf_add_text(&call->display, selection->unparsed.count > 0 ? "Not read, as written\n" : "");
	for (size_t i = 0; i < selection->unparsed.count; i++)
		display_aside(call, selection->unparsed.items[i].line);
	buf_add_char(&call->display, '\n');
	display_caveats(call);
}

void
display_series(struct call *call, const struct series *series, struct span summary)
{
	double min = INFINITY, max = -INFINITY;
	struct span rest, value;

	if (!series->parsed) {
		display_text(call, series->line);
		buf_add_char(&call->display, '\n');
		return;
	}
	for (rest = series->values; series_next_value(series, &rest, &value);) {
		min = value.len > 0 ? fmin(min, decimal_value(value)) : min;
		max = value.len > 0 ? fmax(max, decimal_value(value)) : max;
	}
	display_styled(call, BOLD, series->heading);
	buf_add_text(&call->display, "\n  ");
	for (rest = series->values; series_next_value(series, &rest, &value);) {
		if (value.len > 0)
			add_bar(&call->display, decimal_value(value), min, max);
		else
			buf_add_text(&call->display, "·");
	}
	buf_add_text(&call->display, "  ");
	display_text(call, summary);
	buf_add_char(&call->display, '\n');
}
