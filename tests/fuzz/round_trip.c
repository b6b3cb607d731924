/* What holds for every config editor. */
#include "round_trip.h"

#include "getbased/base/text/utf8.h"

#define CONFIG(text) ((struct config_text){"file", (text)})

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

	require(entry_read(&entry, form, CONFIG(after), &err) == 0 && entry.found);
	require(span_is(span_of(entry.words.data), text));
	require(span_is(span_of(assignments_get(&entry.env, "A")), text));
	require(assignments_find(&entry.env, SPAN("OLD")) == NULL);
	entry_free(&entry);
}

/* Removing a first entry gives the earlier bytes back. Any removal leaves no entry. */
static void
check_removal(const struct entry_form *form, struct span before, struct span after)
{
	struct buf undone = {0}, removed = {0};
	struct entry old = {0}, left = {0};
	struct error err;

	require(entry_read(&old, form, CONFIG(before), &err) == 0);
	if (!old.found && entry_remove(&undone, form, CONFIG(after), &before, &err) == 0)
		require(span_equal(buf_span(&undone), before));
	else if (!old.found) /* in YAML's braces, a last "-" means something else once a line ends
	                      */
		require(
		    form->format == CONFIG_YAML && contains(before, SPAN("{")) && undone.len == 0);
	if (entry_remove(&removed, form, CONFIG(after), NULL, &err) == 0) {
		require(entry_read(&left, form, CONFIG(buf_span(&removed)), &err) == 0);
		require(!left.found);
		if (form->format == CONFIG_JSON)
			require_same_other_json(form, before, buf_span(&removed));
	}
	entry_free(&old);
	entry_free(&left);
	buf_free(&undone);
	buf_free(&removed);
}

void
check_round_trip(const struct entry_form *form, struct span input)
{
	struct buf text = {0}, after = {0}, again = {0};
	struct span line = take_line(&input);
	struct assignments changes = {0};
	struct entry_change change = {.env = &changes};
	struct error err;

	buf_add_char(&text, '/');
	buf_add_span(&text, utf8_valid(line) ? line : SPAN(""));
	assignments_set(&changes, "OLD", NULL);
	assignments_set(&changes, "A", text.data);
	change.command = text.data;
	if (entry_write(&after, form, CONFIG(input), &change, &err) == 0) {
		struct span written = buf_span(&after);

		require_read_back(form, written, text.data);
		require(entry_write(&again, form, CONFIG(written), &change, &err) == 0);
		require(span_equal(buf_span(&again), written));
		if (form->format == CONFIG_JSON)
			require_same_other_json(form, input, written);
		check_removal(form, input, written);
	} else {
		require(after.len == 0 && err.kind != ERR_MEMORY && err.message[0] != '\0');
	}
	assignments_free(&changes);
	buf_free(&text);
	buf_free(&after);
	buf_free(&again);
}
