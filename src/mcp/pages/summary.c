/* Fits lists on one page by rank. An entry that gets no room is counted, and named if it can be. */
#include <limits.h>

#include "cut.h"
#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"

#define NOTES_LEFT_OUT "%zu more notes did not fit. The other tools give them with their results.\n"
#define LONGEST_COUNT "999999"

enum showing {
	COUNTED,
	NAMED,
	SHOWN,
};

/* Bytes in each form. */
struct size {
	size_t text, json;
};

struct list_state {
	size_t total, shown, named;
	bool is_full; /* an entry has not fitted, so the later ones are not shown either */
};

struct summary {
	const struct answer *answer;
	size_t limit;
	struct frame frame;
	struct list_state *lists; /* for each of the answer's lists */
	enum showing *showings;   /* for each entry */
	struct size entries;      /* of those that are shown or named */
};

static struct list_state *
state_of(const struct summary *summary, const struct answer_list *list)
{
	size_t i = 0;

	while (summary->answer->lists[i] != list)
		i++;
	return &summary->lists[i];
}

/* Adds what write_list adds besides the entries and the names, at most. */
static void
add_list_frame(struct size *size, const struct answer_list *list, const struct list_state *state)
{
	size_t key = strlen(list->key);

	size->json += key + sizeof(",\"\":[]");
	if (state->total > 0 || list->if_empty != NULL)
		size->text += span_of(list->title).len + sizeof("\n:");
	if (state->total == 0)
		size->text += span_of(list->if_empty).len;
	if (state->shown < state->total) {
		size->text += span_of(list->before_more).len + span_of(list->more_advice).len +
		    sizeof(" " LONGEST_COUNT " not shown: ");
		size->json += key + sizeof(",\"\":" LONGEST_COUNT);
	}
	if (state->named > 0) {
		size->text += sizeof(" (, …)");
		size->json += key + sizeof(",\"moreNames\":{\"\":[]}");
	}
}

static size_t
bytes_used(const struct summary *summary)
{
	const struct answer *answer = summary->answer;
	struct size size = summary->entries;

	size.text += frame_text_bytes(&summary->frame) + 1;
	size.json +=
	    answer->members.len + frame_json_bytes(&summary->frame) + sizeof("{\"more\":{}}");
	for (size_t i = 0; i < answer->list_count; i++)
		add_list_frame(&size, answer->lists[i], &summary->lists[i]);
	return larger(size.text, size.json);
}

static size_t
json_length(struct span text)
{
	struct buf json = {0};
	size_t len;

	json_put_span(&json, NULL, text);
	len = json.len;
	buf_free(&json);
	return len;
}

static struct size
size_of(const struct answer_entry *entry, enum showing showing)
{
	if (showing == SHOWN)
		return (struct size){entry->forms.text.len, entry->forms.json.len + 1};
	if (showing == NAMED)
		return (struct size){entry->name.len + 2, json_length(buf_span(&entry->name)) + 1};
	return (struct size){0};
}

static void
set_showing(struct summary *summary, size_t index, enum showing to)
{
	const struct answer_entry *entry = summary->answer->entries[index];
	struct list_state *list = state_of(summary, entry->list);
	enum showing from = summary->showings[index];
	struct size old = size_of(entry, from), new = size_of(entry, to);

	summary->entries.text = summary->entries.text - old.text + new.text;
	summary->entries.json = summary->entries.json - old.json + new.json;
	list->shown = list->shown - (from == SHOWN) + (to == SHOWN);
	list->named = list->named - (from == NAMED) + (to == NAMED);
	summary->showings[index] = to;
}

static bool
try_showing(struct summary *summary, size_t index, enum showing to)
{
	enum showing from = summary->showings[index];

	set_showing(summary, index, to);
	if (bytes_used(summary) <= summary->limit)
		return true;
	set_showing(summary, index, from);
	return false;
}

/* Gives room to the entries and the names of that rank. Returns the next rank, or UINT_MAX. */
static unsigned
fit_rank(struct summary *summary, unsigned rank)
{
	unsigned next = UINT_MAX;

	for (size_t i = 0; i < summary->answer->entry_count; i++) {
		const struct answer_entry *entry = summary->answer->entries[i];
		struct list_state *list = state_of(summary, entry->list);

		if (entry->rank == rank && !list->is_full)
			list->is_full = !try_showing(summary, i, SHOWN);
		if (entry->name_rank == rank && entry->name.len > 0 &&
		    summary->showings[i] == COUNTED)
			(void)try_showing(summary, i, NAMED);
		if (entry->rank > rank && entry->rank < next)
			next = entry->rank;
		if (entry->name_rank > rank && entry->name_rank < next)
			next = entry->name_rank;
	}
	return next;
}

