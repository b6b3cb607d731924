/* Checks what a model sent against a tool's row, and says how to fix what is wrong. */
#ifndef GETBASED_MCP_ARGUMENTS_H
#define GETBASED_MCP_ARGUMENTS_H

#include "getbased/base/json/read.h"
#include "getbased/mcp/call.h"

/* Fills call->arguments for call->tool from an object, which may be NULL. */
int arguments_read(struct call *call, const cJSON *given);

/* Fills in one argument from text. */
int arguments_read_text(struct call *call, int index, struct span text);

/* Fails if a required argument is absent. */
int arguments_require(struct call *call);

#endif
