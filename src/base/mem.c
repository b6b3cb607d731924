#include "getbased/base/mem.h"

#include <sodium.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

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

/* An assembler instruction, repeated with each number in place of \n. */
#define FOR_0_TO_15(line) ".irp n,0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15\n" line "\n.endr\n"
#define FOR_16_TO_31(line) \
	".irp n,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31\n" line "\n.endr\n"

/* memcpy and ciphers leave there the last bytes that they moved. */
static void
zero_vector_registers(void)
{
#if defined(__x86_64__)
	if (__builtin_cpu_supports("avx512f"))
		__asm__ volatile(FOR_16_TO_31("vpxord %zmm\\n, %zmm\\n, %zmm\\n"));
	if (__builtin_cpu_supports("avx"))
		__asm__ volatile("vzeroall");
	else
		__asm__ volatile(FOR_0_TO_15("pxor %xmm\\n, %xmm\\n"));
	/* On Windows callers own xmm6 to xmm15, so the compiler is told to put those back. */
	__asm__ volatile(
	    ""
	    :
	    :
	    : "xmm6", "xmm7", "xmm8", "xmm9", "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15");
#elif defined(__aarch64__)
	/* Callers own the lower halves of v8 to v15, so the compiler is told to put those back. */
	__asm__ volatile(FOR_0_TO_15("movi v\\n\\().16b, #0") FOR_16_TO_31("movi v\\n\\().16b, #0")
	                 :
	                 :
	                 : "v8", "v9", "v10", "v11", "v12", "v13", "v14", "v15");
#endif
}

void
mem_wipe_thread(void)
{
	/* Across a call that it cannot see into, the compiler keeps nothing in those registers. */
	void (*volatile unseen)(void) = zero_vector_registers;

	/* These first: a signal or a lazily bound function would copy them to the stack. */
	unseen();
	sodium_stackzero(STACK_WIPE_BYTES);
}
