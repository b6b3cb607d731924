/* The table of sources. */
#ifndef GETBASED_CLI_SOURCES_H
#define GETBASED_CLI_SOURCES_H

#include "getbased/mcp/source.h"

/* Ended by NULL. The first is the main one. */
extern const struct source *const all_sources[];

/* Wires them up, and takes their secrets out of the environment. Before any thread starts. */
int sources_start(struct error *err);

#endif
