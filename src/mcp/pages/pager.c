/* Turns a tool's answer, or its error, into the one page that the caller gets. */
#include "pager.h"

#include "cut.h"
#include "getbased/base/text/utf8.h"

#define ERROR_PREFIX "Error: "
#define ELLIPSIS " …"
#define SMALLEST_MESSAGE 200

int
pager_write(struct call *call, size_t page_bytes)
{
	if (call->tool->output_schema == NULL)
		return cut_text(call, page_bytes);
	if (call->answer.summary_bytes == 0)
		return cut_lists(call, page_bytes);
	cut_summary(call, page_bytes);
	return 0;
}

/* A message that is too long ends in a list of names, so it is cut after a comma if it can be. */
static void
add_shortened(struct buf *out, struct span message, size_t room)
{
	struct span kept;

	if (message.len <= room) {
		buf_add_span(out, message);
		return;
	}
	kept = message = utf8_head_bytes(message, room - strlen(ELLIPSIS));
	while (kept.len > room / 2 && !span_ends(kept, ","))
		kept.len--;
	buf_add_span(out, span_ends(kept, ",") ? kept : message);
	buf_add_text(out, ELLIPSIS);
}

/* "There is none" is an answer about the data, so it needs the caveats of one. */
static void
frame_miss(struct call *call, size_t room)
{
	struct answer caveats = call->answer;
	struct buf message = {0}, text = {0};
	struct frame frame;

	caveats.heading = (struct buf){0};
	frame = frame_of(&caveats);
	if (frame_text_bytes(&frame) + caveats.notes.len + SMALLEST_MESSAGE <= room)
		frame_add_notes(&frame, buf_span(&caveats.notes));
	add_shortened(&message, span_of(call->error.message),
	    larger(room, frame_text_bytes(&frame) + SMALLEST_MESSAGE) - frame_text_bytes(&frame));
	frame_write_text(&text, &frame, buf_span(&message), SPAN(""));
	error_format(&call->error, ERR_NOT_FOUND, "%s", buf_text(&text));
}

void
pager_write_error(struct call *call, size_t page_bytes)
{
	size_t room = page_bytes - sizeof(ERROR_PREFIX);

	if (room >= sizeof(call->error.message))
		room = sizeof(call->error.message) - 1;
	if (call->error.kind == ERR_NOT_FOUND && call->answer.origin.len > 0)
		frame_miss(call, room);
	buf_free(&call->text);
	buf_free(&call->structured);
	buf_free(&call->display);
	buf_add_text(&call->text, ERROR_PREFIX);
	add_shortened(&call->text, span_of(call->error.message), room);
}
