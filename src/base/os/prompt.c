#include "getbased/base/os/prompt.h"

#include <errno.h>
#include <string.h>

#include "native.h"

#define ANSWER_MAX_BYTES ((size_t)32 << 10)

bool
prompt_possible(void)
{
	return fd_is_terminal(FD_IN);
}

static int
fail_terminal(struct error *err)
{
	return fail(err, ERR_FILE,
	    "The terminal cannot be used (%s). Send the input through a pipe instead.",
	    strerror(errno));
}

int
prompt_begin(struct error *err)
{
	return native_hide_input() == 0 ? 0 : fail_terminal(err);
}

static void
say(const char *text)
{
	(void)fd_write_all(FD_ERR, span_of(text));
}

static int
read_line(struct buf *answer, struct error *err)
{
	for (char c = '\0'; c != '\n' && answer->len <= ANSWER_MAX_BYTES && !answer->failed;) {
		ptrdiff_t got = fd_read(FD_IN, &c, 1);

		if (got <= 0)
			return got < 0 ? fail_terminal(err) : 0;
		buf_add_char(answer, c);
	}
	return buf_check(answer, err);
}

int
prompt_ask(struct buf *answer, const char *question, bool (*is_unfinished)(struct span text),
    struct error *err)
{
	size_t line_start = answer->len;
	int r;

	say(question);
	r = read_line(answer, err);
	for (bool hinted = false; r == 0 && answer->len > line_start + 1 && is_unfinished != NULL &&
	     is_unfinished(buf_span(answer));
	     hinted = true) {
		if (!hinted)
			say("\nWaiting for the rest; an empty line ends it: ");
		line_start = answer->len;
		r = read_line(answer, err);
	}
	say("\n");
	return r;
}
