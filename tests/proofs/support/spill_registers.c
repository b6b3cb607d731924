/* Preloaded, this lets SIGUSR1 copy a thread's registers to its stack, for a test to see. */
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

#define MARK 0x5b111ed0

/* The mark lands next to the registers, and shows whose they are. */
static void
leave_mark(int number)
{
	volatile uint32_t mark[2] = {MARK, (uint32_t)syscall(SYS_gettid)};

	(void)number;
	(void)mark;
}

__attribute__((constructor)) static void
handle_signal(void)
{
	struct sigaction action = {.sa_handler = leave_mark, .sa_flags = SA_RESTART};

	if (sigaction(SIGUSR1, &action, NULL) != 0)
		abort();
}
