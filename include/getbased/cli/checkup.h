/* The checks that belong to no source. `doctor` runs them all, and `connect` some. */
#ifndef GETBASED_CLI_CHECKUP_H
#define GETBASED_CLI_CHECKUP_H

#include "getbased/base/settings/settings.h"
#include "getbased/connect/client.h"
#include "getbased/mcp/findings.h"

/* The env file, and where each setting comes from. Fails if no call could run on them. */
int checkup_settings(struct findings *findings, struct settings *settings);

/* The part of that which a client's entry can change: the page size and the rules on tools. */
int checkup_policy(struct findings *findings, const struct settings *settings);

/* A list of tools to deny, which may be NULL. */
void checkup_tool_names(struct findings *findings, const char *denied);

/* The sandbox and the activity log. */
void checkup_system(struct findings *findings, const struct settings *settings);

/* Our entry in each client that has one. */
void checkup_clients(struct findings *findings);

/* Signs of an older entry or secret in a config, outside our entry. */
void checkup_strays(
    struct findings *findings, const struct client *client, const struct client_file *file);

#endif
