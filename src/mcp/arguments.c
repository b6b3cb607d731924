#include "getbased/mcp/arguments.h"

#include <math.h>

#include "getbased/base/json/write.h"
#include "getbased/base/options.h"
#include "getbased/base/text/utf8.h"

#define LARGEST_INTEGER 1e15

/* Says what is wanted. The value is not repeated: it could be anything. */
static int
fail_value(struct call *call, const struct param *param)
{
	static const char *const wanted[] = {
	    [PARAM_STRING] = "a string",
	    [PARAM_INTEGER] = "a whole number",
	    [PARAM_NUMBER] = "a number",
	    [PARAM_OBJECT] = "a JSON object",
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

static int
take_string(struct call *call, const struct param *param, struct argument *into, struct span text)
{
	size_t max_chars = param->max_chars > 0 ? param->max_chars : PARAM_MAX_CHARS;
	const char *const *choice = param->choices;

	if (utf8_head_chars(text, max_chars).len < text.len)
		return fail(&call->error, ERR_ARGUMENT,
		    "The argument \"%s\" is too long: the limit is %zu characters. Shorten it and "
		    "call again.",
		    param->name, max_chars);
	if (choice != NULL) {
		while (*choice != NULL && !span_equal_nocase(span_of(*choice), text))
			choice++;
		if (*choice == NULL)
			return fail_value(call, param);
		text = span_of(*choice);
	}
	buf_add_span(&into->text, text);
	return buf_check(&into->text, &call->error);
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
	if (json_parse(text, JSON_STRICT, &into->parsed) == JSON_NO_MEMORY)
		return fail_memory(&call->error);
	into->object = into->parsed;
	return cJSON_IsObject(into->object) ? 0 : fail_value(call, param);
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
	int r;

	if (cJSON_IsString(value))
		return arguments_read_text(call, index, span_of(value->valuestring));
	if (cJSON_IsObject(value) && param->type == PARAM_OBJECT) {
		*into = (struct argument){.given = true, .object = value};
		return 0;
	}
	/* A larger number has lost digits already, and would name something else. */
	if (!cJSON_IsNumber(value) || param->verbatim ||
	    !(fabs(value->valuedouble) < LARGEST_INTEGER))
		return fail_value(call, param);
	json_put_number(&digits, NULL, value->valuedouble);
	if ((r = buf_check(&digits, &call->error)) == 0)
		r = arguments_read_text(call, index, buf_span(&digits));
	buf_free(&digits);
	return r;
}

/* Refused, since a misspelt "profile" that was ignored would give another person's data. */
static int
fail_unknown(struct call *call, const char *name)
{
	const struct tool *tool = call->tool;

	error_format(&call->error, ERR_ARGUMENT, "%s has no argument \"%s\". It takes:", tool->name,
	    showable_word(name));
	for (size_t i = 0; tool->params[i] != NULL; i++)
		error_append(&call->error, "%s %s", i > 0 ? "," : "", tool->params[i]->name);
	error_append(&call->error, ". Call again with only those.");
	return -1;
}

int
arguments_read(struct call *call, const cJSON *given)
{
	/* Some clients send a dummy argument to a tool that has none. */
	if (call->tool->params[0] == NULL)
		return 0;
	json_for_each (value, given) {
		int index = tool_param_index(call->tool, value->string);

		if (cJSON_IsNull(value))
			continue;
		if (index < 0)
			return fail_unknown(call, value->string);
		if (read_value(call, index, value) != 0)
			return -1;
	}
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
