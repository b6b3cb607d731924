#include "getbased/base/buf.h"

#include <stdio.h>
#include <string.h>

#include "getbased/base/mem.h"

#define FIRST_CAPACITY 256

static bool
grow(struct buf *b, size_t needed)
{
	size_t capacity = b->capacity > 0 ? b->capacity * 2 : FIRST_CAPACITY;
	char *data;

	/* The slack saves a second move when a short ending follows one large append. */
	if (capacity < needed)
		capacity = needed + needed / 16;
	if ((data = mem_alloc(capacity)) == NULL)
		return false;
	if (b->len > 0)
		memcpy(data, b->data, b->len);
	data[b->len] = '\0';
	mem_free(b->data);
	b->data = data;
	b->capacity = capacity;
	return true;
}

char *
buf_reserve(struct buf *b, size_t len)
{
	if (b->failed || len > BUF_MAX - b->len ||
	    (b->len + len >= b->capacity && !grow(b, b->len + len + 1))) {
		b->failed = true;
		return NULL;
	}
	return b->data + b->len;
}

void
buf_commit(struct buf *b, size_t len)
{
	if (b->failed || len >= b->capacity - b->len) {
		b->failed = true;
		return;
	}
	b->len += len;
	b->data[b->len] = '\0';
}

void
buf_add(struct buf *b, const void *bytes, size_t len)
{
	char *room;

	if (len == 0 || (room = buf_reserve(b, len)) == NULL)
		return;
	memcpy(room, bytes, len);
	buf_commit(b, len);
}

void
buf_add_char(struct buf *b, char c)
{
	/* Folding and escaping call this for every character. */
	if (!b->failed && b->len + 1 < b->capacity) {
		b->data[b->len++] = c;
		b->data[b->len] = '\0';
	} else {
		buf_add(b, &c, 1);
	}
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
	b->failed |= other->failed;
	buf_add(b, other->data, other->len);
}

void
buf_vprintf(struct buf *b, const char *format, va_list args)
{
	size_t wanted = 0;
	char *room;

	/* Most text fits the room that is there; the rest needs a second turn. */
	while ((room = buf_reserve(b, wanted)) != NULL) {
		size_t size = b->capacity - b->len;
		va_list copy;
		int len;

		va_copy(copy, args);
		len = vsnprintf(room, size, format, copy);
		va_end(copy);
		if (len >= 0 && (size_t)len < size) {
			buf_commit(b, (size_t)len);
			return;
		}
		*room = '\0';
		b->failed = len < 0;
		wanted = (size_t)len;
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

int
buf_check(const struct buf *b, struct error *err)
{
	return b->failed ? fail_memory(err) : 0;
}

void
buf_free(struct buf *b)
{
	mem_free(b->data);
	*b = (struct buf){0};
}
