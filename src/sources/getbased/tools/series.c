/* getbased_wearables_series: the daily lines as written, and then what they come to. */
#include "answer/display.h"
#include "answer/profile_data.h"
#include "getbased/mcp/page.h"
#include "sources/getbased/query/metrics.h"
#include "sources/getbased/query/miss.h"
#include "sources/getbased/record/decimal.h"
#include "sources/getbased/wire/profiles.h"
#include "tools.h"

#define METRIC_MAX_CHARS 100
#define MISS_LIST_BYTES 2000
#define WHERE_TO_SET "in the getbased app, under Settings → Agent Access"

/* Returns the sentences that say where else the record has that metric. */
static const char *
hints_for(struct record *record, struct span metric)
{
	struct buf hints = {0};
	struct error unused;

	if (metric.len > 0 && record_parse(record, &unused) == 0)
		miss_add_hints(&hints, record, metric, PLACE_SERIES);
	return buf_text(&hints);
}

static int
fail_no_window(struct error *err, struct record *record, struct span metric, long longest)
{
	if (longest > 0)
		return fail(err, ERR_NOT_FOUND,
		    "That window is not available: the app shares only " SERIES_PREFIX
		    "%ldd. Call again with days=%ld or fewer, or the user can choose 7, 30 or 90 "
		    "days " WHERE_TO_SET ".",
		    longest, longest);
	if (record_withholds(record, SPAN("wearables")) ||
	    record_withholds(record, SPAN(SERIES_PREFIX "7d")) ||
	    record_withholds(record, SPAN(SERIES_PREFIX "30d")) ||
	    record_withholds(record, SPAN(SERIES_PREFIX "90d")))
		return fail(err, ERR_REFUSED,
		    "The wearable series is withheld, if there is one: the user does not share it "
		    "with "
		    "this client. Do without it, or ask the user.");
	return fail(err, ERR_NOT_FOUND,
	    "There is no daily wearable series. The user can turn it on " WHERE_TO_SET
	    ". The section \"wearables\" may have a summary.%s",
	    hints_for(record, metric));
}

static int
fail_no_metric(struct error *err, struct record *record, struct span metric,
    const struct series_window *window)
{
	struct buf list = {0};

	for (size_t i = 0; i < window->count; i++) {
		const struct series *series = &window->metrics[i];

		if (series->label.len == 0)
			continue;
		if (list.len + series->label.len > MISS_LIST_BYTES) {
			buf_add_text(&list, list.len > 0 ? ", and more" : "");
			break;
		}
		buf_printf(&list, "%s%.*s",
		    list.len > 0 ? ", " : " Available: ", SPAN_ARGS(series->label));
		if (series->id != NULL)
			buf_printf(&list, " = %s", series->id);
	}
	return fail(err, ERR_NOT_FOUND,
	    "No metric in the %ld-day series matches that.%s Call again with another, or without "
	    "\"metric\" for all there is.%s",
	    window->days, hints_for(record, metric), buf_text(&list));
}

static void
add_lines(struct buf *out, const struct series_window *window)
{
	for (size_t i = 0; i < window->count; i++) {
		const struct series *series = &window->metrics[i];

		buf_add_text(out, i > 0 ? "\n" : "");
		if (series->parsed)
			buf_printf(out, "%.*s: ", SPAN_ARGS(series->heading));
		buf_add_span(out, series->parsed ? series->values : series->line);
	}
	buf_add_text(out, window->count > 0 && window->manual.len > 0 ? "\n\n" : "");
	buf_add_span(out, window->manual);
}

static void
add_day(struct buf *out, const struct header *header, long age)
{
	if (header->dated)
		buf_add_text(out, iso_date(header->today - age).text);
	else
		buf_printf(out, "the day of the push minus %ld", age);
}

