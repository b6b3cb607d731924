/* The request to stop, which comes as an event of the console. */
#include "getbased/base/os/server.h"

#include "win32.h"

static HANDLE stop_event;
static volatile sig_atomic_t *stop_flag;

/* When the console closes, Windows ends the process as soon as this returns, so it never does. */
static BOOL WINAPI
on_console_event(DWORD event)
{
	if (stop_flag != NULL)
		*stop_flag = 1;
	if (stop_event != NULL)
		SetEvent(stop_event);
	if (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT)
		Sleep(INFINITE);
	return TRUE;
}

int
stop_request_hold(struct error *err)
{
	if ((stop_event = CreateEventW(NULL, TRUE, FALSE, NULL)) == NULL ||
	    !SetConsoleCtrlHandler(on_console_event, TRUE))
		return fail(err, ERR_INTERNAL, "Ctrl-C could not be set up. Try again.");
	return 0;
}

void
stop_request_wait(void)
{
	WaitForSingleObject(stop_event, INFINITE);
}

void
stop_request_flag(volatile sig_atomic_t *flag)
{
	stop_flag = flag;
	SetConsoleCtrlHandler(on_console_event, TRUE);
}
