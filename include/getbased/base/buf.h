/*
 * Growing bytes, wiped when they move or are freed. A zeroed struct is an empty buffer. It belongs
 * to the memory scope of its first append (mem.h), and an append cannot fail.
 */
#ifndef GETBASED_BASE_BUF_H
#define GETBASED_BASE_BUF_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

#include "getbased/base/error.h"
#include "getbased/base/span.h"

/* Every limit on input is far below this. Growing past it counts as running out of memory. */
#define BUF_MAX ((size_t)128 << 20)

struct buf {
	char *data; /* NUL-terminated, or NULL before the first append */
	size_t len;
	size_t capacity;
};

/* What is added must not lie in the same buffer. */
void buf_add(struct buf *b, const void *bytes, size_t len);
void buf_add_char(struct buf *b, char c);
void buf_add_text(struct buf *b, const char *text);
void buf_add_span(struct buf *b, struct span s);
void buf_add_buf(struct buf *b, const struct buf *other);
void buf_printf(struct buf *b, const char *format, ...) PRINTF_LIKE(2, 3);
void buf_vprintf(struct buf *b, const char *format, va_list args) PRINTF_LIKE(2, 0);

/* Returns room for len more bytes. buf_commit then counts those that were written. */
char *buf_reserve(struct buf *b, size_t len);
void buf_commit(struct buf *b, size_t len);

/* Wipes and drops all after the first len bytes. */
void buf_truncate(struct buf *b, size_t len);

struct span buf_span(const struct buf *b);
const char *buf_text(const struct buf *b); /* never NULL */

/* Leaves an empty buffer that can be used again. */
void buf_free(struct buf *b);

#endif
