/* Keeps an answer within GETBASED_PAGE_BYTES, since clients cut or hide longer ones. */
#ifndef GETBASED_MCP_PAGE_H
#define GETBASED_MCP_PAGE_H

#include <stddef.h>

#include "getbased/base/buf.h"
#include "getbased/base/span.h"
#include "getbased/mcp/call.h"

#define SETTING_PAGE_BYTES "GETBASED_PAGE_BYTES"

#define PAGE_BYTES_DEFAULT 38000
#define PAGE_BYTES_MIN 1000
#define PAGE_BYTES_MAX 4000000

/* A tool whose answer can be long lists this among its parameters. */
extern const struct param page_param;

/* Reads GETBASED_PAGE_BYTES. */
int page_load_size(size_t *bytes, const struct settings *settings, struct error *err);

/* Joins heading, text and footer into call->text: all of them, or the page that was asked for. */
int page_finish(struct call *call);

/* The first page of text in that much room: to a section or a line if it can, else a character. */
struct span page_head(struct span text, size_t room);

/* For tools that page a structured answer themselves. The notice is one line of at most: */
#define PAGE_NOTICE_BYTES 128
size_t page_wanted(const struct call *call);
void page_add_notice(struct buf *out, const struct call *call, size_t page, size_t pages);
int page_fail_beyond(struct call *call, size_t pages);

#endif
