/* Preloaded, this lets SIGUSR1 copy a thread's registers to its stack, where a test can see them.
 */
#include <signal.h>
#include <stdlib.h>

static void
return_at_once(int number)
{
	(void)number;
}

__attribute__((constructor)) static void
handle_signal(void)
{
	struct sigaction action = {.sa_handler = return_at_once, .sa_flags = SA_RESTART};

	if (sigaction(SIGUSR1, &action, NULL) != 0)
		abort();
}
