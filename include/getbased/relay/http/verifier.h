/* Checks a write's signature: through the configured verifier, or else against the keyring. */
#ifndef GETBASED_RELAY_HTTP_VERIFIER_H
#define GETBASED_RELAY_HTTP_VERIFIER_H

#include <stdbool.h>

#include "getbased/base/error.h"
#include "getbased/protocol/signature.h"
#include "getbased/relay/config.h"

/* Fails if there is no verdict. An unknown owner is a verdict: not valid. */
int verifier_check(const struct config *config, const struct claim *claim,
    const char signature[static HEX_HASH_SIZE], bool *valid, struct error *err);

#endif
