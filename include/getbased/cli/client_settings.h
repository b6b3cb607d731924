/* The settings as a registered client's server would see them. */
#ifndef GETBASED_CLI_CLIENT_SETTINGS_H
#define GETBASED_CLI_CLIENT_SETTINGS_H

#include "getbased/base/error.h"
#include "getbased/connect/client.h"
#include "getbased/mcp/call.h"

/* Opens a runner with the entry's variables over the environment, and refreshes it. */
int runner_open_for_entry(struct runner *runner, const struct entry *entry, struct error *err);

#endif
