/* Matches a query against decrypted content, which the server cannot do. */
#include "document.h"

#include "getbased/base/buf.h"
#include "getbased/base/json/write.h"
#include "getbased/base/text/fold.h"

/* A document's keys and values, a line each, so that no word is found across two. */
struct texts {
	struct buf exact, folded;
};

static void
add_text(struct texts *texts, struct span text)
{
	buf_add_span(&texts->exact, text);
	buf_add_char(&texts->exact, '\n');
	fold_words(&texts->folded, text);
	buf_add_char(&texts->folded, '\n');
}

/* From the tree, so that an escape such as \n is not taken for a letter. */
static void
add_texts(struct texts *texts, const cJSON *value)
{
	struct buf literal = {0};

	if (cJSON_IsNumber(value))
		json_put_number(&literal, NULL, value->valuedouble);
	else if (cJSON_IsBool(value))
		json_put_bool(&literal, NULL, cJSON_IsTrue(value));
	add_text(texts, span_of(value->string));
	add_text(texts, cJSON_IsString(value) ? span_of(value->valuestring) : buf_span(&literal));
	buf_free(&literal);
	json_for_each (child, value)
		add_texts(texts, child);
}

/* Only white space separates words, so that 2.5 and 2026-01-31 stay whole. */
static struct span
take_word(struct span *rest)
{
	struct span word = *rest;
	size_t len = 0;

	while (len < word.len && !is_space(word.data[len]))
		len++;
	*rest = span_trim(span_from(word, len));
	return span_head(word, len);
}

bool
ursalock_query_matches(struct span query, const cJSON *content)
{
	struct texts texts = {0};
	struct buf folded = {0};
	bool matches = true;

	add_texts(&texts, content);
	while (matches && query.len > 0) {
		struct span word = take_word(&query);

		buf_truncate(&folded, 0);
		fold_words(&folded, word);
		matches =
		    (folded.len > 0 ? span_find(buf_span(&texts.folded), buf_span(&folded))
		                    : span_find(buf_span(&texts.exact), word)) != SPAN_NOT_FOUND;
	}
	buf_free(&texts.exact);
	buf_free(&texts.folded);
	buf_free(&folded);
	return matches;
}
