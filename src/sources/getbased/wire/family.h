/* Changes to the stored profiles: one is added, named or forgotten. See struct source. */
#ifndef GETBASED_SOURCES_GETBASED_WIRE_FAMILY_H
#define GETBASED_SOURCES_GETBASED_WIRE_FAMILY_H

#include "getbased/mcp/source.h"

int family_change(
    struct call *call, const struct profile_request *request, struct credentials_change *change);

#endif
