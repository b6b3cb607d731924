/* markerNotes and markerValueNotes. Users write lists in notes, so only a known name starts one. */
#include <stdlib.h>

#include "getbased/base/mem.h"
#include "sections.h"

/* Without a limit, many markers and many notes of one name would make an answer quadratic. */
#define MAX_USES 8
#define KEY_MAX_BYTES 200

/* Each ": " could end a name, and hashing a line up to every one would be quadratic. */
#define MAX_NAME_ENDS 8
#define DATE_MAX_BYTES sizeof("Jan 15, 2026")

/* Takes " on DATE" off the end of subject. */
static bool
chop_date(struct span *subject, struct when *when)
{
	for (size_t len = 1; len < subject->len && len <= DATE_MAX_BYTES; len++) {
		struct span name = span_head(*subject, subject->len - len);
		struct span date = span_from(*subject, name.len);

		if (span_chop(&name, " on ") && when_take_date(&date, when) && date.len == 0) {
			*subject = name;
			return true;
		}
	}
	return false;
}

/* A note on a deleted marker has "category.markerKey" as its name. */
static bool
is_key(struct span name)
{
	size_t dot = span_find(span_head(name, KEY_MAX_BYTES), SPAN("."));

	return span_is_word(name, "_.", KEY_MAX_BYTES) && is_alpha(name.data[0]) && dot > 2 &&
	    dot < name.len - 1;
}

bool
note_starts(struct span line, const struct name_set *names, bool dated, struct note *note)
{
	bool found = false;

	if (!span_skip(&line, "- "))
		return false;
	/* Names hold ": ", so the longest wins. */
	for (size_t at = 0, ends = 0; at < line.len && ends < MAX_NAME_ENDS; at++) {
		struct span name = span_head(line, at);
		struct when when = when_unknown(SPAN(""));

		if (line.data[at] != ':' || (at + 1 < line.len && line.data[at + 1] != ' '))
			continue;
		ends++;
		if ((dated && !chop_date(&name, &when)) ||
		    !(name_set_has(names, name) || is_key(name)))
			continue;
		*note = (struct note){.name = name, .written = line, .when = when};
		found = true;
	}
	return found;
}

static void
read_section(struct record *record, const struct name_set *names, const char *section, bool dated)
{
	struct span rest = context_section(record->context, section), line;
	size_t first = record->note_count;
	struct note next, *last;

	while (span_next_line(&rest, &line)) {
		if (note_starts(line, names, dated, &next))
			*mem_append(record->notes, record->note_count) = next;
		if (record->note_count == first)
			continue;
		last = &record->notes[record->note_count - 1];
		last->written.len = (size_t)(line.data - last->written.data) + line.len;
	}
	for (size_t i = first; i < record->note_count; i++) {
		last = &record->notes[i];
		last->text = span_trim(span_from(last->written, last->name.len + 1));
		last->remark = span_trim(
		    span_from(last->text, dated ? strlen("on :") + last->when.text.len : 0));
	}
}

static int
compare(const void *first, const void *second)
{
	const struct note *a = first, *b = second;
	int order = name_compare(a->name, b->name);

	return order != 0
	    ? order
	    : (a->written.data > b->written.data) - (a->written.data < b->written.data);
}

static void
give_notes(struct record *record, struct marker *marker)
{
	size_t low = 0, high = record->note_count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (name_compare(record->notes[middle].name, marker->name) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	while (high < record->note_count && span_equal(record->notes[high].name, marker->name))
		if (high++ == low && record->notes[low].uses++ >= MAX_USES)
			return;
	marker->notes = &record->notes[low];
	marker->note_count = high - low;
}

void
notes_parse(struct record *record)
{
	struct name_set names = {0};

	if (context_section(record->context, "markerNotes").len == 0 &&
	    context_section(record->context, "markerValueNotes").len == 0)
		return;
	for (size_t i = 0; i < record->count; i++)
		name_set_add(&names, record->markers[i].name);
	read_section(record, &names, "markerNotes", false);
	read_section(record, &names, "markerValueNotes", true);
	name_set_free(&names);
	if (record->note_count == 0)
		return;
	qsort(record->notes, record->note_count, sizeof(*record->notes), compare);
	for (size_t i = 0; i < record->count; i++)
		give_notes(record, &record->markers[i]);
}
