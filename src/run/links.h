/*
 * A service's Link and Location headers lead to the service itself, which the command cannot use
 * without the secret. An address beneath the service's url is therefore made the local one.
 */
#ifndef GETBASED_RUN_LINKS_H
#define GETBASED_RUN_LINKS_H

#include "getbased/services/headers.h"
#include "grants.h"

/* Adds a scrubbed header's value, with its addresses made local. The host is "127.0.0.1:PORT". */
void links_add_header_value(
    struct buf *out, struct header header, const struct grant *grant, const char *host);

#endif
