/* Goes through a vault's documents in as few requests as the limit on a reply's size allows. */
#ifndef GETBASED_SOURCES_URSALOCK_WALK_H
#define GETBASED_SOURCES_URSALOCK_WALK_H

#include <stdbool.h>
#include <stddef.h>

#include "client.h"

struct ursalock_walk {
	/* Set by the caller. */
	const char *collection; /* one that ursalock_permit has passed, or NULL for all */
	long long since;        /* Unix seconds, or 0 */
	size_t first_batch;     /* for a caller that wants only the newest few, or 0 */
	void *context;

	/*
	 * Gets each document once, newest first, unless it is deleted or not shared. If its record
	 * is not valid, only its uid and collection can be used. Fails into the call's error.
	 */
	int (*visit)(
	    struct ursalock_walk *walk, const struct ursalock_document *document, bool is_valid);
	bool done; /* visit may set it, to end the walk */

	/* Set by the walk. */
	size_t unidentified; /* records left out because their uid or collection is not valid */
};

int ursalock_walk(struct ursalock *vault, struct ursalock_walk *walk);

struct ursalock_sample {
	size_t tried, opened;
};

/*
 * Tries the keys on the newest shared documents. Fails with ERR_WRONG_KEY if none opens, or none
 * of those with an HMAC. An empty vault proves nothing, and passes.
 */
int ursalock_try_keys(
    struct ursalock *vault, const struct ursalock_keys *keys, struct ursalock_sample *sample);

#endif
