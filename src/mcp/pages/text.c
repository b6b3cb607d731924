/* Cuts running text into pages. */
#include "cut.h"
#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"

#define SMALLEST_ROOM 200

/* Where to cut, best first. The cut comes after the line feeds. */
static const struct page_break {
	const char *text;
	size_t kept;
} page_breaks[] = {{"\n\n[", 2}, {"\n\n", 2}, {"\n", 1}};

struct span
first_page(struct span text, size_t room)
{
	if (text.len <= room)
		return text;
	for (size_t i = 0; i < COUNT_OF(page_breaks); i++) {
		const struct page_break *mark = &page_breaks[i];
		/* A line's end always beats its middle; a section's is worth half a page. */
		size_t shortest = mark->kept > 1 ? room / 2 + mark->kept : 1;

		for (size_t len = room; len >= shortest; len--)
			if (text.data[len - 1] == '\n' &&
			    span_starts(span_from(text, len - mark->kept), mark->text))
				return span_head(text, len);
	}
	/* Text that is not UTF-8 may have no boundary in reach. */
	return utf8_head_bytes(text, room).len > 0 ? utf8_head_bytes(text, room)
	                                           : span_head(text, room);
}

/* Returns the body with the frame around it, for a frame that is too large for every page. */
static struct span
move_into_body(const struct frame *frame, struct span body)
{
	struct buf joined = {0};

	frame_write_text(&joined, frame, body, SPAN(""));
	return buf_span(&joined);
}

/* Returns the room for the body. The notes give up their place on every page first. */
static size_t
make_room(struct frame *frame, struct span *body, const struct answer *answer, size_t bytes)
{
	if (frame_text_bytes(frame) + SMALLEST_ROOM > bytes) {
		*frame = frame_of(answer);
		*body = move_into_body(&(struct frame){.bottom = answer->notes}, *body);
	}
	if (frame_text_bytes(frame) + SMALLEST_ROOM > bytes) {
		*body = move_into_body(frame, *body);
		*frame = (struct frame){0};
	}
	return bytes - frame_text_bytes(frame);
}

static void
write_first_page_only(struct call *call, struct frame *frame, size_t page_bytes)
{
	const struct answer *answer = &call->answer;
	struct span body = buf_span(&answer->body), page;
	size_t notice_bytes = PAGE_NOTICE_BYTES / 2 + strlen(answer->if_cut);
	size_t room = make_room(frame, &body, answer, page_bytes - notice_bytes);
	struct buf notice = {0};

	page = utf8_head_bytes(body, room);
	buf_printf(&notice, "[The reply was cut after %zu of %zu bytes. %s]\n", page.len, body.len,
	    answer->if_cut);
	frame_write_text(&call->text, frame, page, buf_span(&notice));
}

int
cut_text(struct call *call, size_t page_bytes)
{
	const struct answer *answer = &call->answer;
	struct span body = buf_span(&answer->body), wanted = body;
	struct frame frame = frame_of(answer);
	struct buf notice = {0};
	size_t pages = 1;

	frame_add_notes(&frame, buf_span(&answer->notes));
	if (answer->heading_tells_origin && frame.bottom.len == answer->origin.len &&
	    frame.top.len + body.len <= page_bytes)
		frame.bottom = (struct buf){0};
	if (frame_text_bytes(&frame) + body.len > page_bytes) {
		size_t room;

		if (answer->if_cut != NULL) {
			write_first_page_only(call, &frame, page_bytes);
			return 0;
		}
		room = make_room(&frame, &body, answer, page_bytes - PAGE_NOTICE_BYTES);
		for (pages = 0; body.len > 0;) {
			struct span page = first_page(body, room);

			if (++pages == page_wanted(call))
				wanted = page;
			body = span_from(body, page.len);
		}
	}
	if (frame_add_page_notice(&notice, call, pages) != 0)
		return -1;
	frame_write_text(&call->text, &frame, wanted, buf_span(&notice));
	return 0;
}
