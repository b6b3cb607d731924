/* Cuts lists of entries into pages. Every page is laid out, and only the wanted one is kept. */
#include "cut.h"
#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"

#define JSON_COUNTS_BYTES 96 /* "total", "nextPage", "continued" and "unparsed" */
#define SMALLEST_ROOM 320    /* enough for a usual entry */
#define LAST_RESORT_ROOM 64  /* for a piece of text, even if the page then runs over */
#define SMALLEST_PART_BYTES 8
#define UNPARSED_LABEL "Not read, as written: "

struct layout {
	const struct answer *answer;
	size_t room; /* for the entries of a page, in each form */
	size_t page, text_used, json_used;
	const struct answer_list *titled; /* the list whose title stands last on this page */

	/* Of the wanted page. */
	size_t wanted;
	struct buf text, notes, unparsed;
	struct buf *lists; /* JSON values for each of the answer's lists */
	const char *continued;
};

static struct buf *
values_of(struct layout *layout, const struct answer_list *list)
{
	for (size_t i = 0; i < layout->answer->list_count; i++)
		if (layout->answer->lists[i] == list)
			return &layout->lists[i];
	return list == &answer_unparsed ? &layout->unparsed : &layout->notes;
}

static void
turn_page(struct layout *layout)
{
	layout->page++;
	layout->text_used = layout->json_used = 0;
	layout->titled = NULL;
}

/* Turns the page inside an entry of that list: what is placed next is more of the same. */
static void
continue_on_next_page(struct layout *layout, const struct answer_list *list)
{
	turn_page(layout);
	if (layout->page == layout->wanted)
		layout->continued = list->key;
}

static size_t
title_bytes(const struct answer_list *list)
{
	return list->title != NULL ? strlen(list->title) + sizeof(":") : 0;
}

static bool
fits_a_page(const struct layout *layout, const struct answer_list *list, const struct forms *forms)
{
	return larger(title_bytes(list) + forms->text.len, forms->json.len + 1) <= layout->room;
}

static void
place(struct layout *layout, const struct answer_list *list, const struct forms *forms)
{
	size_t title = layout->titled != list ? title_bytes(list) : 0;

	if (layout->text_used + title + forms->text.len > layout->room ||
	    layout->json_used + forms->json.len + 1 > layout->room)
		turn_page(layout);
	if (list->title != NULL && layout->titled != list && forms->text.len > 0) {
		layout->titled = list;
		layout->text_used += title_bytes(list);
		if (layout->page == layout->wanted)
			buf_printf(&layout->text, "%s:\n", list->title);
	}
	layout->text_used += forms->text.len;
	layout->json_used += forms->json.len + 1;
	if (layout->page != layout->wanted)
		return;
	buf_add_buf(&layout->text, &forms->text);
	if (forms->json.len > 0)
		json_put_raw(values_of(layout, list), NULL, buf_span(&forms->json));
}

static void
clear(struct forms *forms)
{
	buf_truncate(&forms->text, 0);
	buf_truncate(&forms->json, 0);
}

/* Places a note or an unparsed line of any length, in as many pieces as it takes. */
static void
place_text(struct layout *layout, const struct answer_list *list, struct span text)
{
	struct forms forms = {0};

	for (size_t limit = layout->room; text.len > 0; clear(&forms)) {
		struct span piece = utf8_head_bytes(text, limit);

		if (piece.len == 0)
			piece = span_head(text, 1);
		buf_add_text(&forms.text, list == &answer_unparsed ? UNPARSED_LABEL : "");
		buf_add_span(&forms.text, piece);
		buf_add_char(&forms.text, '\n');
		json_put_span(&forms.json, NULL, piece);
		/* Escapes can make a piece several times as long. */
		if (!fits_a_page(layout, list, &forms)) {
			limit = piece.len * 7 / 8;
			continue;
		}
		place(layout, list, &forms);
		text = span_from(text, piece.len);
		if (text.len > 0)
			continue_on_next_page(layout, list);
	}
	buf_free(&forms.text);
	buf_free(&forms.json);
}

/* How many of an entry's parts fit on a page, from that one on. It may be none. */
static size_t
count_parts_that_fit(const struct layout *layout, const struct answer_entry *entry, size_t first,
    struct forms *scratch)
{
	const struct entry_divider *divider = &entry->divider;
	size_t fitting = 0, too_many = divider->parts - first + 1;

	if (too_many > layout->room / SMALLEST_PART_BYTES)
		too_many = layout->room / SMALLEST_PART_BYTES;
	while (fitting + 1 < too_many) {
		size_t count = fitting + (too_many - fitting) / 2;

		divider->write(scratch, divider->subject, first, count);
		*(fits_a_page(layout, entry->list, scratch) ? &fitting : &too_many) = count;
		clear(scratch);
	}
	return fitting;
}

