/* Writes Lens's replies as text for the model. */
#include "answers.h"

#include "getbased/base/text/utf8.h"

#define PASSAGE_MAX_CHARS 4000

static int
fail_shape(struct error *err)
{
	return fail(err, ERR_BAD_REPLY,
	    "The reply is not what a Lens server sends. Check that LENS_URL or LENS_PORT leads to "
	    "Lens, and that Lens is up to date.");
}

int
lens_add_passages(struct buf *out, const cJSON *reply, size_t most, struct error *err)
{
	const cJSON *chunks = json_get_array(reply, "chunks");
	size_t count = 0, unread = 0;

	if (chunks == NULL)
		return fail_shape(err);
	json_for_each (chunk, chunks) {
		struct span whole = span_of(json_get_string(chunk, "text"));
		struct span passage = utf8_head_chars(whole, PASSAGE_MAX_CHARS);

		unread += json_get_string(chunk, "text") == NULL;
		if (whole.len == 0 || count == most)
			continue;
		buf_add_text(out, count > 0 ? "\n\n" : "");
		buf_printf(out, "[%zu] ", ++count);
		utf8_add_name(out, json_get_string(chunk, "source"), "(no source)");
		buf_add_char(out, '\n');
		buf_add_span(out, passage);
		if (passage.len < whole.len)
			buf_printf(out, "\n(cut at %d characters)", PASSAGE_MAX_CHARS);
	}
	if (unread > 0 && count == 0)
		return fail_shape(err);
	if (unread > 0)
		buf_printf(out,
		    "\n\nResults left out, as their text could not be read: %zu. The user can "
		    "check that Lens is up to date.",
		    unread);
	if (count == 0)
		buf_add_text(out,
		    "No results in the active library. Try other words, or see the other libraries "
		    "with knowledge_list_libraries.");
	return 0;
}

int
lens_add_libraries(struct buf *out, const cJSON *reply, struct error *err)
{
	const cJSON *libraries = json_get_array(reply, "libraries");
	const char *active = json_get_string(reply, "activeId");

	if (libraries == NULL)
		return fail_shape(err);
	buf_add_text(out,
	    json_first(libraries) != NULL ? "Libraries:"
	                                  : "No libraries yet. The user creates one in Lens.");
	json_for_each (library, libraries) {
		buf_add_text(out, "\n  ");
		utf8_add_name(out, json_get_string(library, "id"), "(no id)");
		buf_add_text(out, "  ");
		utf8_add_name(out, json_get_string(library, "name"), "(no name)");
		if (active != NULL && json_string_is(library, "id", active))
			buf_add_text(out, "  (active)");
	}
	return 0;
}

int
lens_add_activated(struct buf *out, const cJSON *reply, const char *id, struct error *err)
{
	const char *name = NULL;

	if (!json_string_is(reply, "activeId", id))
		return fail(err, ERR_BAD_REPLY,
		    "Lens did not confirm that this library is active. Call "
		    "knowledge_list_libraries to see the ids, and which one is.");
	json_for_each (library, json_get_array(reply, "libraries"))
		if (json_string_is(library, "id", id))
			name = json_get_string(library, "name");
	buf_add_text(out, "Active library is now: ");
	utf8_add_name(out, name, "(no name)");
	buf_add_text(out, " (");
	utf8_add_name(out, id, "");
	buf_add_char(out, ')');
	return 0;
}

int
lens_add_stats(struct buf *out, const cJSON *reply, struct error *err)
{
	const cJSON *documents = json_get_array(reply, "documents");
	long long chunks;

	if (!json_get_integer(reply, "total_chunks", &chunks))
		return fail_shape(err);
	buf_printf(out, "Total chunks: %lld", chunks);
	if (json_first(documents) != NULL)
		buf_add_char(out, '\n');
	else if (chunks == 0)
		buf_add_text(
		    out, "\n\nThe active library is empty. The user adds documents in Lens.");
	json_for_each (document, documents) {
		if (json_get_integer(document, "chunks", &chunks))
			buf_printf(out, "\n%6lld  ", chunks);
		else
			buf_printf(out, "\n%6s  ", "?");
		utf8_add_name(out, json_get_string(document, "source"), "(no source)");
	}
	return 0;
}

void
lens_quote_refusal(struct error *err, const cJSON *reply, struct span key)
{
	const char *words = json_get_string(reply, "error");
	struct buf quote = {0};

	if (span_find(span_of(words), key) != SPAN_NOT_FOUND)
		return;
	utf8_add_name(&quote, words, "");
	if (quote.len > 0)
		error_append(err, " Lens says: \"%s\"", buf_text(&quote));
}
