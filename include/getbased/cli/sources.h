/* The table of sources. */
#ifndef GETBASED_CLI_SOURCES_H
#define GETBASED_CLI_SOURCES_H

#include <stdbool.h>

#include "getbased/mcp/source.h"

/* Ended by NULL. The first is the main one. */
extern const struct source *const all_sources[];

/* Whether a source calls the variable a secret. */
bool is_secret_setting(const char *name);

#endif