/* Places an entry on several pages, unless one of its parts is larger than a page. */
static bool
place_in_parts(struct layout *layout, const struct answer_entry *entry)
{
	const struct entry_divider *divider = &entry->divider;
	struct forms forms = {0};
	size_t first, count;

	for (first = 0; first < divider->parts; first += count)
		if ((count = count_parts_that_fit(layout, entry, first, &forms)) == 0)
			return false;
	for (first = 0; first < divider->parts; first += count) {
		if (first > 0)
			continue_on_next_page(layout, entry->list);
		count = count_parts_that_fit(layout, entry, first, &forms);
		divider->write(&forms, divider->subject, first, count);
		place(layout, entry->list, &forms);
		clear(&forms);
	}
	return divider->parts > 0;
}

static void
place_large_entry(struct layout *layout, const struct answer_entry *entry)
{
	const struct entry_divider *divider = &entry->divider;
	const struct forms *forms = &entry->forms;
	bool in_parts = place_in_parts(layout, entry);
	struct answer rest = {0};

	if (divider->add_rest != NULL)
		divider->add_rest(&rest, divider->subject, in_parts);
	else if (!in_parts)
		answer_add_text(&rest, &answer_unparsed,
		    span_trim(buf_span(forms->text.len > 0 ? &forms->text : &forms->json)));
	for (size_t i = 0; i < rest.entry_count; i++)
		place_text(layout, rest.entries[i]->list, buf_span(&rest.entries[i]->forms.text));
}

static void
place_entry(struct layout *layout, const struct answer_entry *entry)
{
	if (entry->list == &answer_unparsed || entry->list == &answer_long_notes)
		place_text(layout, entry->list, buf_span(&entry->forms.text));
	else if (fits_a_page(layout, entry->list, &entry->forms))
		place(layout, entry->list, &entry->forms);
	else
		place_large_entry(layout, entry);
}

static size_t
frame_bytes(const struct frame *frame, const struct answer *answer)
{
	size_t json = JSON_COUNTS_BYTES + answer->members.len + frame_json_bytes(frame);

	for (size_t i = 0; i < answer->list_count; i++)
		json += strlen(answer->lists[i]->key) + sizeof(",\"\":[]");
	return larger(frame_text_bytes(frame) + PAGE_NOTICE_BYTES, json);
}

static void
put_list(struct buf *out, const char *key, const struct buf *values)
{
	json_begin_array(out, key);
	buf_add_buf(out, values);
	json_end_array(out);
}

static void
write_json(struct buf *out, const struct layout *layout, const struct frame *frame)
{
	const struct answer *answer = layout->answer;

	json_begin_object(out, NULL);
	buf_add_buf(out, &answer->members);
	frame_put_notes(out, frame, buf_span(&layout->notes));
	json_put_integer(out, "total", (long long)answer->total);
	if (layout->wanted < layout->page)
		json_put_integer(out, "nextPage", (long long)layout->wanted + 1);
	if (layout->continued != NULL)
		json_put_string(out, "continued", layout->continued);
	put_list(out, answer_unparsed.key, &layout->unparsed);
	for (size_t i = 0; i < answer->list_count; i++)
		put_list(out, answer->lists[i]->key, &layout->lists[i]);
	json_end_object(out);
}

static int
write_text(struct call *call, struct layout *layout, struct frame *frame)
{
	struct buf *last;

	if (layout->continued != NULL)
		buf_add_text(&frame->top, "(The first line continues the page before.)\n");
	if (frame_add_page_notice(&layout->text, call, layout->page) != 0)
		return -1;
	last = layout->text.len > 0 ? &layout->text : &frame->top;
	if (span_ends(buf_span(last), "\n"))
		buf_truncate(last, last->len - 1);
	frame_write_text(&call->text, frame, buf_span(&layout->text), SPAN(""));
	return 0;
}

int
cut_lists(struct call *call, size_t page_bytes)
{
	const struct answer *answer = &call->answer;
	struct layout layout = {answer, .page = 1, .wanted = page_wanted(call),
	    .lists = mem_calloc(answer->list_count, sizeof(struct buf))};
	struct frame frame = frame_of(answer);
	struct span notes = buf_span(&answer->notes), line;
	bool notes_repeat;
	size_t taken;

	frame_add_notes(&frame, notes);
	notes_repeat =
	    frame_bytes(&frame, answer) + larger(SMALLEST_ROOM, page_bytes / 2) <= page_bytes;
	if (!notes_repeat)
		frame = frame_of(answer);
	taken = frame_bytes(&frame, answer);
	layout.room = larger(page_bytes, taken + LAST_RESORT_ROOM) - taken;
	while (!notes_repeat && span_next_line(&notes, &line))
		place_text(&layout, &answer_long_notes, line);
	for (size_t i = 0; i < answer->entry_count; i++)
		place_entry(&layout, answer->entries[i]);
	write_json(&call->structured, &layout, &frame);
	return write_text(call, &layout, &frame);
}