static void
add_summary(struct buf *out, const struct header *header, const struct series *series)
{
	if (series->latest.len > 0) {
		buf_printf(out, "latest %.*s on ", SPAN_ARGS(series->latest));
		add_day(out, header, (long)series->latest_age);
		buf_add_text(out,
		    series->running ? " (the day's total so far, not counted in what follows), "
		                    : ", ");
	}
	if (series->min.len > 0) {
		buf_printf(out, "min %.*s, mean ", SPAN_ARGS(series->min));
		decimal_add(out, series->mean);
		buf_printf(out, ", max %.*s, ", SPAN_ARGS(series->max));
	}
	buf_printf(out, "%zu of %zu days missing", series->missing, series->days);
	if (series->not_worn > 0)
		buf_printf(
		    out, " (on %zu the device wrote 0, which means not worn)", series->not_worn);
}

static void
add_summaries(struct call *call, const struct header *header, const struct series_window *window)
{
	struct buf *body = &call->answer.body, text = {0};
	bool shown = display_is_wanted(call);

	buf_add_text(&text, "From ");
	add_day(&text, header, window->days - 1);
	buf_add_text(&text, " to ");
	add_day(&text, header, 0);
	buf_printf(body, "\n\n%s, oldest first; — is a day with no reading.", text.data);
	if (shown)
		display_paragraph(call, buf_span(&text));
	for (size_t i = 0; i < window->count; i++) {
		const struct series *series = &window->metrics[i];

		buf_truncate(&text, 0);
		if (series->parsed)
			add_summary(&text, header, series);
		else
			buf_printf(&text, "no summary, as the line is not %ld plain values",
			    window->shared_days);
		if (series->label.len > 0)
			buf_printf(body, "\n%.*s: %s",
			    SPAN_ARGS(series->parsed ? series->heading : series->label), text.data);
		if (shown)
			display_series(call, series, buf_span(&text));
	}
	if (shown) {
		buf_add_char(&call->display, '\n');
		display_paragraph(call, window->manual);
		display_caveats(call);
	}
}

static int
wearables_series(struct call *call)
{
	struct profile_data *data = profile_data_of_call(call, false);
	struct span metric = span_of(call_string(call, "metric"));
	struct answer *answer = &call->answer;
	struct name_set sections = {0};
	struct series_window window;

	if (data == NULL)
		return -1;
	if (!series_window_find(
	        &window, &data->context, &data->record.header, call_integer(call, "days", 0)))
		return fail_no_window(&call->error, &data->record, metric, window.shared_days);
	if (metric.len > 0 && !metrics_keep(&window, metric))
		return fail_no_metric(&call->error, &data->record, metric, &window);
	buf_printf(&answer->heading, "[" SERIES_PREFIX "%ldd%s%.*s]\n\n", window.days,
	    metric.len > 0 ? ": " : "", SPAN_ARGS(metric));
	if (window.days < window.shared_days)
		buf_printf(
		    &answer->notes, "Cut from the app's series of %ld days.\n", window.shared_days);
	if (data->record.header.local_day)
		buf_add_text(&answer->notes,
		    "The dates may be a day off: the series ends on the UTC day of the push, and "
		    "the app gives only the local one.\n");
	if (metric.len > 0 || window.days < window.shared_days)
		add_lines(&answer->body, &window);
	else
		buf_add_span(&answer->body, window.block->body);
	add_summaries(call, &data->record.header, &window);
	name_set_add(&sections, window.block->name);
	log_sections(call, &sections);
	return 0;
}

const struct tool getbased_wearables_series = {
    .name = "getbased_wearables_series",
    .title = "Daily wearable data",
    .description = "Daily wearable values (HRV, resting heart rate, sleep, steps, weight), with "
                   "each metric's latest, minimum, mean and maximum.",
    .params = {PARAM(.name = "metric", .max_chars = METRIC_MAX_CHARS,
                   .description =
                       "An id (hrv_rmssd, rhr, steps) or part of a label. Default: all."),
        PARAM(.name = "days", .type = PARAM_INTEGER,
            .description = "The last so many days. Default: all that are shared."),
        &profile_param, &page_param},
    .run = wearables_series,
};
