/* The revisions of MCP, oldest first, so that they compare. */
#ifndef GETBASED_MCP_REVISION_H
#define GETBASED_MCP_REVISION_H

#include <stdbool.h>

#include "getbased/base/buf.h"

enum revision {
	REVISION_2024_11_05,
	REVISION_2025_03_26, /* annotations; the only one with batches */
	REVISION_2025_06_18, /* titles and structured results */
	REVISION_2025_11_25, /* the last with a handshake */
	REVISION_2026_07_28, /* each request stands alone */
};

#define REVISION_NEWEST_LEGACY REVISION_2025_11_25
#define REVISION_MODERN REVISION_2026_07_28

const char *revision_name(enum revision revision);

/* Leaves *revision alone for NULL or an unknown name. */
bool revision_find(const char *name, enum revision *revision);

/* Writes an array of all the names, newest first. */
void revision_put_all(struct buf *out, const char *key);

#endif
