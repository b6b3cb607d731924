/* Which of some known words a mistyped one was meant to be. */
#ifndef GETBASED_BASE_TEXT_NEAREST_H
#define GETBASED_BASE_TEXT_NEAREST_H

#include <stddef.h>

#include "getbased/base/span.h"

/* Set typed, and zero the rest. */
struct nearest {
	struct span typed;
	const char *word; /* NULL while none is near enough */
	size_t slips;
};

/* Keeps the word if it is near, and nearer than those before it. Case does not count. */
void nearest_consider(struct nearest *nearest, const char *word);

#endif
