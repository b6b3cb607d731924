/* Checking a set-up. `doctor` runs all of this, and `connect` some. */
#ifndef GETBASED_CONNECT_CHECKUP_H
#define GETBASED_CONNECT_CHECKUP_H

#include <stdbool.h>

#include "connect/clients/client.h"
#include "getbased/mcp/findings.h"
#include "getbased/mcp/source.h"

/* The env file, each setting's origin and the sources in use. Says whether the main job works. */
bool checkup_sources(
    struct findings *findings, const struct source *const *sources, const struct runner *runner);

/* What a client's entry can change too: the page size and the rules on tools. */
int checkup_policy(struct findings *findings, const struct source *const *sources,
    const struct settings *settings);

/* A list of tools to deny, which may be NULL. */
void checkup_tool_names(
    struct findings *findings, const struct source *const *sources, const char *denied);

/* The libraries, the sandbox and the log. */
void checkup_system(struct findings *findings, const struct settings *settings);

/* Our entry in each client that has one. */
void checkup_clients(struct findings *findings, const struct source *const *sources);

/* Opens a runner with the settings that a client's server has; for NULL, with the user's own. */
int checkup_open_as(struct runner *runner, const struct client *client, struct error *err);

#endif
