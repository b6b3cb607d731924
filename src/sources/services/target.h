/*
 * Checks the path and query that a caller asks for. Servers differ in how often they decode a path
 * and how they tidy it, so a path that any of them could read as another is refused, not repaired.
 */
#ifndef GETBASED_SOURCES_SERVICES_TARGET_H
#define GETBASED_SOURCES_SERVICES_TARGET_H

#include <stdbool.h>

#include "getbased/base/buf.h"
#include "getbased/base/span.h"

#define TARGET_MAX_BYTES 8192 /* of the path, and of the query */

/* Returns what is wrong, as the end of a sentence that begins "The path "; or NULL. */
const char *target_path_fault(struct span path);

/* Whether the path is the prefix, or the prefix and more segments. */
bool target_is_beneath(struct span path, struct span prefix);

/* As target_path_fault, for "The query ". The reserved name, which may be empty, is refused. */
const char *target_query_fault(struct span query, struct span reserved);

/* Adds a valid query, and escapes each byte that a URL may not hold. Escapes stay as they are. */
void target_add_query(struct buf *url, struct span query);

#endif
