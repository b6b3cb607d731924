#include "getbased/sources/getbased/record/marker_notes.h"

#include <stdlib.h>
#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/sources/getbased/record/marker.h"

/* Without a limit, many markers and many notes of one name would make an answer quadratic. */
#define MAX_USES 8

/* A note runs on over lines, until the next one starts. */
static int
read_block(struct marker_notes *notes, struct span rest)
{
	struct marker_note *note = NULL, *items;
	struct span line;

	while (span_next_line(&rest, &line)) {
		if (span_find(line, SPAN(": ")) != SPAN_NOT_FOUND && span_skip(&line, "- ")) {
			items = mem_extend(notes->items, notes->count, sizeof(*items));
			if (items == NULL)
				return -1;
			notes->items = items;
			note = &items[notes->count++];
			*note = (struct marker_note){.text = line};
		} else if (note != NULL) {
			note->text.len = (size_t)(line.data - note->text.data) + line.len;
		}
	}
	return 0;
}

/* The order of a dictionary, except that all that starts with the prefix equals it. */
static int
compare_start(struct span text, struct span prefix)
{
	size_t len = text.len < prefix.len ? text.len : prefix.len;
	int order = len > 0 ? memcmp(text.data, prefix.data, len) : 0;

	return order != 0 ? order : -(text.len < prefix.len);
}

static int
compare(const void *first, const void *second)
{
	const struct marker_note *a = first, *b = second;
	int order = compare_start(a->text, b->text);

	return order != 0 ? order : a->text.len > b->text.len;
}

int
marker_notes_read(struct marker_notes *notes, const struct context *context, struct error *err)
{
	static const char *const sections[] = {"markerNotes", "markerValueNotes"};

	*notes = (struct marker_notes){0};
	for (size_t i = 0; i < COUNT_OF(sections); i++) {
		const struct block *block = context_block(context, BLOCK_SECTION, sections[i]);

		if (block != NULL && read_block(notes, block->body) != 0)
			return fail_memory(err);
	}
	if (notes->count > 1)
		qsort(notes->items, notes->count, sizeof(*notes->items), compare);
	return 0;
}

void
marker_notes_free(struct marker_notes *notes)
{
	mem_free(notes->items);
	*notes = (struct marker_notes){0};
}

static int
compare_subject(const struct marker_note *note, struct span name, struct span link)
{
	int order = compare_start(note->text, name);

	return order != 0 ? order : compare_start(span_from(note->text, name.len), link);
}

/* The notes that start with the name and then the link. */
static struct note_run
find_run(struct marker_notes *notes, struct span name, struct span link)
{
	size_t low = 0, high = notes->count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (compare_subject(&notes->items[middle], name, link) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	if (low == notes->count || compare_subject(&notes->items[low], name, link) != 0 ||
	    notes->items[low].uses++ >= MAX_USES)
		return (struct note_run){0};
	while (high < notes->count && compare_subject(&notes->items[high], name, link) == 0)
		high++;
	return (struct note_run){&notes->items[low], high - low};
}

struct note_cursor
marker_notes_find(struct marker_notes *notes, struct span name)
{
	return (struct note_cursor){
	    name.len, find_run(notes, name, SPAN(": ")), find_run(notes, name, SPAN(" on "))};
}

bool
marker_notes_next(struct note_cursor *at, struct span *whole, struct span *text)
{
	while (at->general.left > 0 || at->dated.left > 0) {
		struct note_run *run = at->general.left > 0 ? &at->general : &at->dated;

		run->left--;
		*whole = run->next++->text;
		*text = span_from(*whole, at->name_len);
		/* "Cortisol on waking: ..." is on another marker than "Cortisol". */
		if (span_skip(text, ": ") || starts_with_date(span_from(*text, strlen(" on ")))) {
			*text = span_trim(*text);
			return true;
		}
	}
	return false;
}
