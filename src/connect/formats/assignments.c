#include "assignments.h"

#include "getbased/base/mem.h"

struct assignment *
assignments_find(const struct assignments *list, struct span name)
{
	for (size_t i = 0; i < list->count; i++)
		if (span_is(name, list->items[i].name))
			return &list->items[i];
	return NULL;
}

static struct assignment *
append(struct assignments *list, const char *name)
{
	struct assignment *items = mem_extend(list->items, list->count, sizeof(*items));

	if (items == NULL)
		return NULL;
	list->items = items;
	if ((items[list->count].name = mem_strdup(name)) == NULL)
		return NULL;
	return &items[list->count++];
}

void
assignments_set(struct assignments *list, const char *name, const char *value)
{
	struct assignment *item = assignments_find(list, span_of(name));
	char *copy = value != NULL ? mem_strdup(value) : NULL;

	if ((value != NULL && copy == NULL) ||
	    (item == NULL && (item = append(list, name)) == NULL)) {
		list->failed = true;
		mem_free(copy);
		return;
	}
	mem_free(item->value);
	item->value = copy;
}

void
assignments_merge(struct assignments *list, const struct assignments *other)
{
	list->failed |= other->failed;
	for (size_t i = 0; i < other->count; i++)
		assignments_set(list, other->items[i].name, other->items[i].value);
}

const char *
assignments_get(const struct assignments *list, const char *name)
{
	const struct assignment *item = assignments_find(list, span_of(name));

	return item != NULL && item->value != NULL && item->value[0] != '\0' ? item->value : NULL;
}

bool
value_is_reference(const char *value)
{
	struct span s = span_of(value);

	return span_find(s, SPAN("${")) != SPAN_NOT_FOUND ||
	    span_find(s, SPAN("{env:")) != SPAN_NOT_FOUND ||
	    span_find(s, SPAN("{file:")) != SPAN_NOT_FOUND;
}

int
assignments_apply(const struct assignments *list, struct settings *settings, struct error *err)
{
	if (list->failed)
		return fail_memory(err);
	for (size_t i = 0; i < list->count; i++) {
		const char *value = list->items[i].value;

		if (settings_override(
		        settings, list->items[i].name, value != NULL ? value : "", err) != 0)
			return -1;
	}
	return 0;
}

void
assignments_free(struct assignments *list)
{
	for (size_t i = 0; i < list->count; i++) {
		mem_free(list->items[i].name);
		mem_free(list->items[i].value);
	}
	mem_free(list->items);
	*list = (struct assignments){0};
}
