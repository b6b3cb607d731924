/* Turns the console's echo off, and on again even after Ctrl-C. */
#include "getbased/base/os/prompt.h"

#include "win32.h"

/* The handler needs this. */
static DWORD normal_mode;

static void
restore_console(void)
{
	/* Drops the rest of a paste, which the shell would otherwise show and run. */
	FlushConsoleInputBuffer(handle_of(FD_IN));
	SetConsoleMode(handle_of(FD_IN), normal_mode);
}

static BOOL WINAPI
on_interrupt(DWORD event)
{
	(void)event;
	restore_console();
	return FALSE; /* so that the process ends as usual */
}

void
prompt_end(void)
{
	restore_console();
	SetConsoleCtrlHandler(on_interrupt, FALSE);
}

int
native_hide_input(void)
{
	HANDLE console = handle_of(FD_IN);

	return result_of(GetConsoleMode(console, &normal_mode) &&
	    SetConsoleCtrlHandler(on_interrupt, TRUE) &&
	    SetConsoleMode(console,
	        (normal_mode | ENABLE_LINE_INPUT | ENABLE_PROCESSED_INPUT) &
	            ~(DWORD)ENABLE_ECHO_INPUT));
}
