/* Turns the terminal's echo off, and on again even after a fatal signal. */
#include "getbased/base/os/prompt.h"

#include <signal.h>
#include <termios.h>
#include <unistd.h>

#include "getbased/base/mem.h"
#include "native.h"

static const int fatal_signals[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM};

/* The signal handler needs these. */
static struct termios normal_terminal;
static struct sigaction normal_actions[COUNT_OF(fatal_signals)];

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

int
native_hide_input(void)
{
	struct sigaction action = {.sa_handler = on_fatal_signal};
	struct termios silent;

	if (tcgetattr(STDIN_FILENO, &normal_terminal) != 0)
		return -1;
	sigemptyset(&action.sa_mask);
	for (size_t i = 0; i < COUNT_OF(fatal_signals); i++)
		sigaction(fatal_signals[i], &action, &normal_actions[i]);
	silent = normal_terminal;
	/* A terminal that gathers lines itself takes only 1,024 bytes on macOS, and then hangs. */
	silent.c_lflag &= ~(tcflag_t)(ECHO | ECHONL | ICANON);
	silent.c_cc[VMIN] = 1;
	silent.c_cc[VTIME] = 0;
	if (tcsetattr(STDIN_FILENO, TCSANOW, &silent) == 0)
		return 0;
	prompt_end();
	return -1;
}
