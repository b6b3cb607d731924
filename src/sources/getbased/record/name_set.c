#include "getbased/sources/getbased/record/name_set.h"

#include <stdlib.h>
#include <string.h>

#include "getbased/base/mem.h"

int
name_compare(struct span a, struct span b)
{
	if (a.len != b.len)
		return a.len < b.len ? -1 : 1;
	return a.len > 0 ? memcmp(a.data, b.data, a.len) : 0;
}

static int
compare(const void *a, const void *b)
{
	return name_compare(*(const struct span *)a, *(const struct span *)b);
}

void
name_set_add(struct name_set *set, struct span name)
{
	LIST_ADD(set->names, set->count, name);
	set->sorted = false;
}

bool
name_set_has(struct name_set *set, struct span name)
{
	if (set->count == 0)
		return false;
	if (!set->sorted)
		qsort(set->names, set->count, sizeof(name), compare);
	set->sorted = true;
	return bsearch(&name, set->names, set->count, sizeof(name), compare) != NULL;
}

void
name_set_free(struct name_set *set)
{
	mem_free(set->names);
	*set = (struct name_set){0};
}
