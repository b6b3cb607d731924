/* getbased_wearables_series: the daily lines as written, and then what they come to. */
#include "display.h"
#include "getbased/base/text/fold.h"
#include "getbased/mcp/page.h"
#include "profile_data.h"
#include "sources/getbased/record/decimal.h"
#include "sources/getbased/wire/profiles.h"
#include "tools.h"

#define METRIC_MAX_CHARS 100
#define MISS_LIST_BYTES 2000
#define MISS_OTHER_BYTES 640 /* what a miss says besides its list, at most */
#define WHERE_TO_SET "in the getbased app, under Settings → Agent Access"

enum choice {
	CHOICE_ALL,
	CHOICE_ID,
	CHOICE_AS_TYPED, /* the moon and the sun are lost in folding */
	CHOICE_FOLDED,
};

struct series_answer {
	struct call *call;
	const struct profile_data *data;
	long days;
	struct span lines, manual; /* the metrics, and the notes on manual entries after them */
	struct span metric;
	enum choice choice;
	struct buf cut; /* holds those two, if the window is shortened */
	struct buf wanted, label, summary;
};

/* The shortest that has the days that are wanted. */
static int
find_window(struct series_window *best, struct call *call, const struct profile_data *data)
{
	long wanted = call_integer(call, "days", 0), longest = 0;
	struct series_window window;

	*best = (struct series_window){0};
	for (size_t i = 0; i < data->context.count; i++) {
		if (!series_window_read(&window, &data->context.blocks[i]))
			continue;
		longest = window.days > longest ? window.days : longest;
		if (wanted >= 0 && window.days >= wanted &&
		    (best->block == NULL || (wanted > 0 && window.days < best->days)))
			*best = window;
	}
	if (best->block != NULL)
		return 0;
	if (longest > 0)
		return fail(&call->error, ERR_NOT_FOUND,
		    "That window is not available: the app shares only " SERIES_PREFIX
		    "%ldd. Call again with days=%ld or fewer, or the user can choose 7, 30 or 90 "
		    "days " WHERE_TO_SET ".",
		    longest, longest);
	if (record_withholds(&data->record, SERIES_PREFIX))
		return fail(&call->error, ERR_REFUSED,
		    "The wearable series is withheld: the user does not share it with this client. "
		    "Do without it, or ask the user.");
	return fail(&call->error, ERR_NOT_FOUND,
	    "There is no daily wearable series. The user can turn it on " WHERE_TO_SET
	    ". The section \"wearables\" may have a summary.");
}

/* Without the day of the push, no manual entry is known to lie outside. */
static void
keep_last_days(struct series_answer *a, const struct series_window *window)
{
	const struct header *header = &a->data->record.header;
	size_t lines_len;

	series_add_last_lines(&a->cut, window, a->days);
	buf_add_text(&a->cut, a->cut.len > 0 ? "\n" : "");
	lines_len = a->cut.len;
	series_add_manual_since(
	    &a->cut, window, header->dated ? header->today - a->days + 1 : FIRST_DAY);
	a->lines = span_head(buf_span(&a->cut), lines_len);
	a->manual = span_from(buf_span(&a->cut), lines_len);
}

static bool
is_selected(struct series_answer *a, struct span line)
{
	struct span label = series_label(line), name;
	size_t name_len;

	if (label.len == 0 || a->choice == CHOICE_ALL)
		return label.len > 0;
	if (a->choice == CHOICE_ID)
		return span_equal_nocase(span_of(metric_of_label(label)), a->metric);
	/* A match must start before the unit, or "bp" would find the "bpm" of a heart rate. */
	name = label_without_unit(label);
	if (a->choice == CHOICE_AS_TYPED) {
		for (size_t at = 0; at < name.len; at++)
			if (span_starts_nocase(span_from(label, at), a->metric))
				return true;
		return false;
	}
	buf_truncate(&a->label, 0);
	fold_compact(&a->label, name);
	name_len = a->label.len;
	fold_compact(&a->label, span_from(label, name.len));
	return a->wanted.len > 0 &&
	    span_find(buf_span(&a->label), label_abbreviation(buf_span(&a->wanted))) < name_len;
}

static bool
add_selected(struct series_answer *a, enum choice choice)
{
	struct span rest = a->lines, line;
	struct buf *out = &a->call->text;

	a->choice = choice;
	while (span_next_line(&rest, &line)) {
		if (is_selected(a, line)) {
			buf_add_text(out, out->len > 0 ? "\n" : "");
			buf_add_span(out, line);
		}
	}
	return out->len > 0;
}

static int
fail_no_metric(struct series_answer *a)
{
	size_t room = a->call->page_bytes - MISS_OTHER_BYTES, listed = 0;
	struct error *err = &a->call->error;
	struct span rest = a->lines, line;

	error_format(err, ERR_NOT_FOUND, "No metric in the %ld-day series matches that.", a->days);
	while (span_next_line(&rest, &line)) {
		struct span label = series_label(line);
		const char *id = metric_of_label(label);

		if (label.len == 0)
			continue;
		if (span_of(err->message).len + label.len + span_of(id).len >
		    (room < MISS_LIST_BYTES ? room : MISS_LIST_BYTES)) {
			error_append(err, "%s", listed > 0 ? ", and more." : "");
			break;
		}
		error_append(err, "%s%.*s", listed++ > 0 ? ", " : " Available: ", SPAN_ARGS(label));
		if (id != NULL)
			error_append(err, " = %s", id);
	}
	error_append(
	    err, "\nCall again with one of those, or without \"metric\" for all there is.");
	return -1;
}

