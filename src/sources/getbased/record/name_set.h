/* Borrowed names, hashed so that a context with thousands of them is still quick. */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_NAME_SET_H
#define GETBASED_SOURCES_GETBASED_RECORD_NAME_SET_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/base/span.h"

/* A zeroed struct is an empty set. */
struct name_set {
	struct span *names; /* each once, in the order in which they were added */
	size_t count;
	size_t *slots; /* a name's number plus one, or 0 */
	size_t slot_count;
	size_t longest; /* the length of the longest name */
};

/* Returns false if the set already had the name. */
bool name_set_add(struct name_set *set, struct span name);
bool name_set_has(const struct name_set *set, struct span name);
void name_set_free(struct name_set *set);

/* Orders names by length and then by bytes, for sorting. */
int name_compare(struct span a, struct span b);
size_t name_hash(struct span name);

#endif
