/* The table of sources. */
#ifndef GETBASED_CLI_SOURCES_H
#define GETBASED_CLI_SOURCES_H

#include "getbased/mcp/source.h"

/* Ended by NULL. The first is the main one. */
extern const struct source *const all_sources[];

/* Lets the sources share secrets, and takes those out of the environment. Call it before any thread
 * starts. */
void sources_start(void);

#endif
