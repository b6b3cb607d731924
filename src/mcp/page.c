#include "getbased/mcp/page.h"

#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"

#define MAX_PAGE 1000000
#define SMALLEST_ROOM 200
#define GAP "\n\n"

const struct param page_param = {
    .name = "page",
    .type = PARAM_INTEGER,
    .description = "Page of a long answer, from 1.",
    .min = 1,
    .max = MAX_PAGE,
};

/* Where to cut, best first. The cut comes after the line feeds. */
static const struct page_break {
	const char *text;
	size_t kept;
} page_breaks[] = {{"\n\n[", 2}, {"\n\n", 2}, {"\n", 1}};

int
page_load_size(size_t *bytes, const struct settings *settings, struct error *err)
{
	long value = PAGE_BYTES_DEFAULT;
	int r = settings_number(
	    settings, SETTING_PAGE_BYTES, PAGE_BYTES_MIN, PAGE_BYTES_MAX, &value, err);

	*bytes = (size_t)value;
	return r;
}

struct span
page_head(struct span text, size_t room)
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

void
page_add_notice(struct buf *out, const struct call *call, size_t page, size_t pages)
{
	buf_printf(out, "[Page %zu of %zu. ", page, pages);
	if (page == pages)
		buf_add_text(out, "This is the last.]\n");
	else if (tool_param_index(call->tool, page_param.name) < 0)
		buf_add_text(out, "To get the rest, the user must raise GETBASED_PAGE_BYTES.]\n");
	else if (call->resource != NULL)
		buf_printf(out, "For more, read this resource with ?page=%zu after its address.]\n",
		    page + 1);
	else
		buf_printf(out, "For more, repeat this call with page=%zu.]\n", page + 1);
}

int
page_fail_beyond(struct call *call, size_t pages)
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

static void
join(struct call *call, struct span body, const struct buf *notice)
{
	struct buf page = {0};

	buf_reserve(
	    &page, call->heading.len + body.len + sizeof(GAP) + notice->len + call->footer.len);
	buf_add_buf(&page, &call->heading);
	buf_add_span(&page, body);
	if (notice->len > 0 || call->footer.len > 0) {
		buf_add_text(&page, GAP);
		buf_add_buf(&page, notice);
		buf_add_buf(&page, &call->footer);
		if (span_ends(buf_span(&page), "\n"))
			buf_truncate(&page, page.len - 1);
	}
	page.failed |= notice->failed || call->text.failed || call->footer.failed;
	buf_free(&call->heading);
	buf_free(&call->text);
	buf_free(&call->footer);
	call->text = page;
}

static size_t
frame_bytes(const struct call *call)
{
	return call->heading.len + (call->footer.len > 0 ? sizeof(GAP) - 2 + call->footer.len : 0);
}

static int
keep_wanted_page(struct call *call)
{
	struct buf notice = {0};
	struct span rest, wanted = {0};
	size_t pages = 0, room;

	/* A frame that leaves no room is paged along with the text. */
	if (frame_bytes(call) + PAGE_NOTICE_BYTES + SMALLEST_ROOM > call->page_bytes)
		join(call, buf_span(&call->text), &notice);
	room = call->page_bytes - frame_bytes(call) - PAGE_NOTICE_BYTES;
	for (rest = buf_span(&call->text); rest.len > 0;) {
		struct span page = page_head(rest, room);

		if (++pages == page_wanted(call))
			wanted = page;
		rest = span_from(rest, page.len);
	}
	if (buf_check(&call->text, &call->error) != 0)
		return -1;
	if (page_wanted(call) > pages)
		return page_fail_beyond(call, pages);
	page_add_notice(&notice, call, page_wanted(call), pages);
	join(call, wanted, &notice);
	buf_free(&notice);
	return buf_check(&call->text, &call->error);
}

int
page_finish(struct call *call)
{
	bool pages_itself = call->tool->output_schema != NULL;

	if (!pages_itself && frame_bytes(call) + call->text.len > call->page_bytes)
		return keep_wanted_page(call);
	if (!pages_itself && page_wanted(call) > 1)
		return page_fail_beyond(call, 1);
	join(call, buf_span(&call->text), &(struct buf){0});
	return buf_check(&call->text, &call->error);
}
