/* The heap. Every block is wiped when it is freed or moved, so no caller has to remember to. */
#ifndef GETBASED_BASE_MEM_H
#define GETBASED_BASE_MEM_H

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Uninitialised memory, or NULL. */
void *mem_alloc(size_t size);

/* Zeroed memory for count items, or NULL. */
void *mem_calloc(size_t count, size_t size);

/* As realloc: on failure the old block is still the caller's. */
void *mem_realloc(void *block, size_t size);

char *mem_strdup(const char *text);

/*
 * Makes room for item number count in an array that only this function has sized, and zeroes
 * that item. Returns the array, perhaps moved, or NULL with the old one untouched.
 */
void *mem_extend(void *items, size_t count, size_t size);

/* How many allocations have failed on this thread. */
size_t mem_failures(void);

/* Accepts NULL. */
void mem_free(void *block);

/* A memset to zero that the compiler may not drop. */
void mem_wipe(void *bytes, size_t size);

/* Wipes what finished functions left in the vector registers and on the stack below the caller. */
void mem_wipe_thread(void);

#endif
