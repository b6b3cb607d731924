#include "getbased/base/json.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "getbased/base/buf.h"
#include "getbased/base/mem.h"
#include "getbased/base/utf8.h"
#include "json_plain.h"

#define LENIENT_FACTOR 10
#define ESCAPE_BYTES (sizeof("\\u0000") - 1)
#define LARGEST_EXACT_INTEGER 9007199254740991.0

/* A pass over the tokens for what cJSON would accept or silently change. */
struct scan {
	struct span rest;
	char *repairable; /* the end of the text, if it is our own copy */
	size_t depth_left;
	size_t values_left;
};

/* cJSON writes its last error to a global at every parse. */
static pthread_mutex_t parser_lock = PTHREAD_MUTEX_INITIALIZER;
static _Thread_local bool ran_out_of_memory;

static void *
allocate(size_t size)
{
	void *block = mem_alloc(size);

	ran_out_of_memory |= block == NULL;
	return block;
}

void
json_init(void)
{
	cJSON_InitHooks(&(cJSON_Hooks){allocate, mem_free});
}

/* The UTF-16 unit of the \uXXXX at the start of s, or -1. */
static long
escaped_unit(struct span s)
{
	long unit = 0;

	if (s.len < ESCAPE_BYTES || !span_skip(&s, "\\u"))
		return -1;
	for (size_t i = 0; i < 4; i++) {
		char c = to_lower(s.data[i]);

		if (!is_digit(c) && (c < 'a' || c > 'f'))
			return -1;
		unit = unit * 16 + (is_digit(c) ? c - '0' : c - 'a' + 10);
	}
	return unit;
}

static enum json_fault
scan_escape(struct scan *scan)
{
	long unit = escaped_unit(scan->rest);
	size_t len = ESCAPE_BYTES;

	if (unit < 0) {
		if (scan->rest.len < 2 ||
		    span_find(SPAN("\"\\/bfnrt"), (struct span){scan->rest.data + 1, 1}) ==
		        SPAN_NOT_FOUND)
			return JSON_BAD_SYNTAX;
		len = 2;
	} else if (is_high_surrogate(unit) &&
	    is_low_surrogate(escaped_unit(span_from(scan->rest, len)))) {
		len *= 2;
	} else if (unit == 0 || is_high_surrogate(unit) || is_low_surrogate(unit)) {
		if (scan->repairable == NULL)
			return JSON_BAD_ESCAPE;
		for (size_t i = 0; i < len; i++)
			(scan->repairable - scan->rest.len)[i] = "\\ufffd"[i];
	}
	scan->rest = span_from(scan->rest, len);
	return JSON_OK;
}

static enum json_fault
scan_string(struct scan *scan)
{
	enum json_fault fault = JSON_OK;

	while (fault == JSON_OK) {
		uint32_t code;
		size_t len;

		scan->rest = span_from(scan->rest, json_plain_length(scan->rest));
		if (span_skip(&scan->rest, "\""))
			break;
		if (scan->rest.len == 0 || (unsigned char)scan->rest.data[0] < ' ')
			fault = JSON_BAD_SYNTAX;
		else if (scan->rest.data[0] == '\\')
			fault = scan_escape(scan);
		else if ((len = utf8_decode(scan->rest, &code)) == 0)
			fault = JSON_BAD_UTF8;
		else
			scan->rest = span_from(scan->rest, len);
	}
	return fault;
}

static enum json_fault
scan_scalar(struct scan *scan)
{
	size_t len;

	if (span_skip(&scan->rest, "\""))
		return scan_string(scan);
	if (span_skip(&scan->rest, "true") || span_skip(&scan->rest, "false") ||
	    span_skip(&scan->rest, "null"))
		return JSON_OK;
	if ((len = span_number_length(scan->rest)) == 0)
		return utf8_valid(scan->rest) ? JSON_BAD_SYNTAX : JSON_BAD_UTF8;
	scan->rest = span_from(scan->rest, len);
	return JSON_OK;
}

static enum json_fault
scan_tokens(struct scan *scan)
{
	enum json_fault fault = JSON_OK;

	while (fault == JSON_OK && scan->rest.len > 0) {
		char c = scan->rest.data[0];
		bool opens = c == '{' || c == '[';

		if (c == '\0' || strchr("{}[],: \t\r\n", c) == NULL) {
			fault = scan_scalar(scan);
			continue;
		}
		if (opens && scan->depth_left-- == 0)
			return JSON_TOO_DEEP;
		if ((opens || c == ',') && scan->values_left-- == 0)
			return JSON_TOO_MANY_VALUES;
		scan->depth_left += c == '}' || c == ']';
		scan->rest = span_from(scan->rest, 1);
	}
	return fault;
}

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
	if ((keys = mem_calloc(count, sizeof(*keys))) == NULL)
		return JSON_NO_MEMORY;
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

	if (pthread_mutex_lock(&parser_lock) != 0)
		return JSON_NO_MEMORY;
	ran_out_of_memory = false;
	*root = cJSON_ParseWithLengthOpts(text.data, text.len, &end, false);
	pthread_mutex_unlock(&parser_lock);
	if (*root == NULL)
		return ran_out_of_memory ? JSON_NO_MEMORY : JSON_BAD_SYNTAX;
	if (span_trim(span_from(text, (size_t)(end - text.data))).len > 0)
		return JSON_BAD_SYNTAX;
	return JSON_OK;
}

enum json_fault
json_parse(struct span text, enum json_mode mode, cJSON **root)
{
	struct scan scan = {text, NULL, JSON_MAX_DEPTH, JSON_MAX_VALUES};
	struct buf copy = {0};
	enum json_fault fault;

	*root = NULL;
	if (text.len == 0)
		return JSON_BAD_SYNTAX;
	if (mode == JSON_LENIENT) {
		buf_add_span(&copy, text);
		if (copy.failed)
			return JSON_NO_MEMORY;
		text = buf_span(&copy);
		scan = (struct scan){text, copy.data + copy.len, JSON_MAX_DEPTH * LENIENT_FACTOR,
		    JSON_MAX_VALUES * LENIENT_FACTOR};
	}
	if ((fault = scan_tokens(&scan)) == JSON_OK &&
	    (fault = build_tree(text, root)) == JSON_OK && mode == JSON_STRICT)
		fault = check_keys(*root);
	if (fault != JSON_OK) {
		json_free(*root);
		*root = NULL;
	}
	buf_free(&copy);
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
	    [JSON_NO_MEMORY] = "does not fit in memory",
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
