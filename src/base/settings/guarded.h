/* A list of strings in guarded memory: locked, read-only and fenced by guard pages. */
#ifndef GETBASED_BASE_SETTINGS_GUARDED_H
#define GETBASED_BASE_SETTINGS_GUARDED_H

#include "getbased/base/strings.h"

/* Returns a copy that belongs to no memory scope. */
struct strings *guarded_copy(const struct strings *list);

/* Wipes and frees the copy. Accepts NULL. */
void guarded_free(struct strings *copy);

#endif
