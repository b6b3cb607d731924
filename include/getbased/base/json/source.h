/*
 * Finds where values stand in JSON text, for those that must be passed on byte for byte.
 * It validates nothing, and is safe on any bytes.
 */
#ifndef GETBASED_BASE_JSON_SOURCE_H
#define GETBASED_BASE_JSON_SOURCE_H

#include <stdbool.h>

#include "getbased/base/span.h"

/* The text of an object's member whose key is written without escapes; empty if there is none. */
struct span json_source_member(struct span object, const char *key);

/* Takes the next element off rest, which starts as the whole array. False after the last. */
bool json_source_next_element(struct span *rest, struct span *element);

#endif
