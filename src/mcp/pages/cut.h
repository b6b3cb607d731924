/* The three ways to cut an answer, and the frame that each puts around a page. */
#ifndef GETBASED_MCP_PAGES_CUT_H
#define GETBASED_MCP_PAGES_CUT_H

#include "getbased/mcp/call.h"

#define INCOMPLETE_LABEL "Incomplete:"

/* The longest line that frame_add_page_notice writes, with the blank line before it. */
#define PAGE_NOTICE_BYTES 128

/* The start of the text that fits that room: up to a section or a line, or else a character. */
struct span first_page(struct span text, size_t room);

/* Running text, cut into such pages. */
int cut_text(struct call *call, size_t page_bytes);

/* Lists, cut between entries into pages that are the same in both forms. */
int cut_lists(struct call *call, size_t page_bytes);

/* Lists on one page, with the entries that do not fit counted. */
void cut_summary(struct call *call, size_t page_bytes);

/* What is above and below the text of every page, and the "notes" of its JSON. */
struct frame {
	struct buf top, bottom;
	struct buf first_note, last_notes; /* JSON values */
};

/* The frame of an answer, without its notes. */
struct frame frame_of(const struct answer *answer);

void frame_add_notes(struct frame *frame, struct span lines);

/* The bytes that the frame adds to the text, and to the JSON. */
size_t frame_text_bytes(const struct frame *frame);
size_t frame_json_bytes(const struct frame *frame);

/* The notice is a whole line or empty. */
void frame_write_text(
    struct buf *out, const struct frame *frame, struct span body, struct span notice);

/* Writes the member "notes", with those JSON values after the reasons for being incomplete. */
void frame_put_notes(struct buf *out, const struct frame *frame, struct span values);

size_t page_wanted(const struct call *call);

/* Adds "[Page 1 of 3. ...]" for the wanted page if there are several. Fails if it is past the end.
 */
int frame_add_page_notice(struct buf *notice, struct call *call, size_t pages);

static inline size_t
larger(size_t a, size_t b)
{
	return a > b ? a : b;
}

#endif
