/* MCP on stdin and stdout, and the parts of its results that the commands print too. */
#ifndef GETBASED_MCP_SERVER_H
#define GETBASED_MCP_SERVER_H

#include "getbased/base/buf.h"
#include "getbased/mcp/source.h"

/* The revisions of MCP, oldest first, so that they can be compared. */
enum revision {
	REVISION_2024_11_05,
	REVISION_2025_03_26, /* annotations; the only one with batches */
	REVISION_2025_06_18, /* titles and structured results */
	REVISION_2025_11_25, /* the last with a handshake */
	REVISION_2026_07_28, /* each request stands alone */
};

#define REVISION_NEWEST_LEGACY REVISION_2025_11_25
#define REVISION_MODERN REVISION_2026_07_28

const char *revision_name(enum revision revision);

/* Leaves *revision alone for NULL or an unknown name. */
bool revision_find(const char *name, enum revision *revision);

/* Writes an array of all the names, newest first. */
void revision_put_all(struct buf *out, const char *key);

struct server;

struct server *server_new(const struct source *const *sources);

/* Answers one line, at once or through a worker. */
void server_take_line(struct server *server, struct span line);

/* Takes lines until stdin ends. */
int server_run(struct server *server, struct error *err);

/* Finishes the requests that were taken. */
void server_free(struct server *server);

/* These write the members of the results of tools/list and tools/call. */
void tools_put_list(struct buf *out, const struct source *const *sources, struct settings *settings,
    enum revision revision);
void tools_put_result(struct buf *out, const struct call *call, enum revision revision);

/* Adds " The nearest is NAME." if a listed tool's name is like the unknown one. */
void tools_add_suggestion(struct buf *out, const struct source *const *sources,
    struct settings *settings, const char *unknown);

#endif
