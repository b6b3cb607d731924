/* The pass over JSON text that comes before cJSON's. */
#ifndef GETBASED_BASE_JSON_SCAN_H
#define GETBASED_BASE_JSON_SCAN_H

#include "getbased/base/buf.h"
#include "getbased/base/json/read.h"

/*
 * Checks the tokens for what cJSON would accept or silently change. If the mode has an escape
 * replaced, the empty buffer gets the whole text with U+FFFD in its place.
 */
enum json_fault json_scan(struct buf *mended, struct span text, enum json_mode mode);

/* Returns how many bytes at the start of s are ASCII that stands in a JSON string unescaped. */
size_t json_plain_length(struct span s);

#endif
