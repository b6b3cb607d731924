/* How a program makes itself fit to hold a key: at its start, and with a sandbox later. */
#ifndef GETBASED_BASE_OS_PROCESS_H
#define GETBASED_BASE_OS_PROCESS_H

#include <stdbool.h>

#include "getbased/base/error.h"

enum exit_code {
	EXIT_DONE = 0,
	EXIT_FAILED = 1,
	EXIT_USAGE = 2,
};

/*
 * Makes the process fit to hold a key: standard descriptors open, no core dumps, no tracing,
 * no TLS key log, SIGPIPE and SIGXFSZ ignored, and the libraries' memory wiped on release.
 */
int process_start(struct error *err);

/* Calls take for each NAME=value of the environment. If it returns true, that one is wiped and
 * removed. */
void process_take_variables(bool (*take)(const char *entry, void *context), void *context);

/* Whether the system has a sandbox for sandbox_enter. Only Linux does, as Landlock. */
bool sandbox_available(void);

/*
 * Forbids this thread and those that it starts to execute programs, and to write anywhere but
 * beneath the folder, which may be NULL. With no sandbox it does nothing.
 */
int sandbox_enter(const char *writable_folder, struct error *err);

#endif
