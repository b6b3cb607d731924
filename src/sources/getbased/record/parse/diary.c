/* Parses userNotes and changeTimeline, whose entries start with a date and run on over lines. */
#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"
#include "sections.h"

#define CARD_END " — "
#define QUOTE_START "(was: \""
#define QUOTE_MAX_CHARS 60

/* Takes "- Jan 5, 2026: " off rest. */
static bool
take_entry_date(struct span *rest, struct when *when)
{
	struct span after = *rest;
	struct when found;

	if (!span_skip(&after, "- ") || !when_take_date(&after, &found) || !when_is_day(&found) ||
	    !span_skip(&after, ": "))
		return false;
	*when = found;
	*rest = after;
	return true;
}

/* Whether an entry's lines so far end inside the quote of an old note. */
static bool
is_quoting(struct span entry, size_t quote)
{
	struct span quoted = span_from(entry, quote);

	return quote != SPAN_NOT_FOUND && !span_ends(quoted, "\")") &&
	    utf8_head_chars(quoted, strlen(QUOTE_START) + QUOTE_MAX_CHARS).len == quoted.len;
}

/* The next date ends an entry. Among edits, so does an edit in a form that we do not know. */
static bool
take_entry(struct span *rest, bool is_edit, struct span *entry)
{
	struct span after, line;
	struct when unused;
	size_t quote;

	if (!span_next_line(rest, entry))
		return false;
	quote = is_edit ? span_find(*entry, SPAN(QUOTE_START)) : SPAN_NOT_FOUND;
	for (after = *rest; span_next_line(&after, &line); *rest = after) {
		struct span text = line;

		if (!is_quoting(*entry, quote) &&
		    (take_entry_date(&text, &unused) ||
		        (is_edit && span_starts(line, "- ") &&
		            span_find(line, SPAN(CARD_END)) != SPAN_NOT_FOUND)))
			break;
		entry->len = (size_t)(line.data - entry->data) + line.len;
	}
	return true;
}

bool
card_edit_next(struct span *rest, struct span *written, struct diary_entry *edit)
{
	size_t end;

	if (!take_entry(rest, true, written))
		return false;
	*edit = (struct diary_entry){
	    when_unknown(SPAN("")), .text = span_trim(*written), .is_edit = true};
	if (take_entry_date(&edit->text, &edit->when) &&
	    (end = span_find(edit->text, SPAN(CARD_END))) < span_find(edit->text, SPAN("\n"))) {
		edit->card = span_head(edit->text, end);
		edit->text = span_from(edit->text, end + strlen(CARD_END));
	}
	return true;
}

void
diary_parse(struct record *record)
{
	struct span rest = context_section(record->context, "userNotes"), written;
	struct diary_entry entry;

	while (take_entry(&rest, false, &written)) {
		entry = (struct diary_entry){when_unknown(SPAN("")), .text = span_trim(written)};
		if (take_entry_date(&entry.text, &entry.when) || entry.text.len > 0)
			*mem_append(record->diary, record->diary_count) = entry;
	}
	rest = context_section(record->context, "changeTimeline");
	while (card_edit_next(&rest, &written, &entry))
		if (entry.text.len > 0)
			*mem_append(record->diary, record->diary_count) = entry;
}
