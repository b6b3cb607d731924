/* The checks of `doctor` that belong to no source. */
#ifndef GETBASED_CLI_CHECKUP_H
#define GETBASED_CLI_CHECKUP_H

#include "getbased/base/settings.h"
#include "getbased/mcp/findings.h"

/* The env file, and where each setting comes from. Fails if no call could run on them. */
int checkup_settings(struct findings *findings, struct settings *settings);

/* The part of that which a client's entry can change: the page size and the rules on tools. */
int checkup_policy(struct findings *findings, const struct settings *settings);

/* The sandbox and the activity log. */
void checkup_system(struct findings *findings, const struct settings *settings);

/* Our entry in each client that has one. */
void checkup_clients(struct findings *findings);

#endif
