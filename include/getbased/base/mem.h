/*
 * The heap. A block belongs to the scope that its thread was in when it was allocated: a request,
 * or a command. The end of the scope wipes and frees the blocks that are left, so most code frees
 * nothing. Freeing early is allowed, and is right for large blocks and in loops.
 *
 * An allocation never returns NULL. If memory runs out, the program wipes and exits with 1.
 */
#ifndef GETBASED_BASE_MEM_H
#define GETBASED_BASE_MEM_H

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

struct mem_link {
	struct mem_link *previous, *next;
};

/* A zeroed struct is an empty scope. It must not move, and one thread uses it at a time. */
struct mem_scope {
	struct mem_link blocks;
	struct mem_scope *outer;
};

/* Until mem_leave, this thread's new blocks belong to the scope. Scopes nest. */
void mem_enter(struct mem_scope *scope);
void mem_leave(struct mem_scope *scope);

/* Leaves the scope if the thread is in it, and wipes and frees its blocks. */
void mem_release(struct mem_scope *scope);

/* Uninitialised memory. Outside any scope, a block lasts until mem_free. */
void *mem_alloc(size_t size);

/* Zeroed memory for count items. */
void *mem_calloc(size_t count, size_t size);

char *mem_strdup(const char *text);

/* As realloc. The new block lives as long as the old one would have. */
void *mem_realloc(void *block, size_t size);

/*
 * Makes room for item number count in an array that only this function has sized, and zeroes
 * that item. Returns the array, perhaps moved.
 */
void *mem_extend(void *items, size_t count, size_t size);

/* Adds a zeroed item to such an array, counts it, and returns its address. */
#define mem_append(items, count) \
	((items) = mem_extend((items), (count), sizeof(*(items))), &(items)[(count)++])

/* Takes a block out of its scope: it lasts until mem_free, from any thread. Returns the block. */
void *mem_lasting(void *block);

/* Wipes and frees. Accepts NULL. */
void mem_free(void *block);

/* Ends the program as a failed allocation does. For a library that reports one of its own. */
_Noreturn void mem_exhausted(void);

/* Sets a function that may exit in another way once memory has run out. It must not allocate. */
void mem_on_exhaustion(void (*handler)(void));

/* A memset to zero that the compiler may not drop. */
void mem_wipe(void *bytes, size_t size);

/* Wipes what finished functions left in the vector registers and on the stack below the caller. */
void mem_wipe_thread(void);

#endif
