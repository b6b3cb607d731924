#include "variables.h"

#include <sodium.h>
#include <string.h>

#include "getbased/base/mem.h"

/* The names are followed by the text that they point into: name, NUL, value, NUL. */
struct variables {
	size_t count;
	const char *names[];
};

void
variables_list_add(struct buf *list, struct span name, struct span value)
{
	buf_add_span(list, name);
	buf_add_char(list, '\0');
	buf_add_span(list, value);
	buf_add_char(list, '\0');
}

static const char *
after(const char *text)
{
	return text + strlen(text) + 1;
}

struct variables *
variables_new(const struct buf *list)
{
	const char *start = buf_text(list), *name;
	struct variables *variables;
	size_t count = 0, size;

	if (list->failed)
		return NULL;
	for (name = start; name < start + list->len; name = after(after(name)))
		count++;
	/* sodium_malloc aligns a block only if its size is a multiple of the alignment. */
	size = sizeof(*variables) + (count + list->len / sizeof(name) + 1) * sizeof(name);
	if ((variables = sodium_malloc(size)) == NULL)
		mem_exhausted();
	variables->count = count;
	name = memcpy(&variables->names[count], start, list->len);
	for (size_t i = 0; i < count; i++, name = after(after(name)))
		variables->names[i] = name;
	if (sodium_mprotect_readonly(variables) != 0) {
		sodium_free(variables);
		return NULL;
	}
	return variables;
}

const char *
variables_get(const struct variables *variables, const char *name)
{
	for (size_t i = variables != NULL ? variables->count : 0; i-- > 0;)
		if (variables->names[i][0] == name[0] && strcmp(variables->names[i], name) == 0)
			return after(variables->names[i]);
	return NULL;
}

void
variables_free(struct variables *variables)
{
	sodium_free(variables);
}
