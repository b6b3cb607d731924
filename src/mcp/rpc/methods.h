/* The methods of MCP. Each adds its result's members to request->reply, or calls request_fail. */
#ifndef GETBASED_MCP_RPC_METHODS_H
#define GETBASED_MCP_RPC_METHODS_H

#include <stdbool.h>

#include "getbased/mcp/call.h"
#include "request.h"

#define SERVER_NAME "getbased"

/* Whether the request may use the network, and so belongs on a worker. */
bool method_is_slow(const struct request *request);

/* Leaves the whole reply in request->reply. */
void method_serve(struct request *request, const struct runner *runner);

int tools_list(struct request *request, const struct runner *runner);
int tools_call(struct request *request, const struct runner *runner);
int resources_list(struct request *request, const struct runner *runner);
int resources_list_templates(struct request *request, const struct runner *runner);
int resources_read(struct request *request, const struct runner *runner);
int prompts_list(struct request *request, const struct runner *runner);
int prompts_get(struct request *request, const struct runner *runner);
int completion_complete(struct request *request, const struct runner *runner);

/* The fields that several results share: name, title and description; and a block of text. */
void put_naming(struct buf *out, const char *name, const char *title, const char *description,
    enum revision revision);
void put_text_block(struct buf *out, const char *key, struct span text);

/* The resource with that template, and the tool's parameter behind a variable; or NULL. */
const struct resource *resources_find_template(
    const struct source *const *sources, const char *uri);
const char *resource_param(const struct resource *resource, const char *variable);

#endif
