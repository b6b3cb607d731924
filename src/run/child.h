/* The command that getbased-run starts. It shares our terminal and gets our signals. */
#ifndef GETBASED_RUN_CHILD_H
#define GETBASED_RUN_CHILD_H

#include "getbased/base/error.h"
#include "getbased/base/span.h"

/* Holds back the signals that are passed on. Called before any thread starts. */
int run_hold_signals(struct error *err);

/*
 * Runs the command to its end, with the variables (NAME=value, each ended by a NUL) laid over our
 * environment. Returns the exit code that a shell would.
 */
int run_child(char **argv, struct span variables);

#endif
