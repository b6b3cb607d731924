/* The table of sources. */
#ifndef GETBASED_CLI_SOURCES_H
#define GETBASED_CLI_SOURCES_H

#include "getbased/mcp/source.h"

/* Ended by NULL. The first is the main one. */
extern const struct source *const all_sources[];

/* Connects them, and takes their secrets out of the environment. Call it before any thread. */
void sources_start(void);

#endif
