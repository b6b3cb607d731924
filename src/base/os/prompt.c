#include "getbased/base/os/prompt.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "getbased/base/mem.h"
#include "getbased/base/os/file.h"

#define ANSWER_MAX_BYTES ((size_t)32 << 10)

static const int fatal_signals[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM};

/* The signal handler needs these. */
static struct termios normal_terminal;
static struct sigaction normal_actions[COUNT_OF(fatal_signals)];

bool
prompt_possible(void)
{
	return isatty(STDIN_FILENO) != 0;
}

void
prompt_end(void)
{
	/* TCSAFLUSH drops the rest of a paste, which the shell would otherwise show and run. */
	tcsetattr(STDIN_FILENO, TCSAFLUSH, &normal_terminal);
	for (size_t i = 0; i < COUNT_OF(fatal_signals); i++)
		sigaction(fatal_signals[i], &normal_actions[i], NULL);
}

static void
on_fatal_signal(int number)
{
	prompt_end();
	(void)raise(number);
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
	struct sigaction action = {.sa_handler = on_fatal_signal};
	struct termios silent;

	if (tcgetattr(STDIN_FILENO, &normal_terminal) != 0)
		return fail_terminal(err);
	sigemptyset(&action.sa_mask);
	for (size_t i = 0; i < COUNT_OF(fatal_signals); i++)
		sigaction(fatal_signals[i], &action, &normal_actions[i]);
	silent = normal_terminal;
	silent.c_lflag &= ~(tcflag_t)(ECHO | ECHONL);
	if (tcsetattr(STDIN_FILENO, TCSANOW, &silent) == 0)
		return 0;
	prompt_end();
	return fail_terminal(err);
}

static void
say(const char *text)
{
	(void)fd_write_all(STDERR_FILENO, span_of(text));
}

static int
read_line(struct buf *answer, struct error *err)
{
	for (char c = '\0'; c != '\n' && answer->len <= ANSWER_MAX_BYTES && !answer->failed;) {
		ssize_t got = fd_read(STDIN_FILENO, &c, 1);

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
