#include "getbased/base/mem.h"

#include <sodium.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "getbased/base/os/registers.h"

/* Deeper than any call goes, TLS included. */
#define STACK_WIPE_BYTES ((size_t)64 << 10)

/* Stands before each block, so that mem_free knows how much to wipe. */
union header {
	size_t size;
	max_align_t alignment;
};

static _Thread_local size_t failures;

static size_t
block_size(const void *block)
{
	return block != NULL ? ((const union header *)block - 1)->size : 0;
}

void *
mem_alloc(size_t size)
{
	union header *header;

	if (size > SIZE_MAX - sizeof(*header) ||
	    (header = malloc(sizeof(*header) + size)) == NULL) {
		failures++;
		return NULL;
	}
	header->size = size;
	return header + 1;
}

size_t
mem_failures(void)
{
	return failures;
}

void *
mem_calloc(size_t count, size_t size)
{
	void *block;

	if ((size != 0 && count > SIZE_MAX / size) || (block = mem_alloc(count * size)) == NULL)
		return NULL;
	return memset(block, 0, count * size);
}

void *
mem_realloc(void *block, size_t size)
{
	size_t old_size = block_size(block);
	void *moved = mem_alloc(size);

	if (moved == NULL)
		return NULL;
	if (block != NULL)
		memcpy(moved, block, old_size < size ? old_size : size);
	mem_free(block);
	return moved;
}

char *
mem_strdup(const char *text)
{
	size_t size = strlen(text) + 1;
	char *copy = mem_alloc(size);

	return copy != NULL ? memcpy(copy, text, size) : NULL;
}

void *
mem_extend(void *items, size_t count, size_t size)
{
	if (size == 0 || count >= SIZE_MAX / size / 4)
		return NULL;
	if (items == NULL || block_size(items) < (count + 1) * size)
		items = mem_realloc(items, (count * 2 + 4) * size);
	if (items != NULL)
		memset((char *)items + count * size, 0, size);
	return items;
}

void
mem_free(void *block)
{
	if (block == NULL)
		return;
	mem_wipe(block, block_size(block));
	free((union header *)block - 1);
}

void
mem_wipe(void *bytes, size_t size)
{
	sodium_memzero(bytes, size);
}

void
mem_wipe_thread(void)
{
	/* These first: a signal or a lazily bound function would copy them to the stack. */
	registers_wipe();
	sodium_stackzero(STACK_WIPE_BYTES);
}
