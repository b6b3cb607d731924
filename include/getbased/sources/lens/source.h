/* The Lens source: the user's own documents, searched by a separate local server. */
#ifndef GETBASED_SOURCES_LENS_SOURCE_H
#define GETBASED_SOURCES_LENS_SOURCE_H

#include "getbased/mcp/source.h"

extern const struct source lens_source;

#endif
