/* Copies a list of strings into one block of libsodium's guarded memory. */
#include "guarded.h"

#include <sodium.h>
#include <string.h>

#include "getbased/base/mem.h"

/* The block holds the struct, then the pointers, then the text that they point into. */
struct strings *
guarded_copy(const struct strings *list)
{
	size_t size = sizeof(*list) + (list->count + 1) * sizeof(char *);
	struct strings *copy;
	char *text;

	for (size_t i = 0; i < list->count; i++)
		size += strlen(list->items[i]) + 1;
	/* sodium_malloc aligns a block only if its size is a multiple of the alignment. */
	size += sizeof(char *) - size % sizeof(char *);
	if ((copy = sodium_malloc(size)) == NULL)
		mem_exhausted();
	*copy = (struct strings){(char **)(copy + 1), list->count};
	copy->items[list->count] = NULL;
	text = (char *)&copy->items[list->count + 1];
	for (size_t i = 0; i < list->count; i++) {
		size_t bytes = strlen(list->items[i]) + 1;

		copy->items[i] = memcpy(text, list->items[i], bytes);
		text += bytes;
	}
	if (sodium_mprotect_readonly(copy) != 0)
		mem_exhausted();
	return copy;
}

void
guarded_free(struct strings *copy)
{
	sodium_free(copy);
}
