/* What one run's child is given: an address and a placeholder for each service. */
#ifndef GETBASED_RUN_GRANTS_H
#define GETBASED_RUN_GRANTS_H

#include "getbased/services/file.h"

#define PLACEHOLDER_PREFIX "getbased-placeholder-"
#define PLACEHOLDER_RANDOM_BYTES 16

struct grant {
	const struct service *service; /* as it was at the start */
	char placeholder[sizeof(PLACEHOLDER_PREFIX) + (size_t)2 * PLACEHOLDER_RANDOM_BYTES];
};

/* Read-only once the server listens. */
struct grants {
	struct services services;
	struct grant *items;
	size_t count;
	char host[sizeof("127.0.0.1:65535")]; /* set by the server */
};

/* Fills a zeroed struct for a comma list of services. An empty list means all that have "env". */
int grants_make(struct grants *grants, struct span names, struct error *err);

/* Returns NULL if that service is not served. */
const struct grant *grants_find(const struct grants *grants, struct span name);

/* Adds the child's variables as NAME=value, each ended by a NUL. */
void grants_add_variables(struct buf *out, const struct grants *grants);

#endif