/* Adds the lines that keep the summary within that many bytes, and returns the others. */
static struct span
fit_notes(struct summary *summary, struct span notes, size_t limit)
{
	struct buf left_out = {0};

	for (struct span rest = notes, line; span_next_line(&rest, &line); notes = rest) {
		struct span whole = span_head(notes, notes.len - rest.len);

		if (bytes_used(summary) + json_length(whole) <= limit)
			frame_add_notes(&summary->frame, whole);
		else
			buf_add_span(&left_out, whole);
	}
	return buf_span(&left_out);
}

/* The notes may take a third of the page before the entries, and then whatever those leave. */
static void
fit(struct summary *summary)
{
	size_t limit = summary->limit, notes_limit = bytes_used(summary) + limit / 3, count = 0;
	size_t kept_back = sizeof(NOTES_LEFT_OUT LONGEST_COUNT);
	struct span notes = buf_span(&summary->answer->notes), line;
	struct buf last = {0};

	notes = fit_notes(
	    summary, notes, notes_limit < limit - kept_back ? notes_limit : limit - kept_back);
	if (notes.len > 0)
		summary->limit -= kept_back;
	for (unsigned rank = 0; rank != UINT_MAX;)
		rank = fit_rank(summary, rank);
	for (notes = fit_notes(summary, notes, summary->limit); span_next_line(&notes, &line);)
		count++;
	if (count > 0)
		buf_printf(&last, NOTES_LEFT_OUT, count);
	frame_add_notes(&summary->frame, buf_span(&last));
}

/* The parts of a summary that its lists are written to. */
struct output {
	struct buf text, lists, counts, names;
};

static void
write_more(struct output *out, const struct summary *summary, const struct answer_list *list)
{
	const struct list_state *state = state_of(summary, list);
	size_t more = state->total - state->shown, named = 0;

	json_put_integer(&out->counts, list->key, (long long)more);
	if (state->shown == 0)
		buf_printf(&out->text, " %zu not shown", more);
	else
		buf_printf(&out->text, "%sand %zu more",
		    list->before_more != NULL ? list->before_more : " ", more);
	for (size_t i = 0; i < summary->answer->entry_count; i++) {
		const struct answer_entry *entry = summary->answer->entries[i];

		if (entry->list != list || summary->showings[i] != NAMED)
			continue;
		if (named == 0)
			json_begin_array(&out->names, list->key);
		json_put_span(&out->names, NULL, buf_span(&entry->name));
		buf_printf(&out->text, "%s%s", named++ > 0 ? ", " : " (", entry->name.data);
	}
	if (named > 0) {
		json_end_array(&out->names);
		buf_add_text(&out->text, named < more ? ", …)" : ")");
	}
	if (list->more_advice != NULL)
		buf_printf(&out->text, ": %s", list->more_advice);
}

static void
write_list(struct output *out, const struct summary *summary, const struct answer_list *list)
{
	const struct list_state *state = state_of(summary, list);

	if (list->title != NULL && (state->total > 0 || list->if_empty != NULL))
		buf_printf(&out->text, "\n%s:", list->title);
	if (state->total == 0 && list->if_empty != NULL)
		buf_printf(&out->text, " %s", list->if_empty);
	json_begin_array(&out->lists, list->key);
	for (size_t i = 0; i < summary->answer->entry_count; i++) {
		const struct answer_entry *entry = summary->answer->entries[i];

		if (entry->list != list || summary->showings[i] != SHOWN)
			continue;
		buf_add_buf(&out->text, &entry->forms.text);
		if (entry->forms.json.len > 0)
			json_put_raw(&out->lists, NULL, buf_span(&entry->forms.json));
	}
	json_end_array(&out->lists);
	if (state->shown < state->total)
		write_more(out, summary, list);
}

static void
put_object(struct buf *out, const char *key, const struct buf *members)
{
	json_begin_object(out, key);
	buf_add_buf(out, members);
	json_end_object(out);
}

void
cut_summary(struct call *call, size_t page_bytes)
{
	const struct answer *answer = &call->answer;
	struct summary summary = {answer,
	    .limit = answer->summary_bytes < page_bytes ? answer->summary_bytes : page_bytes,
	    .frame = frame_of(answer),
	    .lists = mem_calloc(answer->list_count, sizeof(*summary.lists)),
	    .showings = mem_calloc(answer->entry_count, sizeof(*summary.showings))};
	struct buf *json = &call->structured;
	struct output out = {0};

	for (size_t i = 0; i < answer->entry_count; i++)
		state_of(&summary, answer->entries[i]->list)->total++;
	fit(&summary);
	for (size_t i = 0; i < answer->list_count; i++)
		write_list(&out, &summary, answer->lists[i]);
	frame_write_text(&call->text, &summary.frame, buf_span(&out.text), SPAN(""));

	json_begin_object(json, NULL);
	buf_add_buf(json, &answer->members);
	frame_put_notes(json, &summary.frame, SPAN(""));
	if (out.lists.len > 0)
		json_put_raw(json, NULL, buf_span(&out.lists));
	put_object(json, "more", &out.counts);
	if (out.names.len > 0)
		put_object(json, "moreNames", &out.names);
	json_end_object(json);
}
