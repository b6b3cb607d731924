/*
 * Writes compact JSON straight into a buffer, so plaintext is never copied into a tree.
 * Commas are added as needed. The key is NULL in an array and at the top.
 */
#ifndef GETBASED_BASE_JSON_WRITE_H
#define GETBASED_BASE_JSON_WRITE_H

#include <stdbool.h>
#include <stdint.h>

#include "getbased/base/buf.h"
#include "getbased/base/span.h"

void json_begin_object(struct buf *out, const char *key);
void json_end_object(struct buf *out);
void json_begin_array(struct buf *out, const char *key);
void json_end_array(struct buf *out);

/* The output is always valid UTF-8: a bad byte becomes U+FFFD. */
void json_put_span(struct buf *out, const char *key, struct span text);
void json_put_string(struct buf *out, const char *key, const char *text);

void json_put_time(struct buf *out, const char *key, int64_t unix_ms); /* in ISO 8601 */
void json_put_bool(struct buf *out, const char *key, bool value);
void json_put_integer(struct buf *out, const char *key, long long value);

/* With the fewest digits that read back as the same number; null if it is not finite. */
void json_put_number(struct buf *out, const char *key, double value);

/* For text that is JSON already. */
void json_put_raw(struct buf *out, const char *key, struct span json);

#endif
