/* Input: a line with a value to store, and the bytes of an env file. */
#include <string.h>

#include "connect/env_file.h"
#include "fuzz.h"
#include "getbased/base/settings/envfile.h"
#include "getbased/base/text/encoding.h"
#include "getbased/base/text/utf8.h"

#define SET "GETBASED_TOKEN"
#define REMOVED "GETBASED_GATEWAY"

static bool
has_same_value(const struct strings *a, const struct strings *b, const char *item)
{
	const char *in_a = variable_value(variables_find(a, variable_name(item)));
	const char *in_b = variable_value(variables_find(b, variable_name(item)));

	return in_a == NULL || in_b == NULL ? in_a == in_b : strcmp(in_a, in_b) == 0;
}

/* The edited file reads as the old one with the changes, and a second edit changes nothing. */
static void
check_edit(struct span text, const char *value)
{
	struct strings changes = {0}, expected = {0}, read = {0};
	struct buf edited = {0}, again = {0};

	variables_set(&changes, SET, value);
	variables_set(&changes, REMOVED, NULL);
	envfile_list(&expected, text);
	variables_merge(&expected, &changes);
	env_edit(&edited, text, &changes);
	envfile_list(&read, buf_span(&edited));
	for (size_t i = 0; i < expected.count; i++)
		require(has_same_value(&read, &expected, expected.items[i]));
	for (size_t i = 0; i < read.count; i++)
		require(has_same_value(&read, &expected, read.items[i]));

	env_edit(&again, buf_span(&edited), &changes);
	require(span_equal(buf_span(&again), buf_span(&edited)));
	if (!contains(text, SPAN(SET)) && !contains(text, SPAN(REMOVED)))
		require(span_equal(span_head(buf_span(&edited), text.len), text));
	buf_free(&edited);
	buf_free(&again);
}

void
fuzz_one(struct span input)
{
	struct buf line = {0}, value = {0}, text = {0};
	struct error err;

	utf8_add_label(&line, take_line(&input), 200);
	buf_add_span(&value, utf8_trim(buf_span(&line)));
	if (encoding_decode(&text, input, "file", &err) == 0) {
		require(strlen(buf_text(&text)) == text.len);
		check_edit(buf_span(&text), buf_text(&value));
	} else {
		require(err.message[0] != '\0');
	}
	buf_free(&line);
	buf_free(&value);
	buf_free(&text);
}
