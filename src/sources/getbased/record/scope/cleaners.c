/* Takes each kind of repeat out of a section. What is not understood is cut rather than kept. */
#include "getbased/base/mem.h"
#include "getbased/base/text/fold.h"
#include "redaction.h"
#include "sources/getbased/record/parse/sections.h"

static const char *const cards[][2] = {
    {"Diet & Digestion", "diet"},
    {"Exercise", "exercise"},
    {"Sleep & Rest", "sleepRest"},
    {"Stress", "stress"},
    {"Love Life", "loveLife"},
    {"Environment", "environment"},
    {"Medical History", "diagnoses"},
    {"Medical Conditions", "diagnoses"},
    {"Health Goals", "healthGoals"},
    {"Context Notes", "contextNotes"},
    {"Menstrual Cycle", "menstrualCycle"},
    {"Light & Circadian", "lightCircadian"},
    {"Interpretive Lens", "interpretiveLens"},
};

static const char *const cycle_words[] = {
    "cycle", "phase", "menstru", "follicular", "ovulat", "luteal", ", ref "};

static void
keep(const struct cleaning *c, struct span line)
{
	buf_add_span(c->out, line);
	buf_add_char(c->out, '\n');
}

/* A withheld marker may have no line, so an unknown name could be its name. */
static bool
shares_marker(struct redaction *redaction, struct span name)
{
	return !name_set_has(&redaction->hidden_markers, name) &&
	    (!redaction->hides_labs || name_set_has(&redaction->markers, name));
}

/* The key in "calculatedRatios.tgHdlRatio" is a shortened name, and may fit several. */
static bool
shares_key(struct redaction *redaction, struct span item)
{
	struct span category = listing_category(item), key;
	struct buf folded = {0};
	bool shared;

	if (!redaction_allows(redaction, BLOCK_SECTION, category))
		return false;
	fold_compact(&folded, span_from(span_trim(item), category.len));
	key = buf_span(&folded);
	span_chop(&key, "ratio");
	if (key.len == 0 || redaction->cut_computed.len == 0)
		shared = true;
	else if (span_is(category, "calculatedRatios"))
		shared = span_find(buf_span(&redaction->cut_computed), key) == SPAN_NOT_FOUND &&
		    span_find(buf_span(&redaction->kept_computed), key) != SPAN_NOT_FOUND;
	else
		shared = !span_starts(key, "homa") ||
		    !computed_is_hidden(redaction, category, SPAN("HOMA-IR (calc)"));

	buf_free(&folded);
	return shared;
}

static void
keep_shared_items(const struct cleaning *c, struct span line)
{
	struct span items = listing_items(line), item;
	size_t before = c->out->len, kept = 0;

	buf_add_span(c->out, span_head(line, line.len - items.len));
	while (span_next(&items, ',', &item)) {
		if (!shares_key(c->redaction, item))
			continue;
		buf_add_text(c->out, kept++ > 0 ? ", " : "");
		buf_add_span(c->out, span_trim(item));
	}
	if (kept > 0)
		buf_add_char(c->out, '\n');
	else
		buf_truncate(c->out, before);
}

void
clean_listing(const struct cleaning *c, struct span lines)
{
	struct span line;
	struct note note;

	while (span_next_line(&lines, &line)) {
		if (!span_starts(line, "- "))
			keep_shared_items(c, line);
		else if (note_starts(line, &c->redaction->markers, false, &note) &&
		    shares_marker(c->redaction, note.name))
			keep(c, line);
	}
}

/* A note names no category, and its marker may have no line. */
void
clean_marker_notes(const struct cleaning *c, struct span lines)
{
	bool dated = span_is(c->block->name, "markerValueNotes");
	struct span line;
	struct note note;

	for (bool shared = true; span_next_line(&lines, &line);) {
		if (note_starts(line, &c->redaction->markers, dated, &note))
			shared = shares_marker(c->redaction, note.name);
		else if (c->redaction->hides_labs && span_starts(line, "- ") &&
		    (span_find(line, SPAN(": ")) != SPAN_NOT_FOUND || span_ends(line, ":")))
			shared = false;
		if (shared)
			keep(c, line);
	}
}

static void
keep_shared_results(const struct cleaning *c, struct span line)
{
	size_t before = c->out->len, kept = 0;
	struct span rest = line;
	struct sample sample;

	if (!sample_take_start(&rest, &sample))
		return;
	buf_add_span(c->out, span_head(line, line.len - rest.len));
	while (sample_take_result(&rest, &sample)) {
		if (redaction_allows(c->redaction, BLOCK_SECTION, sample.category) &&
		    !name_set_has(&c->redaction->hidden_markers, sample.name)) {
			buf_add_text(c->out, kept++ > 0 ? "; " : "");
			buf_add_span(c->out, sample.written);
		}
	}
	if (kept > 0)
		buf_add_char(c->out, '\n');
	else
		buf_truncate(c->out, before);
}

void
clean_samples(const struct cleaning *c, struct span lines)
{
	struct span line;

	for (bool first = true; span_next_line(&lines, &line); first = false) {
		if (first && !span_starts(line, "- "))
			keep(c, line);
		else
			keep_shared_results(c, line);
	}
}

void
clean_computed(const struct cleaning *c, struct span lines)
{
	struct marker marker;
	struct span line;

	while (span_next_line(&lines, &line)) {
		marker_parse(&marker, c->block, line);
		if (line_is_staleness(line) ||
		    !computed_is_hidden(c->redaction, marker.section, marker.name))
			keep(c, line);
	}
}

