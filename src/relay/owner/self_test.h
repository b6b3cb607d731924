/* The end-to-end test behind `verify`: shows that a gateway holds only ciphertext, which only the
 * key opens. */
#ifndef GETBASED_RELAY_OWNER_SELF_TEST_H
#define GETBASED_RELAY_OWNER_SELF_TEST_H

#include <signal.h>
#include <stdbool.h>

#include "getbased/base/buf.h"
#include "getbased/base/settings/settings.h"

#define SELF_TEST_PROFILE "relay-verify"

/*
 * Runs the test for the settings' owner and gateway, under a new token and context key, through the
 * getbased-mcp at mcp_path. Adds the JSON summary, logs the causes of failures, and returns whether
 * it passed. Setting *interrupted skips the remaining checks, but never the revocation.
 */
bool self_test_run(struct settings *settings, const char *mcp_path,
    const volatile sig_atomic_t *interrupted, struct buf *summary);

#endif
