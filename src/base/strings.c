/* A list of strings, and its use as a list of variables. */
#include "getbased/base/strings.h"

#include <string.h>

#include "getbased/base/mem.h"

char *
string_copy(struct span text)
{
	char *copy = mem_calloc(text.len + 1, 1);

	return text.len > 0 ? memcpy(copy, text.data, text.len) : copy;
}

void
strings_add(struct strings *list, struct span text)
{
	/* The item that mem_extend zeroes is the final NULL. */
	list->items = mem_extend(list->items, list->count + 1, sizeof(*list->items));
	list->items[list->count++] = string_copy(text);
}

void
strings_add_all(struct strings *list, const struct strings *other)
{
	for (size_t i = 0; i < other->count; i++)
		strings_add(list, span_of(other->items[i]));
}

void
strings_printf(struct strings *list, const char *format, ...)
{
	struct buf text = {0};
	va_list args;

	va_start(args, format);
	buf_vprintf(&text, format, args);
	va_end(args);
	strings_add(list, buf_span(&text));
	buf_free(&text);
}

bool
strings_contain(const struct strings *list, struct span text)
{
	for (size_t i = 0; i < list->count; i++)
		if (span_is(text, list->items[i]))
			return true;
	return false;
}

void
strings_add_once(struct strings *list, struct span text)
{
	if (!strings_contain(list, text))
		strings_add(list, text);
}

const char *
strings_join(const struct strings *list, const char *separator)
{
	struct buf text = {0};

	for (size_t i = 0; i < list->count; i++)
		buf_printf(&text, "%s%s", i > 0 ? separator : "", list->items[i]);
	return buf_text(&text);
}

struct span
variable_name(const char *item)
{
	return (struct span){item, strcspn(item, "=")};
}

const char *
variable_value(const char *item)
{
	const char *equals = item != NULL ? strchr(item, '=') : NULL;

	return equals != NULL ? equals + 1 : NULL;
}

static char **
find_slot(const struct strings *list, struct span name)
{
	for (size_t i = list->count; name.len > 0 && i-- > 0;)
		if (list->items[i][0] == name.data[0] &&
		    span_equal(variable_name(list->items[i]), name))
			return &list->items[i];
	return NULL;
}

const char *
variables_find(const struct strings *list, struct span name)
{
	char **slot = find_slot(list, name);

	return slot != NULL ? *slot : NULL;
}

const char *
variables_get(const struct strings *list, const char *name)
{
	const char *value = variable_value(variables_find(list, span_of(name)));

	return value != NULL && value[0] != '\0' ? value : NULL;
}

void
variables_put(struct strings *list, const char *item)
{
	char **slot = find_slot(list, variable_name(item));

	if (slot != NULL)
		*slot = mem_strdup(item);
	else
		strings_add(list, span_of(item));
}

void
variables_set(struct strings *list, const char *name, const char *value)
{
	struct buf item = {0};

	buf_add_text(&item, name);
	if (value != NULL)
		buf_printf(&item, "=%s", value);
	variables_put(list, buf_text(&item));
	buf_free(&item);
}

void
variables_merge(struct strings *list, const struct strings *other)
{
	for (size_t i = 0; i < other->count; i++)
		variables_put(list, other->items[i]);
}
