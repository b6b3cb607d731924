/* Open files, pipes and terminals, by their descriptors. Bytes pass unchanged on every system. */
#ifndef GETBASED_BASE_OS_STREAM_H
#define GETBASED_BASE_OS_STREAM_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/span.h"

enum {
	FD_IN,
	FD_OUT,
	FD_ERR
};

/* One read or a whole write that outlasts signals and non-blocking descriptors; -1 with errno. */
ptrdiff_t fd_read(int fd, void *bytes, size_t len);
int fd_write_all(int fd, struct span data);

/* Adds all that fd gives until its end. The name is for messages. */
int fd_read_all(int fd, const char *name, size_t limit, struct buf *out, struct error *err);

/* Whether the descriptor is a terminal, and on Windows not merely NUL. */
bool fd_is_terminal(int fd);

/* Whether the other end of a pipe that we write to has been closed. It does not wait. */
bool fd_reader_is_gone(int fd);

/* Accepts -1. */
void fd_close(int fd);

/* Lines of bounded length from a descriptor, without stdio and its unwiped buffers. */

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
