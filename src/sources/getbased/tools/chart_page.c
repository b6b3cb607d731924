#include "chart_page.h"

#define DATA_MARK "type=\"application/json\">"

const unsigned char chart_page[] = {
#include "chart_page.inc"
    0};

void
chart_page_add(struct buf *out, struct span answer)
{
	struct span page = {(const char *)chart_page, sizeof(chart_page) - 1};
	size_t at = span_find(page, SPAN(DATA_MARK)) + SPAN(DATA_MARK).len;

	buf_add_span(out, span_head(page, at));
	/* In JSON a "<" stands only in a string, where "</script>" would end the data. */
	for (size_t i = 0; i < answer.len; i++) {
		if (answer.data[i] == '<')
			buf_add_text(out, "\\u003c");
		else
			buf_add_char(out, answer.data[i]);
	}
	buf_add_span(out, span_from(page, at));
}
