/* Parses JSON with cJSON after a scan of our own, and finds members by type. */
#include "getbased/base/json/read.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "getbased/base/mem.h"
#include "scan.h"

#define LARGEST_EXACT_INTEGER 9007199254740991.0

/* cJSON writes its last error to a global at every parse. */
static pthread_mutex_t parser_lock = PTHREAD_MUTEX_INITIALIZER;

static int
compare_keys(const void *a, const void *b)
{
	return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static enum json_fault
check_own_keys(const cJSON *object)
{
	size_t count = (size_t)cJSON_GetArraySize(object), at = 0;
	enum json_fault fault = JSON_OK;
	const char **keys;

	if (count < 2)
		return JSON_OK;
	keys = mem_calloc(count, sizeof(*keys));
	json_for_each (member, object)
		keys[at++] = member->string;
	qsort(keys, count, sizeof(*keys), compare_keys);
	for (at = 1; at < count; at++)
		if (compare_keys(&keys[at - 1], &keys[at]) == 0)
			fault = JSON_REPEATED_KEY;
	mem_free(keys);
	return fault;
}

static enum json_fault
check_keys(const cJSON *value)
{
	enum json_fault fault = cJSON_IsObject(value) ? check_own_keys(value) : JSON_OK;

	json_for_each (child, value)
		if (fault == JSON_OK)
			fault = check_keys(child);
	return fault;
}

static enum json_fault
build_tree(struct span text, cJSON **root)
{
	const char *end = NULL;

	pthread_mutex_lock(&parser_lock);
	*root = cJSON_ParseWithLengthOpts(text.data, text.len, &end, false);
	pthread_mutex_unlock(&parser_lock);
	if (*root == NULL)
		return JSON_BAD_SYNTAX;
	if (span_trim(span_from(text, (size_t)(end - text.data))).len > 0)
		return JSON_BAD_SYNTAX;
	return JSON_OK;
}

/* Puts back into a string the runs that its marks stand for, and moves *next past them. */
static void
restore_string(char **string, const struct span **next)
{
	struct buf whole = {0};

	if (*string == NULL || strchr(*string, JSON_RUN_MARK[0]) == NULL)
		return;
	for (const char *c = *string; *c != '\0'; c++)
		buf_add_span(&whole, *c == JSON_RUN_MARK[0] ? *(*next)++ : (struct span){c, 1});
	mem_free(*string);
	*string = whole.data;
}

/* The tree keeps the order of the text, and so of the runs. */
static void
restore_runs(cJSON *value, const struct span **next)
{
	for (; value != NULL; value = value->next) {
		restore_string(&value->string, next);
		restore_string(&value->valuestring, next);
		restore_runs(value->child, next);
	}
}

enum json_fault
json_parse(struct span text, enum json_mode mode, cJSON **root)
{
	struct json_outline outline = {0};
	enum json_fault fault = json_scan(&outline, text, mode);
	const struct span *runs = outline.runs;

	*root = NULL;
	if (fault == JSON_OK)
		fault = build_tree(outline.text.len > 0 ? buf_span(&outline.text) : text, root);
	if (fault == JSON_OK && runs != NULL)
		restore_runs(*root, &runs);
	if (fault == JSON_OK && mode != JSON_LENIENT)
		fault = check_keys(*root);
	if (fault != JSON_OK) {
		json_free(*root);
		*root = NULL;
	}
	buf_free(&outline.text);
	mem_free(outline.runs);
	return fault;
}

void
json_free(cJSON *root)
{
	cJSON_Delete(root);
}

const char *
json_fault_text(enum json_fault fault)
{
	static const char *const texts[] = {
	    [JSON_OK] = "is valid JSON",
	    [JSON_BAD_SYNTAX] = "is not valid JSON",
	    [JSON_BAD_UTF8] = "is not valid UTF-8",
	    [JSON_BAD_ESCAPE] = "holds \\u0000 or half of a surrogate pair",
	    [JSON_REPEATED_KEY] = "has the same key twice in one object",
	    [JSON_TOO_DEEP] = "is nested too deeply",
	    [JSON_TOO_MANY_VALUES] = "holds too many values",
	};

	return texts[fault];
}

const cJSON *
json_first(const cJSON *parent)
{
	return parent != NULL ? parent->child : NULL;
}

const cJSON *
json_get(const cJSON *object, const char *key)
{
	const cJSON *member =
	    cJSON_IsObject(object) ? cJSON_GetObjectItemCaseSensitive(object, key) : NULL;

	return cJSON_IsNull(member) ? NULL : member;
}

const cJSON *
json_get_object(const cJSON *object, const char *key)
{
	const cJSON *member = json_get(object, key);

	return cJSON_IsObject(member) ? member : NULL;
}

const cJSON *
json_get_array(const cJSON *object, const char *key)
{
	const cJSON *member = json_get(object, key);

	return cJSON_IsArray(member) ? member : NULL;
}

const char *
json_get_string(const cJSON *object, const char *key)
{
	return cJSON_GetStringValue(json_get(object, key));
}

bool
json_get_integer(const cJSON *object, const char *key, long long *value)
{
	const cJSON *member = json_get(object, key);

	if (member == NULL || !cJSON_IsNumber(member) ||
	    fabs(member->valuedouble) > LARGEST_EXACT_INTEGER ||
	    floor(member->valuedouble) != member->valuedouble)
		return false;
	*value = (long long)member->valuedouble;
	return true;
}

bool
json_string_is(const cJSON *object, const char *key, const char *expected)
{
	const char *text = json_get_string(object, key);

	return text != NULL && strcmp(text, expected) == 0;
}
