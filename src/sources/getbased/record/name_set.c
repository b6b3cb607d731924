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

static bool
grow(struct name_set *set)
{
	size_t count = set->slot_count > 0 ? set->slot_count * 4 : FIRST_SLOTS;
	size_t *slots = mem_calloc(count, sizeof(*slots));

	if (slots == NULL)
		return false;
	mem_free(set->slots);
	set->slots = slots;
	set->slot_count = count;
	for (size_t i = 0; i < set->count; i++)
		*slot_of(set, set->names[i]) = i + 1;
	return true;
}

void
name_set_add(struct name_set *set, struct span name)
{
	size_t count = set->count, *slot;

	if ((count * 2 >= set->slot_count && !grow(set)) || *(slot = slot_of(set, name)) != 0)
		return;
	LIST_ADD(set->names, set->count, name);
	if (set->count > count)
		*slot = set->count;
}

bool
name_set_has(const struct name_set *set, struct span name)
{
	return set->count > 0 && *slot_of(set, name) != 0;
}

void
name_set_free(struct name_set *set)
{
	mem_free(set->names);
	mem_free(set->slots);
	*set = (struct name_set){0};
}
