/* getbased_overview: the first call of a conversation. It reads no card and no genetics. */
#include "getbased/base/json/write.h"
#include "getbased/base/text/utf8.h"
#include "lab_answer.h"
#include "marker_write.h"
#include "sources/getbased/query/change.h"
#include "sources/getbased/record/events.h"
#include "sources/getbased/wire/profiles.h"
#include "tools.h"

#define OVERVIEW_MAX_BYTES 4000
#define LIST_FRAME_BYTES 40 /* its key and its count of the rest, in the data */
#define MAX_CHANGES 5
#define MAX_DRAWS 12
#define AS_WRITTEN_MAX_BYTES 200

/* In the order in which they are shown. */
enum list_id {
	UNREAD,
	DRAWS,
	FLAGGED,
	CHANGES,
	THERAPIES,
	SECTIONS,
	LISTS,
};

static const struct list_form {
	const char *key, *title;
	const char *gap;  /* before each entry */
	const char *rest; /* where the entries that do not fit are */
	size_t percent;   /* of the room that is left, when its turn comes */
} forms[LISTS] = {
    [UNREAD] = {"unparsed", "Not read, as written", "\n  ", "getbased_markers", 20},
    [DRAWS] = {"draws", "Draws, newest first", ", ", "getbased_timeline", 10},
    [FLAGGED] = {"flagged", "Flagged", "\n  ", "getbased_markers status=flagged", 88},
    [CHANGES] = {"changes", "Largest changes at the latest draw", "\n  ", "getbased_changes", 100},
    [THERAPIES] = {"supplements", "Current supplements and medication", "\n  ", "getbased_section",
        30},
    [SECTIONS] = {"sections", "Sections", ", ", "getbased_section", 22},
};

struct list {
	struct pager_entry all;
	size_t shown, total;
	const char *if_empty;
};

struct overview {
	struct lab_answer answer;
	struct events events;
	struct list lists[LISTS];
	struct pager_entry entry; /* the one in hand */
	size_t room;              /* in each form */
};

/* Keeps the entry in hand if it and all before it fit the list's share of the room. */
static void
add(struct overview *o, enum list_id id)
{
	struct list *list = &o->lists[id];
	const char *gap = list->shown == 0 && forms[id].gap[0] == ',' ? " " : forms[id].gap;

	if (list->shown == list->total++ &&
	    pager_entry_size(&list->all) + pager_entry_size(&o->entry) + span_of(gap).len <=
	        o->room * forms[id].percent / 100) {
		buf_add_text(&list->all.text, gap);
		buf_add_buf(&list->all.text, &o->entry.text);
		json_put_raw(&list->all.json, NULL, buf_span(&o->entry.json));
		list->shown++;
	}
	pager_entry_clear(&o->entry);
}

static void
end_turn(struct overview *o, enum list_id id)
{
	size_t used = pager_entry_size(&o->lists[id].all);

	o->room -= used < o->room ? used : o->room;
}

static void
write_word(struct pager_entry *entry, const char *before, const char *key, struct span word)
{
	if (word.len == 0 && key != NULL)
		return;
	buf_printf(&entry->text, "%s%.*s", before, SPAN_ARGS(word));
	json_put_span(&entry->json, key, word);
}

static void
add_word(struct overview *o, enum list_id id, struct span word)
{
	write_word(&o->entry, "", NULL, word);
	add(o, id);
}

static void
add_unread_and_draws(struct overview *o, const struct record *record)
{
	const struct header *header = &record->header;

	for (size_t i = 0; i < record->count; i++)
		if (!record->markers[i].understood)
			add_word(o, UNREAD, record->markers[i].line);
	end_turn(o, UNREAD);
	for (size_t i = 0; i < header->draw_count && i < MAX_DRAWS; i++)
		add_word(o, DRAWS, header->draws[header->draw_count - 1 - i].date);
	o->lists[DRAWS].total = header->draw_count;
	o->lists[DRAWS].if_empty = "none listed";
	end_turn(o, DRAWS);
}

static void
add_sections(struct overview *o, const struct context *context)
{
	for (const struct block *b = context->blocks; b < context->blocks + context->count; b++)
		if (!b->header && b->kind != BLOCK_INDEX && b->kind != BLOCK_CRITICAL)
			add_word(o, SECTIONS, b->name);
	o->lists[SECTIONS].if_empty = "none";
	end_turn(o, SECTIONS);
}

