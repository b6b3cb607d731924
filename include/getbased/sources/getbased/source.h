/* The getbased source. */
#ifndef GETBASED_SOURCES_GETBASED_SOURCE_H
#define GETBASED_SOURCES_GETBASED_SOURCE_H

#include "getbased/mcp/source.h"

extern const struct source getbased_source;

#endif
