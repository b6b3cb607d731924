#include "old_pager.h"

#include "getbased/base/json/write.h"
#include "getbased/base/text/utf8.h"
#include "getbased/mcp/page.h"

#define JSON_FRAME_BYTES 128 /* the keys and the counts */
#define SMALLEST_ROOM 320    /* enough for a usual marker */
#define LAST_RESORT_ROOM 64  /* for a piece of text, even if the page then runs over */
#define UNPARSED_LABEL "Not read, as written: "

static const char *
list_name(const struct pager *pager, enum pager_list list)
{
	if (list == LIST_MAIN)
		return pager->list_name;
	return list == LIST_NOTES ? "notes" : "unparsed";
}

static size_t
larger(size_t a, size_t b)
{
	return a > b ? a : b;
}

static size_t
frame_size(const struct pager *pager)
{
	const struct call *call = pager->call;

	return larger(call->heading.len + call->footer.len + PAGE_NOTICE_BYTES,
	    JSON_FRAME_BYTES + pager->members.len + pager->lead.len + pager->repeated_notes.len);
}

static void
repeat_notes(struct pager *pager, struct span lines)
{
	struct span line;

	buf_add_span(&pager->call->footer, lines);
	while (span_next_line(&lines, &line))
		json_put_span(&pager->repeated_notes, NULL, line);
}

void
pager_start(struct pager *pager, const struct buf *notes)
{
	struct call *call = pager->call;
	struct span rest = buf_span(notes), line;
	size_t footer_len, repeated_len;
	bool repeated;

	repeat_notes(pager, pager->warnings);
	footer_len = call->footer.len;
	repeated_len = pager->repeated_notes.len;
	repeat_notes(pager, rest);
	repeated =
	    frame_size(pager) + larger(SMALLEST_ROOM, call->page_bytes / 2) <= call->page_bytes;
	if (!repeated) {
		buf_truncate(&call->footer, footer_len);
		buf_truncate(&pager->repeated_notes, repeated_len);
	}
	pager->page = 1;
	pager->room =
	    larger(call->page_bytes, frame_size(pager) + LAST_RESORT_ROOM) - frame_size(pager);
	while (!repeated && span_next_line(&rest, &line))
		pager_add_text(pager, LIST_NOTES, line);
	call->text.failed |= notes->failed;
}

void
pager_entry_clear(struct pager_entry *entry)
{
	buf_truncate(&entry->text, 0);
	buf_truncate(&entry->json, 0);
}

size_t
pager_entry_size(const struct pager_entry *entry)
{
	return larger(entry->text.len, entry->json.len + 1);
}

static void
turn_page(struct pager *pager)
{
	pager->page++;
	pager->text_used = pager->json_used = 0;
}

static bool
add_entry(struct pager *pager, enum pager_list list)
{
	struct pager_entry *entry = &pager->entry;
	bool fits = pager_entry_size(entry) <= pager->room;

	if (fits) {
		if (pager->text_used + entry->text.len > pager->room ||
		    pager->json_used + entry->json.len + 1 > pager->room)
			turn_page(pager);
		pager->text_used += entry->text.len;
		pager->json_used += entry->json.len + 1;
	}
	if (fits && pager->page == page_wanted(pager->call)) {
		buf_add_buf(&pager->call->text, &entry->text);
		json_put_raw(&pager->lists[list], NULL, buf_span(&entry->json));
	}
	pager_entry_clear(entry);
	return fits;
}

bool
pager_add(struct pager *pager)
{
	return add_entry(pager, LIST_MAIN);
}

void
pager_continue(struct pager *pager, enum pager_list list)
{
	turn_page(pager);
	if (pager->page == page_wanted(pager->call))
		pager->continued = list_name(pager, list);
}

void
pager_add_text(struct pager *pager, enum pager_list list, struct span text)
{
	const char *label = list == LIST_UNPARSED ? UNPARSED_LABEL : "";

	for (size_t limit = pager->room; text.len > 0;) {
		struct span piece = utf8_head_bytes(text, limit);

		if (piece.len == 0)
			piece = span_head(text, 1);
		buf_add_text(&pager->entry.text, label);
		buf_add_span(&pager->entry.text, piece);
		buf_add_char(&pager->entry.text, '\n');
		json_put_span(&pager->entry.json, NULL, piece);
		/* Escapes can make a piece several times as long. */
		if (!add_entry(pager, list)) {
			limit = piece.len * 7 / 8;
			continue;
		}
		text = span_from(text, piece.len);
		if (text.len > 0)
			pager_continue(pager, list);
	}
}

static void
put_list(struct pager *pager, enum pager_list list)
{
	struct buf *out = &pager->call->structured;

	json_begin_array(out, list_name(pager, list));
	if (list == LIST_NOTES && pager->lead.len > 0)
		json_put_span(out, NULL, pager->lead);
	if (pager->lists[list].len > 0)
		json_put_raw(out, NULL, buf_span(&pager->lists[list]));
	out->failed |= pager->lists[list].failed;
	if (list == LIST_NOTES && pager->repeated_notes.len > 0)
		json_put_raw(out, NULL, buf_span(&pager->repeated_notes));
	json_end_array(out);
}

static void
put_page(struct pager *pager, size_t wanted)
{
	struct buf *out = &pager->call->structured;

	json_begin_object(out, NULL);
	buf_add_buf(out, &pager->members);
	put_list(pager, LIST_NOTES);
	json_put_integer(out, "total", (long long)pager->total);
	if (wanted < pager->page)
		json_put_integer(out, "nextPage", (long long)wanted + 1);
	if (pager->continued != NULL)
		json_put_string(out, "continued", pager->continued);
	put_list(pager, LIST_UNPARSED);
	put_list(pager, LIST_MAIN);
	json_end_object(out);
	out->failed |=
	    pager->repeated_notes.failed || pager->entry.text.failed || pager->entry.json.failed;
}

static void
finish_text(struct pager *pager, size_t wanted)
{
	struct call *call = pager->call;
	struct buf *last;

	if (pager->continued != NULL)
		buf_add_text(&call->heading, "(The first line continues the page before.)\n");
	if (pager->page > 1)
		page_add_notice(&call->text, call, wanted, pager->page);
	last = call->text.len > 0 ? &call->text : &call->heading;
	if (span_ends(buf_span(last), "\n"))
		buf_truncate(last, last->len - 1);
}

int
pager_finish(struct pager *pager)
{
	size_t wanted = page_wanted(pager->call);

	put_page(pager, wanted);
	finish_text(pager, wanted);
	for (size_t i = 0; i < LIST_COUNT; i++)
		buf_free(&pager->lists[i]);
	buf_free(&pager->members);
	buf_free(&pager->repeated_notes);
	buf_free(&pager->entry.text);
	buf_free(&pager->entry.json);
	return wanted > pager->page ? page_fail_beyond(pager->call, pager->page) : 0;
}
