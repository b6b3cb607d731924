/* Changes to the key ring, as struct source describes them: a profile is added or forgotten. */
#ifndef GETBASED_SOURCES_GETBASED_WIRE_FAMILY_H
#define GETBASED_SOURCES_GETBASED_WIRE_FAMILY_H

#include "getbased/mcp/source.h"

int family_add_setup(struct call *call, const struct credentials *setup, bool offline,
    struct credentials_change *change);
int family_forget(struct call *call, const char *id, struct credentials_change *change);

#endif
