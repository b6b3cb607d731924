/* Reads a call's arguments by the tool's row, and says how to correct those that are wrong. */
#include "getbased/mcp/arguments.h"

#include <math.h>

#include "getbased/base/json/write.h"
#include "getbased/base/options.h"
#include "getbased/base/text/fold.h"
#include "getbased/base/text/nearest.h"
#include "getbased/base/text/utf8.h"

#define LARGEST_INTEGER 1e15
#define NAME_MAX_BYTES 64
#define SHORT_NAME_BYTES 4
#define IGNORED_MAX_NAMED 8

/* Says what the parameter takes. The given value is not repeated, since it could be a secret. */
static int
fail_value(struct call *call, const struct param *param)
{
	static const char *const wanted[] = {
	    [PARAM_STRING] = "a string",
	    [PARAM_INTEGER] = "a whole number",
	    [PARAM_NUMBER] = "a number",
	    [PARAM_OBJECT] = "a JSON object",
	    [PARAM_BOOLEAN] = "true or false",
	};
	struct error *err = &call->error;

	error_format(err, ERR_ARGUMENT, "The argument \"%s\" must be %s", param->name,
	    param->choices != NULL ? "one of" : wanted[param->type]);
	for (size_t i = 0; param->choices != NULL && param->choices[i] != NULL; i++)
		error_append(err, "%s %s", i > 0 ? "," : "", param->choices[i]);
	if (param->min != 0 || param->max != 0)
		error_append(err, " from %ld to %ld", param->min, param->max);
	error_append(
	    err, ". Correct it%s and call again.", param->required ? "" : ", or leave it out,");
	return -1;
}

/* Returns the word as the list spells it, or NULL. The list may be NULL. */
static const char *
find_word(struct span text, const char *const *words)
{
	for (; words != NULL && *words != NULL; words++)
		if (span_equal_nocase(span_of(*words), text))
			return *words;
	return NULL;
}

static int
take_string(struct call *call, const struct param *param, struct argument *into, struct span text)
{
	size_t max_chars = param->max_chars > 0 ? param->max_chars : PARAM_MAX_CHARS;
	const char *choice = find_word(text, param->choices);

	if (utf8_head_chars(text, max_chars).len < text.len)
		return fail(&call->error, ERR_ARGUMENT,
		    "The argument \"%s\" is too long: the limit is %zu characters. Shorten it and "
		    "call again.",
		    param->name, max_chars);
	if (param->choices != NULL && choice == NULL)
		return fail_value(call, param);
	buf_add_span(&into->text, choice != NULL ? span_of(choice) : text);
	return 0;
}

static int
take_number(struct call *call, const struct param *param, struct argument *into, double number)
{
	bool bounded = param->min != 0 || param->max != 0;

	if (!(fabs(number) <= LARGEST_INTEGER) ||
	    (param->type == PARAM_INTEGER && floor(number) != number) ||
	    (bounded && (number < (double)param->min || number > (double)param->max)))
		return fail_value(call, param);
	into->number = number;
	return 0;
}

static int
take_object(struct call *call, const struct param *param, struct argument *into, struct span text)
{
	cJSON *parsed;

	(void)json_parse(text, JSON_STRICT, &parsed);
	into->object = parsed;
	return cJSON_IsObject(into->object) ? 0 : fail_value(call, param);
}

static int
take_boolean(struct call *call, const struct param *param, struct argument *into, struct span text)
{
	static const char *const yes[] = {"true", "yes", "1", NULL};
	static const char *const no[] = {"false", "no", "0", NULL};

	into->number = find_word(text, yes) != NULL;
	return into->number != 0 || find_word(text, no) != NULL ? 0 : fail_value(call, param);
}

