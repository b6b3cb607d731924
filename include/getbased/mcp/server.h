/* MCP on stdin and stdout. */
#ifndef GETBASED_MCP_SERVER_H
#define GETBASED_MCP_SERVER_H

#include "getbased/base/error.h"
#include "getbased/base/span.h"
#include "getbased/mcp/source.h"

struct server;

struct server *server_new(const struct source *const *sources, struct error *err);

/* Answers one line, at once or through a worker. */
void server_take_line(struct server *server, struct span line);

/* Takes lines until stdin ends. */
int server_run(struct server *server, struct error *err);

/* Finishes the requests that were taken. Accepts NULL. */
void server_free(struct server *server);

#endif
