/* The keys can only be judged by the documents that they open. */
#ifndef GETBASED_SOURCES_URSALOCK_SAMPLE_H
#define GETBASED_SOURCES_URSALOCK_SAMPLE_H

#include <stddef.h>

#include "client.h"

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
