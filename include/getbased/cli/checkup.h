/* The checks of `doctor` on the machine around the program. */
#ifndef GETBASED_CLI_CHECKUP_H
#define GETBASED_CLI_CHECKUP_H

#include "getbased/base/settings/settings.h"
#include "getbased/mcp/findings.h"

void checkup_system(struct findings *findings, const struct settings *settings);

#endif
