/* Splits what a descriptor gives into lines of bounded length. */
#include "getbased/base/os/stream.h"

#include <errno.h>
#include <string.h>

#include "getbased/base/os/clock.h"
#include "native.h"

#define READ_BYTES ((size_t)16 << 10)
#define END_BYTES 1024

/* Wipes the lines that were handed out, and lets go of the room that a long one needed. */
static void
drop_taken(struct line_reader *reader)
{
	struct buf *held = &reader->held;
	size_t left = held->len - reader->taken;

	if (left == 0 && held->capacity > 4 * READ_BYTES) {
		buf_free(held);
	} else if (reader->taken > 0) {
		memmove(held->data, held->data + reader->taken, left);
		buf_truncate(held, left);
	}
	reader->taken = 0;
}

static bool
read_more(struct line_reader *reader)
{
	char *room = buf_reserve(&reader->held, READ_BYTES);
	ptrdiff_t got;

	/* A socket whose other end has gone may say so with an error. */
	if (room == NULL ||
	    ((got = fd_read(reader->fd, room, READ_BYTES)) < 0 && errno != ECONNRESET))
		return false;
	reader->ended = got <= 0;
	buf_commit(&reader->held, got > 0 ? (size_t)got : 0);
	return true;
}

/* Both ends of a line that is too long are kept, since either may say what it answers to. */
static void
drop_middle(struct line_reader *reader)
{
	struct buf *held = &reader->held;
	size_t kept = reader->limit / 2 < END_BYTES ? reader->limit / 2 : END_BYTES;

	memmove(held->data + kept, held->data + held->len - kept, kept);
	buf_truncate(held, 2 * kept);
	reader->searched = held->len;
	reader->shortened = true;
}

/* Takes a whole line, or what is left at the end. */
static bool
take_line(struct line_reader *reader, struct span *line)
{
	struct span rest = span_from(buf_span(&reader->held), reader->taken);
	size_t at = span_find(span_from(rest, reader->searched), SPAN("\n"));
	bool whole = at != SPAN_NOT_FOUND;

	if (!whole && (rest.len == 0 || !reader->ended)) {
		reader->searched = rest.len;
		return false;
	}
	*line = whole ? span_head(rest, reader->searched + at) : rest;
	reader->taken += line->len + whole;
	reader->searched = 0;
	span_chop(line, "\r");
	return true;
}

enum line_status
line_read(struct line_reader *reader, int timeout_ms, struct span *line)
{
	int64_t deadline = timeout_ms >= 0 ? clock_monotonic_ms() + timeout_ms : 0;
	enum line_status status;
	int ready = 1;

	while (!take_line(reader, line)) {
		drop_taken(reader);
		if (reader->ended)
			return LINE_END;
		if (reader->held.len > reader->limit + 1)
			drop_middle(reader);
		if (timeout_ms >= 0 && (ready = native_wait(reader->fd, deadline)) == 0)
			return LINE_TIMED_OUT;
		if (ready < 0 || !read_more(reader))
			return LINE_FAILED;
	}
	status = reader->shortened || line->len > reader->limit ? LINE_TOO_LONG : LINE_READ;
	reader->shortened = false;
	return status;
}

void
line_reader_free(struct line_reader *reader)
{
	buf_free(&reader->held);
}
