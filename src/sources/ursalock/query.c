#include "getbased/sources/ursalock/query.h"

#include "getbased/base/buf.h"
#include "getbased/base/fold.h"
#include "getbased/base/json_write.h"

/* From the tree, so that an escape such as \n is not taken for a letter. */
static void
add_texts(struct buf *out, const cJSON *value)
{
	buf_add_span(out, span_of(value->string));
	buf_add_char(out, '\n');
	if (cJSON_IsNumber(value))
		json_put_number(out, NULL, value->valuedouble);
	else if (cJSON_IsBool(value))
		buf_add_text(out, cJSON_IsTrue(value) ? "true" : "false");
	else
		buf_add_span(out, span_of(cJSON_GetStringValue(value)));
	buf_add_char(out, '\n');
	json_for_each (child, value)
		add_texts(out, child);
}

static bool
has_each_word(struct span text, struct span words)
{
	struct span word;

	while (span_next(&words, ' ', &word))
		if (span_find(text, word) == SPAN_NOT_FOUND)
			return false;
	return true;
}

int
ursalock_query_matches(struct span query, const cJSON *content, bool *matches, struct error *err)
{
	struct buf words = {0}, texts = {0}, folded = {0};
	int r;

	fold_words(&words, query);
	add_texts(&texts, content);
	fold_words(&folded, buf_span(&texts));
	*matches = words.len > 0 ? has_each_word(buf_span(&folded), buf_span(&words))
	                         : span_find(buf_span(&texts), query) != SPAN_NOT_FOUND;
	r = words.failed || texts.failed || folded.failed ? fail_memory(err) : 0;
	buf_free(&words);
	buf_free(&texts);
	buf_free(&folded);
	return r;
}
