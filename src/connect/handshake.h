/* Starting an entry's command as its client will, to see that it speaks MCP. */
#ifndef GETBASED_CONNECT_HANDSHAKE_H
#define GETBASED_CONNECT_HANDSHAKE_H

#include <stddef.h>

#include "getbased/base/error.h"
#include "getbased/connect/formats/assignments.h"

/* Runs "command serve" with the variables, initializes it, and counts the tools that it lists. */
int handshake(const char *command, const struct assignments *env, size_t *tools, struct error *err);

#endif
