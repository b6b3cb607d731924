/* A list of strings, which also serves as a list of variables. A zeroed struct is empty. */
#ifndef GETBASED_BASE_STRINGS_H
#define GETBASED_BASE_STRINGS_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/base/buf.h"
#include "getbased/base/span.h"

/* The list and its copies of the strings belong to the current memory scope. */
struct strings {
	char **items; /* ended by NULL, or NULL while the list is empty */
	size_t count;
};

void strings_add(struct strings *list, struct span text);
void strings_add_all(struct strings *list, const struct strings *other);
void strings_printf(struct strings *list, const char *format, ...) PRINTF_LIKE(2, 3);

/* Adds the text unless the list already contains it. */
void strings_add_once(struct strings *list, struct span text);
bool strings_contain(const struct strings *list, struct span text);

/* Returns the items as one string, with the separator between them. */
const char *strings_join(const struct strings *list, const char *separator);

/* Returns a copy that ends with a NUL. */
char *string_copy(struct span text);

/*
 * In a list of variables each item is NAME=value, as in the environment, and the last item with a
 * name wins. In a list of changes, a bare NAME removes the variable; its value is NULL.
 */
struct span variable_name(const char *item);
const char *variable_value(const char *item); /* accepts NULL */

/* Returns the last item with that name, or NULL. */
const char *variables_find(const struct strings *list, struct span name);

/* Returns the value, or NULL if the variable is missing, empty or to be removed. */
const char *variables_get(const struct strings *list, const char *name);

/* These replace an earlier item of the same name. Values that were returned before stay valid. */
void variables_set(struct strings *list, const char *name, const char *value);
void variables_put(struct strings *list, const char *item);
void variables_merge(struct strings *list, const struct strings *other);

#endif
