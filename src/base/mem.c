/* Allocation in scopes, and wiping of the heap, the stack and the registers. */
#include "getbased/base/mem.h"

#include <sodium.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Deeper than any call goes, TLS included. */
#define STACK_WIPE_BYTES ((size_t)64 << 10)

/* Stands before each block. A lasting block is on no list, and its links are NULL. */
struct header {
	_Alignas(max_align_t) struct mem_link link;
	size_t size;
};

static _Thread_local struct mem_scope *current;
static void (*exhaustion_handler)(void);

static struct header *
header_of(void *block)
{
	return (struct header *)block - 1;
}

static void
unlink_block(struct header *header)
{
	struct mem_link *link = &header->link;

	if (link->previous != NULL)
		link->previous->next = link->next;
	if (link->next != NULL)
		link->next->previous = link->previous;
	*link = (struct mem_link){0};
}

/* Allocates a block and puts it on a list, after that link. With no link, the block lasts. */
static void *
allocate(size_t size, struct mem_link *after)
{
	struct header *header;

	if (size > SIZE_MAX - sizeof(*header) || (header = malloc(sizeof(*header) + size)) == NULL)
		mem_exhausted();
	*header = (struct header){.size = size};
	if (after != NULL) {
		header->link = (struct mem_link){after, after->next};
		if (after->next != NULL)
			after->next->previous = &header->link;
		after->next = &header->link;
	}
	return header + 1;
}

void
mem_enter(struct mem_scope *scope)
{
	scope->outer = current;
	current = scope;
}

void
mem_leave(struct mem_scope *scope)
{
	current = scope->outer;
}

void
mem_release(struct mem_scope *scope)
{
	struct mem_link *link = scope->blocks.next;

	if (current == scope)
		mem_leave(scope);
	scope->blocks.next = NULL;
	while (link != NULL) {
		struct header *header = (struct header *)link;

		link = link->next;
		mem_wipe(header + 1, header->size);
		free(header);
	}
}

void *
mem_alloc(size_t size)
{
	return allocate(size, current != NULL ? &current->blocks : NULL);
}

void *
mem_calloc(size_t count, size_t size)
{
	if (size != 0 && count > SIZE_MAX / size)
		mem_exhausted();
	return memset(mem_alloc(count * size), 0, count * size);
}

char *
mem_strdup(const char *text)
{
	size_t size = strlen(text) + 1;

	return memcpy(mem_alloc(size), text, size);
}

void *
mem_realloc(void *block, size_t size)
{
	struct header *old;
	void *moved;

	if (block == NULL)
		return mem_alloc(size);
	old = header_of(block);
	moved = allocate(size, old->link.previous);
	memcpy(moved, block, old->size < size ? old->size : size);
	mem_free(block);
	return moved;
}

void *
mem_extend(void *items, size_t count, size_t size)
{
	if (size == 0 || count >= SIZE_MAX / size / 4)
		mem_exhausted();
	if (items == NULL || header_of(items)->size < (count + 1) * size)
		items = mem_realloc(items, (count * 2 + 4) * size);
	memset((char *)items + count * size, 0, size);
	return items;
}

void *
mem_lasting(void *block)
{
	if (block != NULL)
		unlink_block(header_of(block));
	return block;
}

void
mem_free(void *block)
{
	if (block == NULL)
		return;
	unlink_block(header_of(block));
	mem_wipe(block, header_of(block)->size);
	free(header_of(block));
}

void
mem_on_exhaustion(void (*handler)(void))
{
	exhaustion_handler = handler;
}

/* Other threads may still be using their blocks, so only this thread's are wiped. */
void
mem_exhausted(void)
{
	for (struct mem_scope *scope = current; scope != NULL; scope = scope->outer)
		for (struct mem_link *link = scope->blocks.next; link != NULL; link = link->next)
			mem_wipe((struct header *)link + 1, ((struct header *)link)->size);
	mem_wipe_thread();
	(void)fputs("Error: This computer ran out of memory. Close other programs and try again.\n",
	    stderr);
	(void)fflush(stderr);
	if (exhaustion_handler != NULL)
		exhaustion_handler();
	_Exit(1);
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
