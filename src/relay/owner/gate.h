/* The end-to-end gate: shows that a gateway holds only ciphertext, which only the key opens. */
#ifndef GETBASED_RELAY_OWNER_GATE_H
#define GETBASED_RELAY_OWNER_GATE_H

#include <signal.h>
#include <stdbool.h>

#include "getbased/base/buf.h"
#include "getbased/base/settings/settings.h"

#define GATE_PROFILE "relay-verify"

/*
 * Runs it for the settings' owner and gateway, under a new token and context key, through the
 * getbased-mcp at mcp_path. Adds the JSON summary, logs the causes of failures, and says whether
 * all was right. Setting *interrupted skips the remaining checks, but never the revocation.
 */
bool gate_run(struct settings *settings, const char *mcp_path,
    const volatile sig_atomic_t *interrupted, struct buf *summary);

#endif
