/* A growing buffer of bytes. */
#include "getbased/base/buf.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "getbased/base/mem.h"

#define FIRST_CAPACITY 256

static void
grow(struct buf *b, size_t needed)
{
	size_t capacity = b->capacity > 0 ? b->capacity * 2 : FIRST_CAPACITY;

	/* The slack saves a second move when a short ending follows one large append. */
	if (capacity < needed)
		capacity = needed + needed / 16;
	b->data = mem_realloc(b->data, capacity);
	b->data[b->len] = '\0';
	b->capacity = capacity;
}

char *
buf_reserve(struct buf *b, size_t len)
{
	if (len > BUF_MAX - b->len)
		mem_exhausted();
	if (b->len + len >= b->capacity)
		grow(b, b->len + len + 1);
	return b->data + b->len;
}

void
buf_commit(struct buf *b, size_t len)
{
	if (len >= b->capacity - b->len)
		abort(); /* the caller has written past what it reserved */
	b->len += len;
	b->data[b->len] = '\0';
}

void
buf_add(struct buf *b, const void *bytes, size_t len)
{
	if (len == 0)
		return;
	memcpy(buf_reserve(b, len), bytes, len);
	buf_commit(b, len);
}

void
buf_add_char(struct buf *b, char c)
{
	*buf_reserve(b, 1) = c;
	buf_commit(b, 1);
}

void
buf_add_text(struct buf *b, const char *text)
{
	buf_add(b, text, strlen(text));
}

void
buf_add_span(struct buf *b, struct span s)
{
	buf_add(b, s.data, s.len);
}

void
buf_add_buf(struct buf *b, const struct buf *other)
{
	buf_add(b, other->data, other->len);
}

void
buf_vprintf(struct buf *b, const char *format, va_list args)
{
	/* Most text fits the room that is there; the rest needs a second turn. */
	for (size_t wanted = 0;;) {
		char *room = buf_reserve(b, wanted);
		size_t size = b->capacity - b->len;
		va_list copy;
		int len;

		va_copy(copy, args);
		len = vsnprintf(room, size, format, copy);
		va_end(copy);
		if (len < 0)
			mem_exhausted();
		if ((wanted = (size_t)len) < size) {
			buf_commit(b, wanted);
			return;
		}
	}
}

void
buf_printf(struct buf *b, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	buf_vprintf(b, format, args);
	va_end(args);
}

void
buf_truncate(struct buf *b, size_t len)
{
	if (len >= b->len)
		return;
	mem_wipe(b->data + len, b->len - len);
	b->len = len;
}

struct span
buf_span(const struct buf *b)
{
	return (struct span){buf_text(b), b->len};
}

const char *
buf_text(const struct buf *b)
{
	return b->data != NULL ? b->data : "";
}

void
buf_free(struct buf *b)
{
	mem_free(b->data);
	*b = (struct buf){0};
}
