/* Borrowed names, sorted so that a context with thousands of them is still quick. */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_NAME_SET_H
#define GETBASED_SOURCES_GETBASED_RECORD_NAME_SET_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/base/span.h"
#include "getbased/sources/getbased/record/list.h"

/* A zeroed struct is an empty set. */
struct name_set {
	struct span *names;
	size_t count;
	bool sorted;
};

void name_set_add(struct name_set *set, struct span name);
bool name_set_has(struct name_set *set, struct span name);
void name_set_free(struct name_set *set);

/* An order for sorting. */
int name_compare(struct span a, struct span b);

#endif
