/* What every program here does first. */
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

#endif
