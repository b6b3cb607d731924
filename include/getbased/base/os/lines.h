/* Lines from a descriptor, of bounded length, without stdio and its unwiped buffers. */
#ifndef GETBASED_BASE_OS_LINES_H
#define GETBASED_BASE_OS_LINES_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/base/buf.h"
#include "getbased/base/span.h"

enum line_status {
	LINE_READ,
	LINE_TOO_LONG, /* the line holds only its start and its end */
	LINE_END,
	LINE_TIMED_OUT,
	LINE_FAILED,
};

/* Set fd and limit, and zero the rest. */
struct line_reader {
	int fd;
	size_t limit;
	struct buf held;
	size_t taken;    /* how much of held has been handed out */
	size_t searched; /* how much after that is known to hold no LF */
	bool shortened;  /* the line in hand has lost its middle */
	bool ended;
};

/* The line, without LF or CRLF, is valid until the next call. A negative time-out is none. */
enum line_status line_read(struct line_reader *reader, int timeout_ms, struct span *line);

void line_reader_free(struct line_reader *reader);

#endif
