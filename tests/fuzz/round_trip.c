/* What holds for every config editor. */
#include "round_trip.h"

#include "getbased/base/text/utf8.h"

static int
read_entry(struct entry *entry, const struct entry_form *form, struct span text, struct error *err)
{
	struct document document;

	return entry_parse(&document, form, "file", text, err) == 0
	    ? entry_read(entry, &document, form, err)
	    : -1;
}

/* For NULL it removes the entry. */
static int
edit(struct buf *out, const struct entry_form *form, struct span text,
    const struct entry_change *change, struct buf *earlier, struct error *err)
{
	struct document document;

	if (entry_parse(&document, form, "file", text, err) != 0)
		return -1;
	return change != NULL ? entry_write(out, &document, form, change, err)
	                      : entry_remove(out, &document, form, earlier, err);
}

/* cJSON shares no code with the editor, so it can say whether the other data is unchanged. */
static void
require_same_other_json(const struct entry_form *form, struct span before, struct span after)
{
	cJSON *roots[2];
	char *printed[2];

	if (json_parse(before, JSON_STRICT, &roots[0]) != JSON_OK || cJSON_IsNull(roots[0])) {
		json_free(roots[0]);
		return;
	}
	require(json_parse(after, JSON_STRICT, &roots[1]) == JSON_OK);
	for (size_t i = 0; i < COUNT_OF(roots); i++) {
		cJSON *parent = cJSON_GetObjectItemCaseSensitive(roots[i], form->parent);

		cJSON_DeleteItemFromObjectCaseSensitive(parent, ENTRY_NAME);
		if (json_first(parent) == NULL)
			cJSON_DeleteItemFromObjectCaseSensitive(roots[i], form->parent);
		printed[i] = cJSON_PrintUnformatted(roots[i]);
	}
	require(printed[0] != NULL && span_is(span_of(printed[0]), printed[1]));
	for (size_t i = 0; i < COUNT_OF(roots); i++) {
		cJSON_free(printed[i]);
		json_free(roots[i]);
	}
}

static void
require_read_back(const struct entry_form *form, struct span after, const char *text)
{
	struct entry entry = {0};
	struct error err;

	require(read_entry(&entry, form, after, &err) == 0 && entry.found);
	require(span_is(span_of(entry.command), text));
	require(span_is(span_of(variables_get(&entry.env, "A")), text));
	require(variables_find(&entry.env, SPAN("OLD")) == NULL);
}

/* Removing a first entry gives the earlier bytes back. Any removal leaves no entry. */
static void
check_removal(const struct entry_form *form, struct span before, struct span after)
{
	struct buf earlier = {0}, undone = {0}, removed = {0};
	struct entry old = {0}, left = {0};
	struct error err;

	buf_add_span(&earlier, before);
	require(read_entry(&old, form, before, &err) == 0);
	if (!old.found && edit(&undone, form, after, NULL, &earlier, &err) == 0)
		require(span_equal(buf_span(&undone), before));
	else if (!old.found) /* in YAML's braces, a last "-" means something else once a line ends
	                      */
		require(
		    form->format == CONFIG_YAML && contains(before, SPAN("{")) && undone.len == 0);
	if (edit(&removed, form, after, NULL, NULL, &err) == 0) {
		require(read_entry(&left, form, buf_span(&removed), &err) == 0);
		require(!left.found);
		if (form->format == CONFIG_JSON)
			require_same_other_json(form, before, buf_span(&removed));
	}
	buf_free(&undone);
	buf_free(&removed);
}

void
check_round_trip(const struct entry_form *form, struct span input)
{
	struct buf text = {0}, after = {0}, again = {0};
	struct span line = take_line(&input);
	struct entry_change change = {0};
	struct error err;

	buf_add_char(&text, '/');
	buf_add_span(&text, utf8_valid(line) ? line : SPAN(""));
	variables_set(&change.env, "OLD", NULL);
	variables_set(&change.env, "A", text.data);
	change.command = text.data;
	if (edit(&after, form, input, &change, NULL, &err) == 0) {
		struct span written = buf_span(&after);

		require_read_back(form, written, text.data);
		require(edit(&again, form, written, &change, NULL, &err) == 0);
		require(span_equal(buf_span(&again), written));
		if (form->format == CONFIG_JSON)
			require_same_other_json(form, input, written);
		check_removal(form, input, written);
	} else {
		require(after.len == 0 && err.message[0] != '\0');
	}
	buf_free(&text);
	buf_free(&after);
	buf_free(&again);
}
