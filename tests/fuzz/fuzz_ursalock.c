/*
 * Input: a document's content, and then the server's replies, in which $SEALED stands for the
 * members "data" and "hmac" of that content.
 */
#include <string.h>

#include "fuzz.h"
#include "sources/ursalock/document.h"

#define UID "\"uid\":\"" FUZZ_UID "\""

/* What was sealed opens as the same bytes if it is JSON, and otherwise gives nothing. */
static void
check_opening(struct span object, struct span content, const struct ursalock_keys *keys)
{
	struct ursalock_document document;
	struct buf opened = {0};
	cJSON *wire, *tree;
	struct error err;
	bool is_json = json_parse(content, JSON_LENIENT, &tree) == JSON_OK;

	require(json_parse(object, JSON_STRICT, &wire) == JSON_OK);
	(void)ursalock_document_read(&document, wire);
	require((ursalock_document_open(&opened, NULL, &document, keys, &err) == 0) == is_json);
	require(span_equal(buf_span(&opened), is_json ? content : SPAN("")));
	buf_free(&opened);
	json_free(wire);
	json_free(tree);
}

static void
run_tools(struct span content, struct span replies)
{
	static const char *const others[][2] = {
	    {"ursalock_list", "{}"},
	    {"ursalock_list", "{\"collection\":\"notes\",\"query\":\"iron\"}"},
	    {"ursalock_put",
	        "{\"collection\":\"notes\",\"content\":{\"a\":1}," UID ",\"version\":1}"},
	    {"ursalock_delete", "{" UID "}"},
	};
	struct buf answer = {0};

	if (add_answer(&answer, "ursalock_get", "{" UID "}") == 0) {
		require(contains(replies, SPAN("$SEALED")));
		require(contains(buf_span(&answer), span_trim(content)));
	}
	for (size_t i = 0; i < COUNT_OF(others); i++)
		(void)add_answer(&answer, others[i][0], others[i][1]);
	buf_free(&answer);
}

void
fuzz_one(struct span input)
{
	struct ursalock_keys keys = {.has_hmac = true};
	struct buf object = {0}, replies = {0};
	struct span content = take_part(&input);
	struct error err;

	memset(keys.encryption, 'u', KEY_BYTES);
	memset(keys.hmac, 'u', KEY_BYTES);
	buf_add_char(&object, '{');
	require(ursalock_document_seal(&object, content, &keys, &err) == 0);
	add_replacing(&replies, input, "$SEALED", span_from(buf_span(&object), 1));
	buf_add_char(&object, '}');
	check_opening(buf_span(&object), content, &keys);

	serve_replies(buf_span(&replies));
	run_tools(content, input);
	buf_free(&object);
	buf_free(&replies);
}
