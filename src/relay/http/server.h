/* HTTP on libmicrohttpd. Each connection has a thread, so a slow write holds up no other client. */
#ifndef GETBASED_RELAY_HTTP_SERVER_H
#define GETBASED_RELAY_HTTP_SERVER_H

#include "getbased/base/error.h"
#include "relay/config.h"

/*
 * Opens the store and serves until the process is asked to stop. Then it gives the requests under
 * way a few seconds to finish. It calls announce once it listens, with the port that it got.
 */
int server_run(const struct config *config, void (*announce)(const struct config *, long port),
    struct error *err);

#endif
