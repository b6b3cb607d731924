/* The pass over JSON text that comes before cJSON's. */
#ifndef GETBASED_BASE_JSON_SCAN_H
#define GETBASED_BASE_JSON_SCAN_H

#include "getbased/base/buf.h"
#include "getbased/base/json/read.h"

/*
 * cJSON copies a string byte by byte, which for a ciphertext is a third of a call's work. So a long
 * run with no escapes is left out of the outline, and this byte, which UTF-8 lacks, stands for it.
 */
#define JSON_RUN_MARK "\xff"

struct json_outline {
	struct buf text;   /* what cJSON is to parse; empty if that is the original text */
	struct span *runs; /* in order, borrowed from the original text */
	size_t run_count;
};

/*
 * Checks the tokens for what cJSON would accept or silently change, and fills a zeroed outline.
 * If the mode has an escape replaced, the outline has U+FFFD in its place.
 */
enum json_fault json_scan(struct json_outline *outline, struct span text, enum json_mode mode);

/* Returns how many bytes at the start of s are ASCII that stands in a JSON string unescaped. */
size_t json_plain_length(struct span s);

#endif
