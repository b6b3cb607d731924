/*
 * The path and query that a caller asks for. Servers differ in how they decode and tidy a path, so
 * one that any of them could read as another is refused, and none is repaired.
 */
#ifndef GETBASED_SOURCES_SERVICES_TARGET_H
#define GETBASED_SOURCES_SERVICES_TARGET_H

#include <stdbool.h>

#include "getbased/base/buf.h"
#include "getbased/base/span.h"

#define TARGET_MAX_BYTES 8192 /* of the path, and of the query */

/* What is wrong, as the end of a sentence that begins "The path "; or NULL. */
const char *target_path_fault(struct span path);

/* Whether the path is the prefix, or lies beneath it. */
bool target_is_beneath(struct span path, struct span prefix);

/* The same for "The query ". The reserved name, which may be empty, is the secret's. */
const char *target_query_fault(struct span query, struct span reserved);

/* Adds a query that has no fault, with spaces, # and all that is not ASCII escaped. */
void target_add_query(struct buf *url, struct span query);

#endif
