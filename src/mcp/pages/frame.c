/* What stands around the content of a page: the caveats, the heading and the page number. */
#include "cut.h"
#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"
#include "getbased/mcp/page.h"

#define GAP "\n\n"

struct frame
frame_of(const struct answer *answer)
{
	struct frame frame = {0};

	if (answer->incomplete.len > 0) {
		buf_printf(&frame.top, INCOMPLETE_LABEL "%s", answer->incomplete.data);
		json_put_span(&frame.first_note, NULL, buf_span(&frame.top));
		buf_add_char(&frame.top, '\n');
	}
	buf_add_buf(&frame.top, &answer->heading);
	buf_add_buf(&frame.bottom, &answer->origin);
	frame_add_notes(&frame, buf_span(&answer->warnings));
	return frame;
}

void
frame_add_notes(struct frame *frame, struct span lines)
{
	buf_add_span(&frame->bottom, lines);
	for (struct span line; span_next_line(&lines, &line);)
		json_put_span(&frame->last_notes, NULL, line);
}

size_t
frame_text_bytes(const struct frame *frame)
{
	return frame->top.len + (frame->bottom.len > 0 ? frame->bottom.len + 1 : 0);
}

size_t
frame_json_bytes(const struct frame *frame)
{
	return sizeof(",\"notes\":[,,]") + frame->first_note.len + frame->last_notes.len;
}

void
frame_write_text(struct buf *out, const struct frame *frame, struct span body, struct span notice)
{
	buf_reserve(out, frame_text_bytes(frame) + body.len + sizeof(GAP) + notice.len);
	buf_add_buf(out, &frame->top);
	buf_add_span(out, body);
	if (notice.len == 0 && frame->bottom.len == 0)
		return;
	buf_add_text(out, GAP);
	buf_add_span(out, notice);
	buf_add_buf(out, &frame->bottom);
	if (span_ends(buf_span(out), "\n"))
		buf_truncate(out, out->len - 1);
}

void
frame_put_notes(struct buf *out, const struct frame *frame, struct span values)
{
	const struct span parts[] = {
	    buf_span(&frame->first_note), values, buf_span(&frame->last_notes)};

	json_begin_array(out, "notes");
	for (size_t i = 0; i < COUNT_OF(parts); i++)
		if (parts[i].len > 0)
			json_put_raw(out, NULL, parts[i]);
	json_end_array(out);
}

size_t
page_wanted(const struct call *call)
{
	return (size_t)call_integer(call, page_param.name, 1);
}

static int
fail_past_the_end(struct call *call, size_t pages)
{
	if (pages == 1)
		return fail(&call->error, ERR_ARGUMENT,
		    "There is no page %zu: this answer has only 1 page. "
		    "Call again without \"page\".",
		    page_wanted(call));
	return fail(&call->error, ERR_ARGUMENT,
	    "There is no page %zu: this answer has %zu pages. "
	    "Call again with a page from 1 to %zu.",
	    page_wanted(call), pages, pages);
}

int
frame_add_page_notice(struct buf *notice, struct call *call, size_t pages)
{
	size_t page = page_wanted(call);

	if (page > pages)
		return fail_past_the_end(call, pages);
	if (pages == 1)
		return 0;
	buf_printf(notice, "[Page %zu of %zu. ", page, pages);
	if (page == pages)
		buf_add_text(notice, "This is the last.]\n");
	else if (tool_param_index(call->tool, page_param.name) < 0)
		buf_add_text(
		    notice, "To get the rest, the user must raise " SETTING_PAGE_BYTES ".]\n");
	else if (call->resource != NULL)
		buf_printf(notice,
		    "For more, read this resource with ?page=%zu after its address.]\n", page + 1);
	else
		buf_printf(notice, "For more, repeat this call with page=%zu.]\n", page + 1);
	return 0;
}
