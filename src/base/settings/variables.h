/* Names and values in one block of guarded memory: locked, read-only and fenced by guard pages. */
#ifndef GETBASED_BASE_SETTINGS_VARIABLES_H
#define GETBASED_BASE_SETTINGS_VARIABLES_H

#include "getbased/base/buf.h"
#include "getbased/base/span.h"

struct variables;

/* Adds a pair to a list that is being built. Neither may hold a NUL. */
void variables_list_add(struct buf *list, struct span name, struct span value);

/* A guarded copy of the list, or NULL without memory. */
struct variables *variables_new(const struct buf *list);

/* The last value given to the name, or NULL. These accept NULL for the variables. */
const char *variables_get(const struct variables *variables, const char *name);
void variables_free(struct variables *variables);

#endif
