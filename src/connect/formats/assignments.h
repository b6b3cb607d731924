/* Variables with their values, in order. A zeroed list is empty, and a lack of memory sticks. */
#ifndef GETBASED_CONNECT_FORMATS_ASSIGNMENTS_H
#define GETBASED_CONNECT_FORMATS_ASSIGNMENTS_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/base/error.h"
#include "getbased/base/settings/settings.h"
#include "getbased/base/span.h"

struct assignment {
	char *name;
	char *value; /* in a list of changes, NULL removes the variable */
};

struct assignments {
	struct assignment *items;
	size_t count;
	bool failed;
};

/* These copy, and replace an earlier value. */
void assignments_set(struct assignments *list, const char *name, const char *value);
void assignments_merge(struct assignments *list, const struct assignments *other);

struct assignment *assignments_find(const struct assignments *list, struct span name);

/* NULL if the variable is missing, empty or to be removed. */
const char *assignments_get(const struct assignments *list, const char *name);

/* Whether clients put a variable's or a file's content in place of part of this value. */
bool value_is_reference(const char *value);

/* Overrides the settings with each, as a client does that starts us. Refresh them afterwards. */
int assignments_apply(const struct assignments *list, struct settings *settings, struct error *err);

void assignments_free(struct assignments *list);

#endif
