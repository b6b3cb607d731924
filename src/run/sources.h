/* getbased-run links two sources: the services, and the vault that may keep their secrets. */
#ifndef GETBASED_RUN_SOURCES_H
#define GETBASED_RUN_SOURCES_H

#include <stdbool.h>

#include "getbased/base/error.h"

/* Whether the variable is a secret setting of any source of getbased-mcp. */
bool run_is_secret_setting(const char *name);

/* Lets the services use the vault, and takes the secrets out of the environment. Call it before any
 * thread starts. */
void run_sources_start(void);

#endif
