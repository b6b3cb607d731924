/*
 * Whatever reads or queries a record goes on without what it could not allocate, so no list or
 * scratch buffer carries a failure. Each way in asks memory_check at its end, and then gives
 * nothing.
 */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_LIST_H
#define GETBASED_SOURCES_GETBASED_RECORD_LIST_H

#include "getbased/base/error.h"
#include "getbased/base/mem.h"

/* Appends the third argument to an array that starts as NULL. */
#define LIST_ADD(items, count, ...) \
	do { \
		void *grown = mem_extend(items, count, sizeof(*(items))); \
\
		if (grown != NULL) { \
			(items) = grown; \
			(items)[(count)++] = __VA_ARGS__; \
		} \
	} while (0)

/* Gives r, or fails if an allocation has failed since mem_failures gave `before`. */
static inline int
memory_check(size_t before, int r, struct error *err)
{
	return mem_failures() == before || (r != 0 && err->kind == ERR_MEMORY) ? r
	                                                                       : fail_memory(err);
}

#endif