/* Models often send a number or an object as text, and a shell always does. */
int
arguments_read_text(struct call *call, int index, struct span text)
{
	const struct param *param = call->tool->params[index];
	struct argument *into = &call->arguments[index];
	struct span trimmed = utf8_trim(text);
	double number;

	if (trimmed.len == 0)
		return 0;
	into->given = true;
	if (param->type == PARAM_STRING)
		return take_string(call, param, into, param->verbatim ? text : trimmed);
	if (param->type == PARAM_OBJECT)
		return take_object(call, param, into, trimmed);
	if (param->type == PARAM_BOOLEAN)
		return take_boolean(call, param, into, trimmed);
	if (!span_to_number(trimmed, &number))
		return fail_value(call, param);
	return take_number(call, param, into, number);
}

static int
read_value(struct call *call, int index, const cJSON *value)
{
	const struct param *param = call->tool->params[index];
	struct argument *into = &call->arguments[index];
	struct buf digits = {0};

	if (cJSON_IsString(value))
		return arguments_read_text(call, index, span_of(value->valuestring));
	if (cJSON_IsTrue(value) && param->type == PARAM_BOOLEAN)
		return arguments_read_text(call, index, SPAN("true"));
	if (cJSON_IsObject(value) && param->type == PARAM_OBJECT) {
		*into = (struct argument){.given = true, .object = value};
		return 0;
	}
	/* A larger number has lost digits already, and would name something else. */
	if (!cJSON_IsNumber(value) || param->verbatim ||
	    !(fabs(value->valuedouble) < LARGEST_INTEGER))
		return fail_value(call, param);
	json_put_number(&digits, NULL, value->valuedouble);
	return arguments_read_text(call, index, buf_span(&digits));
}

static bool
takes_number(const struct param *param)
{
	return param->type == PARAM_INTEGER || param->type == PARAM_NUMBER;
}

/* "all" is no filler for a number, whose default may be less than all. */
static bool
is_filler_word(const struct param *param, struct span text)
{
	static const char *const in_any[] = {"", "null", "none", "nil", "undefined", "n/a", "[]",
	    "{}", "string", "<string>", "yyyy-mm-dd", "0000-00-00", NULL};
	static const char *const in_number[] = {"-", "default", NULL};
	static const char *const in_choice[] = {"-", "default", "all", "any", "*", NULL};

	return find_word(text, in_any) != NULL ||
	    (takes_number(param) && find_word(text, in_number) != NULL) ||
	    (param->choices != NULL && find_word(text, in_choice) != NULL);
}

static bool
is_empty_list(const cJSON *array)
{
	json_for_each (item, array)
		if (!cJSON_IsNull(item) && !(cJSON_IsString(item) && item->valuestring[0] == '\0'))
			return false;
	return true;
}

bool
argument_is_filler(const struct param *param, const cJSON *value)
{
	struct span text = utf8_trim(span_of(cJSON_GetStringValue(value)));
	double number = value->valuedouble;

	if (param->required || param->verbatim || find_word(text, param->choices) != NULL)
		return false;
	if (cJSON_IsArray(value))
		return is_empty_list(value);
	if (cJSON_IsObject(value))
		return value->child == NULL;
	if (cJSON_IsBool(value))
		return cJSON_IsFalse(value);
	if (cJSON_IsString(value) && !(takes_number(param) && span_to_number(text, &number)))
		return is_filler_word(param, text);
	return (number == 0 || number == -1) && (!takes_number(param) || param->min > 0);
}

static void
add_words(struct buf *out, const char *name)
{
	struct buf split = {0};

	split_camel_case(&split, span_head(span_of(name), NAME_MAX_BYTES));
	fold_words(out, buf_span(&split));
	buf_free(&split);
}

/* Takes folded words. "sectoin", "profile id" and "prof" are near misses; "wait for it" is not. */
static bool
is_near_miss(struct span given, const char *name)
{
	struct span real = span_of(name), word;
	struct nearest nearest = {.typed = given};
	bool holds_it = false;
	size_t words = 0;

	nearest_consider(&nearest, name);
	if (nearest.word != NULL || (given.len > 0 && span_starts_nocase(real, given)))
		return true;
	for (struct span rest = real; span_next(&rest, ' ', &word);)
		if (span_equal(word, given))
			return true;
	/* Short names, such as "to", are parts of too many others. */
	if (real.len > SHORT_NAME_BYTES && span_find(given, real) != SPAN_NOT_FOUND)
		return true;
	for (; span_next(&given, ' ', &word); words++) {
		span_chop(&word, "s");
		holds_it |= span_equal(word, real);
	}
	return holds_it && (words <= 2 || real.len > 2);
}

