/* How a command gives its result. */
#ifndef GETBASED_CLI_SHELL_H
#define GETBASED_CLI_SHELL_H

#include "getbased/base/buf.h"

/* Prints the text on stdout, and returns the exit code. */
int print_result(const struct buf *text);

#endif
