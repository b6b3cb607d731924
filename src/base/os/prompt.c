/* Reads a hidden answer from the terminal, over one line or several. */
#include "getbased/base/os/prompt.h"

#include <errno.h>
#include <string.h>

#include "native.h"

#define ANSWER_MAX_BYTES ((size_t)32 << 10)

#define KEY_END_OF_INPUT '\x04' /* Ctrl-D */
#define KEY_ERASE_LINE '\x15'   /* Ctrl-U */
#define KEY_DELETE '\x7f'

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

/* Removes the line's last character, with all its bytes. */
static void
erase_character(struct buf *answer, size_t line_start)
{
	size_t len = answer->len;

	while (len > line_start && ((unsigned char)answer->data[--len] & 0xc0) == 0x80)
		continue;
	buf_truncate(answer, len);
}

/* A POSIX terminal passes on every key here, so the usual editing keys are handled here too. */
static int
read_line(struct buf *answer, struct error *err)
{
	size_t line_start = answer->len;

	for (char c = '\0'; c != '\n' && answer->len <= ANSWER_MAX_BYTES;) {
		ptrdiff_t got = fd_read(FD_IN, &c, 1);

		if (got <= 0 || c == KEY_END_OF_INPUT)
			return got < 0 ? fail_terminal(err) : 0;
		if (c == KEY_DELETE || c == '\b')
			erase_character(answer, line_start);
		else if (c == KEY_ERASE_LINE)
			buf_truncate(answer, line_start);
		else
			buf_add_char(answer, c);
	}
	return 0;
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