static void
add_therapies(struct overview *o, const struct record *record)
{
	struct pager_entry *entry = &o->entry;

	for (size_t i = 0; i < o->events.therapy_count; i++) {
		const struct therapy *t = &o->events.therapies[i];

		if (t->understood && !t->current)
			continue;
		json_begin_object(&entry->json, NULL);
		if (t->understood)
			write_word(entry, "", "name", t->name);
		else
			write_word(entry, "As written, perhaps not current: ", "asWritten",
			    utf8_head_bytes(t->name, AS_WRITTEN_MAX_BYTES));
		write_word(entry, ", ", "kind", t->kind);
		write_word(entry, ": ", "dose", t->dose);
		json_end_object(&entry->json);
		add(o, THERAPIES);
	}
	o->lists[THERAPIES].if_empty = o->events.records_cut ? "not known" : "none listed";
	if (record_withholds(record, "supplements"))
		o->lists[THERAPIES].if_empty = "withheld";
	end_turn(o, THERAPIES);
}

/* The range has no label here: a note says which kind decides. */
static void
write_flagged(struct pager_entry *entry, const struct history *history)
{
	const struct measurement *latest = &history->kept.items[history->kept.count - 1];
	const struct range *range = &history->rating.range;

	json_begin_object(&entry->json, NULL);
	write_word(entry, "", "name", history->marker->name);
	write_word(entry, ": ", "status", span_of(marker_status_name(history->rating.status)));
	buf_add_text(&entry->text, ", ");
	write_value(entry, "value", latest->value, &history->conversion);
	write_word(entry, " ", "unit", history->marker->unit);
	write_word(entry, ", ", "date", latest->when.text);
	buf_add_text(&entry->text, range->label.len > 0 ? ", " : "");
	ranges_add_text(&entry->text, &(struct rating){.range = *range}, &history->conversion);
	if (range->low.len > 0)
		json_put_raw(&entry->json, "low", range->low);
	if (range->high.len > 0)
		json_put_raw(&entry->json, "high", range->high);
	json_end_object(&entry->json);
}

static void
add_flagged(struct overview *o, const struct record *record)
{
	for (const struct marker *m = record->markers; m < record->markers + record->count; m++) {
		const struct history *history;

		if (!status_is_flagged(m->rating.status))
			continue;
		history = selection_load(&o->answer.selection, m);
		if (history->kept.count > 0)
			write_flagged(&o->entry, history);
		add(o, FLAGGED);
	}
	o->lists[FLAGGED].if_empty =
	    o->answer.lead.len > 0 || record->sample_count > 0 ? "not known in full" : "none";
	end_turn(o, FLAGGED);
}

static void
add_changes(struct overview *o, const struct period *period)
{
	struct selection *selection = &o->answer.selection;
	struct pager_entry *entry = &o->entry;
	struct change change;

	for (size_t i = 0; i < selection->total && i < MAX_CHANGES; i++) {
		const struct marker *marker = selection->lines.items[i].marker;

		if (!change_find(&change, selection, marker, period) || change.amount == 0)
			break;
		json_begin_object(&entry->json, NULL);
		write_word(entry, "", "name", marker->name);
		buf_add_text(&entry->text, ": ");
		write_value(entry, "from", change.from.value, &selection->history.conversion);
		buf_add_text(&entry->text, " → ");
		write_value(entry, "to", change.to.value, &selection->history.conversion);
		write_word(entry, " ", "unit", marker->unit);
		write_word(entry, ", since ", "since", change.from.when.text);
		json_end_object(&entry->json);
		add(o, CHANGES);
	}
	o->lists[CHANGES].total = o->lists[CHANGES].shown;
}

static void
write_start(struct call *call, const struct lab_answer *a)
{
	const struct header *header = &a->data->record.header;
	struct pager_entry start = {0};
	struct span rest, line;

	buf_printf(&start.text, "%s%sOverview of profile %s", buf_text(&a->lead),
	    a->lead.len > 0 ? "\n" : "", a->data->push.profile);
	json_begin_object(&start.json, NULL);
	lab_answer_put_origin(&start.json, a->data);
	write_word(&start, "; sex: ", "sex", header->sex);
	write_word(&start, "; age: ", "age", header->age);
	write_word(&start, "; units: ", "unitSystem", header->units);
	buf_truncate(&call->footer, a->data->origin.len + a->data->warnings.len);
	buf_add_buf(&call->footer, &a->notes);
	json_begin_array(&start.json, "notes");
	if (a->lead.len > 0)
		json_put_span(&start.json, NULL, buf_span(&a->lead));
	for (rest = span_from(buf_span(&call->footer), a->data->origin.len);
	     span_next_line(&rest, &line);)
		json_put_span(&start.json, NULL, line);
	json_end_array(&start.json);
	call->text = start.text;
	call->structured = start.json;
}

