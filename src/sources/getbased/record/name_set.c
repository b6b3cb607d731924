/* A hash set of borrowed names, with open addressing. */
#include "name_set.h"

#include <stdint.h>
#include <string.h>

#include "getbased/base/mem.h"

#define FIRST_SLOTS 128 /* a power of two */

int
name_compare(struct span a, struct span b)
{
	if (a.len != b.len)
		return a.len < b.len ? -1 : 1;
	return a.len > 0 ? memcmp(a.data, b.data, a.len) : 0;
}

/* FNV-1a. Names are the app's and the user's own, so nobody gains by making them collide. */
size_t
name_hash(struct span name)
{
	uint32_t hash = 2166136261U;

	for (size_t i = 0; i < name.len; i++)
		hash = (hash ^ (unsigned char)name.data[i]) * 16777619U;
	return hash;
}

/* The slot that has the name, or the empty one where it belongs. */
static size_t *
slot_of(const struct name_set *set, struct span name)
{
	size_t at = name_hash(name), mask = set->slot_count - 1;

	while (
	    set->slots[at & mask] != 0 && !span_equal(set->names[set->slots[at & mask] - 1], name))
		at++;
	return &set->slots[at & mask];
}

static void
grow(struct name_set *set)
{
	set->slot_count = set->slot_count > 0 ? set->slot_count * 4 : FIRST_SLOTS;
	mem_free(set->slots);
	set->slots = mem_calloc(set->slot_count, sizeof(*set->slots));
	for (size_t i = 0; i < set->count; i++)
		*slot_of(set, set->names[i]) = i + 1;
}

bool
name_set_add(struct name_set *set, struct span name)
{
	size_t *slot;

	if (set->count * 2 >= set->slot_count)
		grow(set);
	if (*(slot = slot_of(set, name)) != 0)
		return false;
	*mem_append(set->names, set->count) = name;
	*slot = set->count;
	set->longest = name.len > set->longest ? name.len : set->longest;
	return true;
}

bool
name_set_has(const struct name_set *set, struct span name)
{
	return set->count > 0 && name.len <= set->longest && *slot_of(set, name) != 0;
}

void
name_set_free(struct name_set *set)
{
	mem_free(set->names);
	mem_free(set->slots);
	*set = (struct name_set){0};
}