static int
add_metric(struct series_answer *a)
{
	fold_compact(&a->wanted, a->metric);
	if (metric_is_known(a->metric)
	        ? !add_selected(a, CHOICE_ID)
	        : !add_selected(a, CHOICE_AS_TYPED) && !add_selected(a, CHOICE_FOLDED))
		return fail_no_metric(a);
	buf_add_text(&a->call->text, a->manual.len > 0 ? "\n\n" : "");
	buf_add_span(&a->call->text, a->manual);
	return 0;
}

static void
add_day(struct buf *out, const struct profile_data *data, long age)
{
	if (data->record.header.dated)
		buf_add_text(out, iso_date(data->record.header.today - age).text);
	else
		buf_printf(out, "the day of the push minus %ld", age);
}

static void
write_summary(struct buf *out, const struct profile_data *data, const struct series *series)
{
	if (series->missing < series->days) {

		buf_printf(out, "latest %.*s on ", SPAN_ARGS(series->latest));
		add_day(out, data, (long)series->latest_age);
		buf_printf(out, ", min %.*s, mean ", SPAN_ARGS(series->min));
		decimal_add(out, series->mean);
		buf_printf(out, ", max %.*s, ", SPAN_ARGS(series->max));
	}
	buf_printf(out, "%zu of %zu days missing", series->missing, series->days);
}

/* With a value too few or too many, no value's day is known. */
static void
add_summary(struct series_answer *a, struct span line)
{
	struct call *call = a->call;
	struct series series;
	bool readable = series_parse(line, &series) && series.days == (size_t)a->days;

	buf_truncate(&a->summary, 0);
	if (readable)
		write_summary(&a->summary, a->data, &series);
	else
		buf_printf(&a->summary, "no summary, as the line is not %ld plain values", a->days);
	buf_printf(
	    &call->text, "\n%.*s: ", SPAN_ARGS(readable ? series.heading : series_label(line)));
	buf_add_buf(&call->text, &a->summary);
	if (!display_is_wanted(call))
		return;
	if (readable)
		display_series(call, &series, buf_span(&a->summary));
	else
		display_text(call, line);
	display_text(call, SPAN("\n"));
}

static void
add_summaries(struct series_answer *a)
{
	struct call *call = a->call;
	struct span rest = a->lines, line;
	size_t start;

	buf_add_text(&call->text, "\n\n");
	start = call->text.len;
	buf_add_text(&call->text, "From ");
	add_day(&call->text, a->data, a->days - 1);
	buf_add_text(&call->text, " to ");
	add_day(&call->text, a->data, 0);
	buf_add_text(&call->text, ", oldest first; — is a day with no reading.");
	if (a->data->record.header.local_day)
		buf_add_text(&call->footer,
		    "The dates may be a day off: the series ends on the UTC day of the push, and "
		    "the app gives only the local one.\n");
	if (display_is_wanted(call)) {
		struct span dates = span_from(buf_span(&call->text), start);

		display_text(call, span_head(dates, span_find(dates, SPAN(","))));
		display_text(call, SPAN("\n\n"));
	}
	while (span_next_line(&rest, &line)) {
		if (is_selected(a, line)) {
			add_summary(a, line);
		} else if (display_is_wanted(call) && a->choice == CHOICE_ALL && line.len > 0 &&
		    !span_starts(line, "#")) {
			display_text(call, line);
			display_text(call, SPAN("\n"));
		}
	}
	if (display_is_wanted(call)) {
		display_text(call, SPAN("\n"));
		display_text(call, a->manual);
		display_text(call, a->manual.len > 0 ? SPAN("\n\n") : SPAN(""));
		display_text(call, buf_span(&call->footer));
	}
}

static int
answer_series(struct call *call, const struct profile_data *data)
{
	struct series_answer a = {call, data, .metric = span_of(call_string(call, "metric"))};
	struct series_window window;
	int r = 0;

	if (find_window(&window, call, data) != 0)
		return -1;
	a.days = call_integer(call, "days", 0) > 0 ? call_integer(call, "days", 0) : window.days;
	a.lines = window.lines;
	a.manual = window.manual;
	buf_printf(&call->heading, "[" SERIES_PREFIX "%ldd%s%.*s]\n\n", a.days,
	    a.metric.len > 0 ? ": " : "", SPAN_ARGS(a.metric));
	if (a.days < window.days) {
		keep_last_days(&a, &window);
		buf_printf(&call->footer, "Cut from the app's series of %ld days.\n", window.days);
	}
	if (a.metric.len > 0)
		r = add_metric(&a);
	else
		buf_add_span(&call->text,
		    a.days < window.days ? span_trim(buf_span(&a.cut)) : window.block->body);
	if (r == 0)
		add_summaries(&a);

	buf_free(&a.cut);
	buf_free(&a.wanted);
	buf_free(&a.label);
	buf_free(&a.summary);
	return r;
}

static int
wearables_series(struct call *call)
{
	return reading_answer_as_written(call, answer_series);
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
