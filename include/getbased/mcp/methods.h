/* The members of the results of tools/list and tools/call, which the shell's commands print too. */
#ifndef GETBASED_MCP_METHODS_H
#define GETBASED_MCP_METHODS_H

#include "getbased/mcp/revision.h"
#include "getbased/mcp/source.h"

void tools_put_list(struct buf *out, const struct source *const *sources, struct settings *settings,
    enum revision revision);
void tools_put_result(struct buf *out, const struct call *call, enum revision revision);

/* Adds " The nearest is NAME." if a listed tool's name is like the unknown one. */
void tools_add_suggestion(struct buf *out, const struct source *const *sources,
    struct settings *settings, const char *unknown);

#endif
