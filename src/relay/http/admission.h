/*
 * Whom the personal relay admits. It checks no signature: a token counts once it has been pasted
 * into `getbased-mcp connect`, and each token is an owner of its own in the store.
 */
#ifndef GETBASED_RELAY_HTTP_ADMISSION_H
#define GETBASED_RELAY_HTTP_ADMISSION_H

#include "api.h"
#include "getbased/protocol/signature.h"

/* Whether a Host header names this computer. Any other name could be a web page's own. */
bool admission_allows_host(struct span host);

/* The owner's id for a token: the start of its hash. */
void admission_owner(char owner[static OWNER_ID_SIZE], const char *token_hash);

/* Finds out whether a token has been pasted. If it has, stores any pushes that were held for it. */
int admission_check(
    const struct api *api, const char *token_hash, int64_t now_ms, bool *pasted, struct error *err);

/* Stores the held pushes of newly pasted tokens, and deletes the data of forgotten ones. */
int admission_sweep(const struct api *api, int64_t now_ms, struct error *err);

#endif
