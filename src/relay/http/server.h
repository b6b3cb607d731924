/* HTTP on libmicrohttpd. Each connection has a thread, so a slow write holds up no other client. */
#ifndef GETBASED_RELAY_HTTP_SERVER_H
#define GETBASED_RELAY_HTTP_SERVER_H

#include "api.h"
#include "getbased/base/error.h"

struct server;

/* Serves from other threads until server_stop. The port is the one that it listens on. */
int server_start(struct server **server, const struct api *api, long *port, struct error *err);

/* Drops the clients that are past their time. To be called about once a second. */
void server_drop_slow_clients(struct server *server);

/* Gives the requests under way a few seconds to finish, then closes everything. */
void server_stop(struct server *server);

#endif
