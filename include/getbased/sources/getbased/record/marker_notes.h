/* The user's notes on markers and on single values, found by the marker's name. */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_MARKER_NOTES_H
#define GETBASED_SOURCES_GETBASED_RECORD_MARKER_NOTES_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/sources/getbased/record/context.h"

struct marker_note {
	struct span text; /* "Name: ..." or "Name on DATE: ...", perhaps of several lines */
	size_t uses;
};

struct marker_notes {
	struct marker_note *items;
	size_t count;
};

struct note_run {
	const struct marker_note *next;
	size_t left;
};

/* A place in the notes on one marker. */
struct note_cursor {
	size_t name_len;
	struct note_run general, dated;
};

/* The caller frees them, after a failure too. */
int marker_notes_read(struct marker_notes *notes, const struct context *context, struct error *err);
void marker_notes_free(struct marker_notes *notes);

/* A note names no category, so markers of one name share it: the first few that ask for it. */
struct note_cursor marker_notes_find(struct marker_notes *notes, struct span name);

/* Gives the next note whole, and without the name. False after the last. */
bool marker_notes_next(struct note_cursor *at, struct span *whole, struct span *text);

#endif
