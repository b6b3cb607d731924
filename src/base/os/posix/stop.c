/* The request to stop, which comes as a signal. */
#include "getbased/base/os/server.h"

#include <pthread.h>

#include "getbased/base/mem.h"

static sigset_t held_signals;
static volatile sig_atomic_t *stop_flag;

/* Threads inherit the mask, so the signals arrive nowhere but in sigwait. */
int
stop_request_hold(struct error *err)
{
	if (sigemptyset(&held_signals) != 0 || sigaddset(&held_signals, SIGTERM) != 0 ||
	    sigaddset(&held_signals, SIGINT) != 0 ||
	    pthread_sigmask(SIG_BLOCK, &held_signals, NULL) != 0)
		return fail(err, ERR_INTERNAL, "Signals could not be set up. Try again.");
	return 0;
}

void
stop_request_wait(void)
{
	int number;

	(void)sigwait(&held_signals, &number);
}

static void
set_flag(int number)
{
	(void)number;
	*stop_flag = 1;
}

void
stop_request_flag(volatile sig_atomic_t *flag)
{
	static const int signals[] = {SIGHUP, SIGINT, SIGTERM};
	struct sigaction action = {.sa_handler = set_flag, .sa_flags = SA_RESTART};

	stop_flag = flag;
	for (size_t i = 0; i < COUNT_OF(signals); i++)
		(void)sigaction(signals[i], &action, NULL);
}
