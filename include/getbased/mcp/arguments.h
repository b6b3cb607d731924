/* Checks what a model sent against a tool's row, and says how to fix what is wrong. */
#ifndef GETBASED_MCP_ARGUMENTS_H
#define GETBASED_MCP_ARGUMENTS_H

#include "getbased/base/json/read.h"
#include "getbased/mcp/call.h"

/* Whether an optional value is only what a model writes for nothing, such as "null" or page 0. */
bool argument_is_filler(const struct param *param, const cJSON *value);

/* Fills call->arguments from an object, or NULL. A note names those that were ignored. */
int arguments_read(struct call *call, const cJSON *given);

/* Fills in one argument from text. */
int arguments_read_text(struct call *call, int index, struct span text);

/* Fails if a required argument is absent. */
int arguments_require(struct call *call);

#endif