/* The bytes of the text that write_list adds besides the entries, at most. */
static size_t
text_frame_bytes(void)
{
	size_t bytes = 0;

	for (size_t id = 0; id < LISTS; id++)
		bytes += span_of(forms[id].title).len + span_of(forms[id].rest).len +
		    sizeof("\n: and 999999 more: ");
	return bytes;
}

static void
write_list(struct call *call, const struct list *list, const struct list_form *form)
{
	json_begin_array(&call->structured, form->key);
	buf_add_buf(&call->structured, &list->all.json);
	json_end_array(&call->structured);
	if (list->total == 0 && list->if_empty == NULL)
		return;
	buf_printf(&call->text, "\n%s:", form->title);
	buf_add_buf(&call->text, &list->all.text);
	if (list->total == 0)
		buf_printf(&call->text, " %s", list->if_empty);
	else if (list->shown < list->total)
		buf_printf(&call->text, "%sand %zu more: %s", list->shown > 0 ? form->gap : " ",
		    list->total - list->shown, form->rest);
}

static void
write_lists(struct call *call, struct overview *o)
{
	for (size_t id = 0; id < LISTS; id++)
		write_list(call, &o->lists[id], &forms[id]);
	json_begin_object(&call->structured, "more");
	for (size_t id = 0; id < LISTS; id++) {
		struct list *list = &o->lists[id];

		if (list->shown < list->total)
			json_put_integer(&call->structured, forms[id].key,
			    (long long)(list->total - list->shown));
		buf_free(&list->all.text);
		buf_free(&list->all.json);
	}
	json_end_object(&call->structured);
	json_end_object(&call->structured);

	buf_free(&o->entry.text);
	buf_free(&o->entry.json);
}

static size_t
room_left(const struct call *call)
{
	size_t limit =
	    call->page_bytes < OVERVIEW_MAX_BYTES ? call->page_bytes : OVERVIEW_MAX_BYTES;
	size_t text = call->text.len + call->footer.len + text_frame_bytes();
	size_t data = call->structured.len + (size_t)LISTS * LIST_FRAME_BYTES;
	size_t used = text > data ? text : data;

	return used < limit ? limit - used : 0;
}

static int
answer_overview(struct call *call, const struct profile_data *data)
{
	const struct record *record = &data->record;
	struct overview o = {0};
	struct lab_answer *a = &o.answer;
	struct period period;

	lab_answer_open(a, call, data);
	a->brief = true;
	if (selection_find(&a->selection, call, record) != 0 ||
	    period_choose(&period, &a->selection, call) != 0)
		return lab_answer_close(a, -1);
	lab_answer_note_samples(a);
	lab_answer_explain(a);
	changes_rank(&a->selection, &period);
	events_read_therapies(&o.events, record);
	if (o.events.records_cut)
		buf_add_text(&a->notes,
		    "Some supplements or medication may be missing here: read the section "
		    "\"supplements\", and ask the user.\n");
	write_start(call, a);
	o.room = room_left(call);
	/* The short lists take their shares first, and what is flagged most of the rest. */
	add_unread_and_draws(&o, record);
	add_sections(&o, record->context);
	add_therapies(&o, record);
	add_flagged(&o, record);
	add_changes(&o, &period);
	write_lists(call, &o);

	events_free(&o.events);
	return lab_answer_close(a, 0);
}

static int
overview(struct call *call)
{
	return reading_answer(call, answer_overview);
}

const struct tool getbased_overview = {
    .name = "getbased_overview",
    .title = "Overview",
    .description = "Start here for a general question: whose data, draws, what is flagged, largest "
                   "changes, current supplements and medication, sections. Small.",
    .params = {&profile_param},
    .output_schema = SCHEMA_OBJECT("\"flagged\":" SCHEMA_ARRAY(SCHEMA_ANY_OBJECT)),
    .run = overview,
};
