/* The tools service_get and service_send. */
#ifndef GETBASED_SOURCES_SERVICES_TOOLS_H
#define GETBASED_SOURCES_SERVICES_TOOLS_H

#include "getbased/mcp/tool.h"

extern const struct tool service_get_tool, service_send_tool;

#endif
