/* The pass over JSON text that comes before cJSON's. */
#ifndef GETBASED_BASE_JSON_SCAN_H
#define GETBASED_BASE_JSON_SCAN_H

#include "getbased/base/buf.h"
#include "getbased/base/json/limits.h"

/*
 * cJSON copies a string byte by byte, which for a ciphertext is half of a call's work. So a long
 * run with no escapes is left out of the outline, and this byte, which UTF-8 lacks, holds its
 * place.
 */
#define JSON_RUN_MARK "\xff"

/* The caller frees both, after a fault too. */
struct json_outline {
	struct buf text;   /* what cJSON is to parse */
	struct span *runs; /* in order, borrowed from the original text */
	size_t run_count;
};

/* Checks the tokens for what cJSON would accept or silently change. */
enum json_fault json_scan(struct json_outline *outline, struct span text, enum json_mode mode);

#endif
