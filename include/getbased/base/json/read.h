/* Reading JSON: cJSON, behind checks that close its traps. Nothing else calls cJSON's parser. */
#ifndef GETBASED_BASE_JSON_READ_H
#define GETBASED_BASE_JSON_READ_H

#include <cJSON.h>
#include <stdbool.h>

#include "getbased/base/json/limits.h"
#include "getbased/base/span.h"

/* Sets *root to a tree for json_free, or to NULL on a fault. */
enum json_fault json_parse(struct span text, enum json_mode mode, cJSON **root);
void json_free(cJSON *root);

/* The fault as the end of a sentence that begins "The text ". */
const char *json_fault_text(enum json_fault fault);

/* These take anything as object, NULL too, and give NULL or false for absent, null or wrong. */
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
