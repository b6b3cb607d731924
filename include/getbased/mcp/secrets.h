/*
 * How one source uses a secret that another keeps, without knowing it. A reference is one line
 * that only the keeper understands.
 */
#ifndef GETBASED_MCP_SECRETS_H
#define GETBASED_MCP_SECRETS_H

#include "getbased/mcp/source.h"

/* Called before any thread starts. */
void secrets_share_among(const struct source *const *sources);

/* Fetches the secret from the source of that name. Free it after a failure too. */
int secrets_open(struct call *call, const char *keeper, struct span reference, struct buf *secret);

/* Adds the references that are in use, one a line. The keeper shows those secrets to nobody. */
int secrets_in_use(const char *keeper, struct buf *references, struct error *err);

#endif
