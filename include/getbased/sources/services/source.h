/* The services source: the model names a service and a path, and never sees the secret. */
#ifndef GETBASED_SOURCES_SERVICES_SOURCE_H
#define GETBASED_SOURCES_SERVICES_SOURCE_H

#include "getbased/mcp/source.h"

extern const struct source services_source;

#endif
