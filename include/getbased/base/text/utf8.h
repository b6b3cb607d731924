/* Strict UTF-8: no overlong forms, no surrogates, nothing above U+10FFFF. */
#ifndef GETBASED_BASE_TEXT_UTF8_H
#define GETBASED_BASE_TEXT_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "getbased/base/buf.h"
#include "getbased/base/span.h"

#define UTF8_REPLACEMENT 0xfffd
#define UTF8_MAX_BYTES 4
#define UTF8_BOM "\xef\xbb\xbf"
#define ESCAPED_UNIT_BYTES (sizeof("\\u0000") - 1)

/* The two halves of a pair in UTF-16 and in JSON's escapes. */
static inline bool
is_high_surrogate(int64_t unit)
{
	return unit >= 0xd800 && unit <= 0xdbff;
}

static inline bool
is_low_surrogate(int64_t unit)
{
	return unit >= 0xdc00 && unit <= 0xdfff;
}

static inline uint32_t
join_surrogates(int64_t high, int64_t low)
{
	return (uint32_t)(0x10000 + ((high & 0x3ff) << 10) + (low & 0x3ff));
}

/* The UTF-16 unit of the \uXXXX at the start of s, or -1. */
long escaped_unit(struct span s);

/* The length of the character at the start of s, or 0 if there is no valid one. */
size_t utf8_decode(struct span s, uint32_t *code);

/* Takes one character off a span that is not empty. A bad byte gives UTF8_REPLACEMENT. */
uint32_t utf8_next(struct span *rest);

/* Writes a character, and returns its length. */
size_t utf8_encode(char bytes[static UTF8_MAX_BYTES], uint32_t code);

void utf8_add(struct buf *out, uint32_t code);
bool utf8_valid(struct span s);

/* The longest start of s with at most that many bytes or characters; no character is split. */
struct span utf8_head_bytes(struct span s, size_t max);
struct span utf8_head_chars(struct span s, size_t max);

/* Returns s without the white space, visible or not, that pasting leaves at either end. */
struct span utf8_trim(struct span s);

/* If s stands in a pair of straight quotes, returns what is inside, trimmed; or else s. */
struct span utf8_unquote(struct span s);

/* Whether the character could steer a terminal or reorder text. Tab and LF do not count. */
bool utf8_is_control(uint32_t code);

/* Adds s without such control characters. */
void utf8_add_printable(struct buf *out, struct span s);

/* As utf8_add_printable, but on one line and of at most that many characters. */
void utf8_add_label(struct buf *out, struct span s, size_t max_chars);

/* Adds a name that a server gave, or for NULL the fallback, as a label of one line. */
void utf8_add_name(struct buf *out, const char *name, const char *fallback);

#endif