/* Whether the name is a near miss of one of these parameters, or of one of their members. */
static bool
misses_one_of(const struct param *const *params, const char *name)
{
	struct buf given = {0}, real = {0};
	bool misses = false;

	add_words(&given, name);
	for (; !misses && params != NULL && *params != NULL; params++) {
		buf_truncate(&real, 0);
		add_words(&real, (*params)->name);
		misses = is_near_miss(buf_span(&given), buf_text(&real)) ||
		    misses_one_of((*params)->members, name);
	}
	buf_free(&given);
	buf_free(&real);
	return misses;
}

/* Whether the value is an object, or the text of one, that holds an argument of the tool. */
static bool
wraps_argument(const struct tool *tool, const cJSON *value)
{
	struct span text = span_trim(span_of(cJSON_GetStringValue(value)));
	cJSON *parsed = NULL;

	if (span_starts(text, "{"))
		(void)json_parse(text, JSON_STRICT, &parsed);
	json_for_each (member, cJSON_IsObject(value) ? value : parsed)
		if (!cJSON_IsNull(member) &&
		    (tool_param_index(tool, member->string) >= 0 || wraps_argument(tool, member)))
			return true;
	return false;
}

/*
 * Clients add arguments of their own, so an unknown one is ignored. A misspelt or wrapped argument
 * is an error: without its "profile", a call would give another person's data. On a terminal, any
 * unknown argument is an error.
 */
static int
check_unknown(struct call *call, const cJSON *value)
{
	const struct tool *tool = call->tool;
	const char *name = value->string;
	bool wraps = wraps_argument(tool, value);
	bool misses =
	    !argument_is_filler(PARAM(.name = name), value) && misses_one_of(tool->params, name);

	if (!misses && !wraps && !call->terminal)
		return 0;
	error_format(&call->error, ERR_ARGUMENT, "%s has no argument \"%s\". It takes:", tool->name,
	    showable_word(name));
	for (size_t i = 0; tool->params[i] != NULL; i++)
		error_append(&call->error, "%s %s", i > 0 ? "," : "", tool->params[i]->name);
	error_append(&call->error, "%s. Call again with only those%s.",
	    tool->params[0] == NULL ? " none" : "", wraps ? ", at the top level" : "");
	return -1;
}

int
arguments_read(struct call *call, const cJSON *given)
{
	size_t ignored = 0;

	json_for_each (value, given) {
		int index = tool_param_index(call->tool, value->string);

		if (cJSON_IsNull(value))
			continue;
		if (index >= 0) {
			if (!argument_is_filler(call->tool->params[index], value) &&
			    read_value(call, index, value) != 0)
				return -1;
		} else if (check_unknown(call, value) != 0) {
			return -1;
		} else if (++ignored <= IGNORED_MAX_NAMED) {
			buf_printf(&call->answer.notes, "%s \"%s\"",
			    ignored == 1 ? "Ignored, as there is no such argument here:" : ",",
			    showable_word(value->string));
		}
	}
	if (ignored > IGNORED_MAX_NAMED)
		buf_printf(&call->answer.notes, " and %zu more", ignored - IGNORED_MAX_NAMED);
	if (ignored > 0)
		buf_add_text(&call->answer.notes, ".\n");
	return 0;
}

int
arguments_require(struct call *call)
{
	for (size_t i = 0; call->tool->params[i] != NULL; i++) {
		const struct param *param = call->tool->params[i];

		if (param->required && !call->arguments[i].given)
			return fail(&call->error, ERR_ARGUMENT,
			    "The argument \"%s\" is required. Call again with it. %s", param->name,
			    param->description);
	}
	return 0;
}
