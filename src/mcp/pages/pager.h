/* The only code that cuts an answer, or knows the page size. */
#ifndef GETBASED_MCP_PAGES_PAGER_H
#define GETBASED_MCP_PAGES_PAGER_H

#include "getbased/mcp/call.h"

/* Writes the page that was asked for to call->text and call->structured, or fails if there is none.
 */
int pager_write(struct call *call, size_t page_bytes);

/* Writes call->error to call->text. A failure carries no data, but a miss keeps its caveats. */
void pager_write_error(struct call *call, size_t page_bytes);

#endif
