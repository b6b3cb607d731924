/* The main job, tried step by step. */
#ifndef GETBASED_SOURCES_GETBASED_TOOLS_VERIFY_H
#define GETBASED_SOURCES_GETBASED_TOOLS_VERIFY_H

#include "getbased/mcp/call.h"
#include "getbased/mcp/findings.h"

int getbased_verify(struct call *call, struct findings *findings);

#endif