/* Cuts a heading with all that stands under it, or a line with the list that follows it. */
void
clean_marked_part(const struct cleaning *c, struct span lines)
{
	bool headed = c->mark[0] == '#', inside = headed && span_starts(c->block->body, c->mark);
	struct span line;

	while (span_next_line(&lines, &line)) {
		if (span_starts(span_trim(line), c->mark))
			inside = true;
		else if (headed ? span_starts(line, "#") : !span_starts(span_trim(line), "- "))
			inside = false;
		if (!inside)
			keep(c, line);
	}
}

/* "- 25-OH-D 35 ng/mL (88 nmol/L), 2026-01-25 · 7d sleep score 72", under the mark as a heading. */
void
clean_vitamin_d(const struct cleaning *c, struct span lines)
{
	struct span line, heading = {0};

	for (bool inside = span_starts(c->block->body, c->mark); span_next_line(&lines, &line);) {
		struct span sleep = span_from(line, span_find(line, SPAN("7d sleep score")));

		if (span_starts(span_trim(line), c->mark)) {
			inside = true;
			heading = line;
		} else if (!inside || span_starts(line, "#")) {
			inside = false;
			keep(c, line);
		} else if (sleep.len > 0 && span_find(sleep, SPAN("25-OH")) == SPAN_NOT_FOUND) {
			buf_printf(
			    c->out, "%.*s\n- %.*s\n\n", SPAN_ARGS(heading), SPAN_ARGS(sleep));
		}
	}
}

/* "PERIMENOPAUSE ALERT: Possible pattern detected (age 44): ...". */
void
clean_age(const struct cleaning *c, struct span lines)
{
	for (struct span line; span_next_line(&lines, &line); keep(c, line)) {
		for (size_t at; (at = span_find(line, SPAN(" (age "))) != SPAN_NOT_FOUND;) {
			buf_add_span(c->out, span_head(line, at));
			line = span_from(line, at);
			line = span_from(span_from(line, span_find(line, SPAN(")"))), 1);
		}
	}
}

void
clean_card_changes(const struct cleaning *c, struct span lines)
{
	struct span written;
	struct diary_entry edit;

	while (card_edit_next(&lines, &written, &edit))
		for (size_t i = 0; i < COUNT_OF(cards); i++)
			if (span_is(edit.card, cards[i][0]) &&
			    !redaction_hides_any(c->redaction, cards[i][1]))
				keep(c, written);
}

static bool
speaks_of_cycle(struct span text)
{
	for (; text.len > 0; text = span_from(text, 1))
		for (size_t i = 0; i < COUNT_OF(cycle_words); i++)
			if (to_lower(text.data[0]) == cycle_words[i][0] &&
			    span_starts_nocase(text, span_of(cycle_words[i])))
				return true;
	return false;
}

/* Copies rest up to a phase's range, and a stand-in for that: its bounds tell the phase too. */
static void
pass_range(struct buf *out, struct span *rest, const struct range *range, bool relative)
{
	struct span written = range->written;

	if (!speaks_of_cycle(written) || written.data < rest->data)
		return;
	buf_add_span(out, span_head(*rest, (size_t)(written.data - rest->data)));
	if (!span_ends(written, ", "))
		buf_add_text(out, relative ? "withheld]=withheld" : "range withheld");
	*rest = span_from(*rest, (size_t)(written.data - rest->data) + written.len);
}

static void
pass_rating(struct buf *out, struct span *rest, const struct rating *rating, bool relative)
{
	bool swapped = rating->other.written.len > 0 &&
	    rating->other.written.data < rating->range.written.data;

	pass_range(out, rest, swapped ? &rating->other : &rating->range, relative);
	pass_range(out, rest, swapped ? &rating->range : &rating->other, relative);
}

/* The line is still counted as not understood. */
static void
keep_name_alone(const struct cleaning *c, const struct marker *marker)
{
	bool named = marker->name.len + 2 < marker->line.len && !speaks_of_cycle(marker->name);

	buf_printf(c->out, "- %.*s: (withheld, as it may tell the cycle's phase)\n",
	    SPAN_ARGS(named ? marker->name : SPAN("?")));
}

void
clean_phase_ranges(const struct cleaning *c, struct span lines)
{
	struct reading *readings;
	struct marker marker;
	struct span line;

	while (span_next_line(&lines, &line)) {
		marker_parse(&marker, c->block, line);
		if (marker.parsed ? speaks_of_cycle(marker.remark) : speaks_of_cycle(line)) {
			keep_name_alone(c, &marker);
			continue;
		}
		readings = marker_parse_readings(&marker, &(struct header){0});
		for (size_t i = 0; i < marker.count; i++)
			pass_rating(c->out, &line, &readings[i].rating, marker.relative);
		mem_free(readings);
		pass_rating(c->out, &line, &marker.rating, marker.relative);
		keep(c, line);
	}
}

/* "- DATE: fasting; cycle day 9; follicular phase (predicted) [sample ID]". */
void
clean_cycle_parts(const struct cleaning *c, struct span lines)
{
	struct span line, rest, part, id;
	struct when when;

	while (span_next_line(&lines, &line)) {
		size_t before = c->out->len, kept = 0;

		if (!speaks_of_cycle(rest = line)) {
			keep(c, line);
			continue;
		}
		if (!span_skip(&rest, "- ") || !when_take_date(&rest, &when) ||
		    !span_skip(&rest, ":"))
			continue;
		id = span_from(rest, span_find(rest, SPAN(" [sample ")));
		buf_printf(c->out, "- %.*s:", SPAN_ARGS(when.text));
		for (rest.len -= id.len; span_next(&rest, ';', &part);)
			if (!speaks_of_cycle(part))
				buf_printf(
				    c->out, "%s%.*s", kept++ > 0 ? ";" : "", SPAN_ARGS(part));
		if (kept == 0)
			buf_truncate(c->out, before);
		else
			keep(c, speaks_of_cycle(id) ? SPAN("") : id);
	}
}
