/* What the commands that read the settings share. */
#ifndef GETBASED_CLI_SHELL_H
#define GETBASED_CLI_SHELL_H

#include "getbased/base/buf.h"
#include "getbased/base/settings.h"

/* Says on stderr if other users can read the env file. */
void warn_if_exposed(const struct settings *settings);

/* Prints the text on stdout and frees it. Gives the exit code. */
int print_result(struct buf *text);

#endif
