/* Reading JSON: cJSON, behind checks that close its traps. Nothing else calls cJSON's parser. */
#ifndef GETBASED_BASE_JSON_READ_H
#define GETBASED_BASE_JSON_READ_H

#include <cJSON.h>
#include <stdbool.h>

#include "getbased/base/span.h"

#define JSON_MAX_DEPTH 64
#define JSON_MAX_VALUES 100000

enum json_mode {
	/* Refuses what could be read in two ways: repeated keys, \u0000 and lone surrogates. */
	JSON_STRICT,
	/*
	 * As strict, but \u0000 and lone surrogates become U+FFFD. A server in JavaScript cuts a
	 * name between the halves of an emoji, and that is no reason to refuse its reply.
	 */
	JSON_STRICT_REPLY,
	/*
	 * For other people's documents. Repeated keys pass, \u0000 and lone surrogates become
	 * U+FFFD, and depth and size may be ten times the limits.
	 */
	JSON_LENIENT,
	/* Strict, with a hundredth of the values: for a server, whose memory strangers share. */
	JSON_SMALL,
};

enum json_fault {
	JSON_OK,
	JSON_BAD_SYNTAX,
	JSON_BAD_UTF8,
	JSON_BAD_ESCAPE,
	JSON_REPEATED_KEY,
	JSON_TOO_DEEP,
	JSON_TOO_MANY_VALUES,
};

/* Sets *root to the tree, or to NULL on a fault. json_free frees a large tree early. */
enum json_fault json_parse(struct span text, enum json_mode mode, cJSON **root);
void json_free(cJSON *root);

/* Returns the fault as the end of a sentence that begins "The text ". */
const char *json_fault_text(enum json_fault fault);

/* These accept any value or NULL. A member that is absent, null or mistyped is NULL or false. */
const cJSON *json_get(const cJSON *object, const char *key);
const cJSON *json_get_object(const cJSON *object, const char *key);
const cJSON *json_get_array(const cJSON *object, const char *key);
const char *json_get_string(const cJSON *object, const char *key);
bool json_get_integer(const cJSON *object, const char *key, long long *value);
bool json_string_is(const cJSON *object, const char *key, const char *expected);

#define json_for_each(item, parent) \
	for (const cJSON *(item) = json_first(parent); (item) != NULL; (item) = (item)->next)

const cJSON *json_first(const cJSON *parent);

#endif
