/* Another program, spoken to in lines through its stdin and stdout. Its stderr is dropped. */
#ifndef GETBASED_BASE_OS_CHILD_H
#define GETBASED_BASE_OS_CHILD_H

#include <stdint.h>

#include "getbased/base/error.h"
#include "getbased/base/os/stream.h"
#include "getbased/base/span.h"

/* A zeroed struct is a child that is not running. */
struct child {
	intptr_t process;
	int input;
	struct line_reader output;
};

/*
 * Runs argv[0], looked up in PATH, with no shell. Its environment is ours with the NAME=value
 * settings of the NULL-ended list, which may be NULL, laid over it.
 */
int child_start(
    struct child *child, const char *const *argv, const char *const *settings, struct error *err);

/* Sends a line and waits for the next one back, which is valid until the next call. */
int child_ask(struct child *child, struct span question, int timeout_ms, struct span *answer,
    struct error *err);

/* Sends a line that has no answer. */
int child_tell(struct child *child, struct span line, struct error *err);

/* Closes its stdin, kills it if it does not end soon, and reaps it. */
void child_stop(struct child *child);

/* Runs a program with no input to its end. Returns its exit code, or -1 if it did not start or end.
 */
int child_run(const char *const *argv, int timeout_ms);

#endif
