/* An answer is kept within GETBASED_PAGE_BYTES, since clients cut or hide longer ones. */
#ifndef GETBASED_MCP_PAGE_H
#define GETBASED_MCP_PAGE_H

#include <stddef.h>

#include "getbased/base/settings/settings.h"
#include "getbased/mcp/tool.h"

#define SETTING_PAGE_BYTES "GETBASED_PAGE_BYTES"

#define PAGE_BYTES_DEFAULT 38000
#define PAGE_BYTES_MIN 1000
#define PAGE_BYTES_MAX 4000000

/* A tool whose answer can be long lists this among its parameters. */
extern const struct param page_param;

/* Reads GETBASED_PAGE_BYTES. After a failure, the size is the default. */
int page_load_size(size_t *bytes, const struct settings *settings, struct error *err);

#endif
