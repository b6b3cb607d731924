/* The command: it has our terminal and gets our signals. */
#ifndef GETBASED_RUN_CHILD_H
#define GETBASED_RUN_CHILD_H

#include "getbased/base/error.h"
#include "getbased/base/span.h"

/* Holds back the signals that are passed on. Called before any thread starts. */
int run_hold_signals(struct error *err);

/*
 * Runs it to its end, with the NUL-ended NAME=value variables laid over our environment. Gives the
 * exit code that a shell would give.
 */
int run_child(char **argv, struct span variables);

#endif
