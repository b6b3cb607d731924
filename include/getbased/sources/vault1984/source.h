/* The vault1984 source: a password manager whose server cannot read the secret fields. */
#ifndef GETBASED_SOURCES_VAULT1984_SOURCE_H
#define GETBASED_SOURCES_VAULT1984_SOURCE_H

#include "getbased/mcp/source.h"

extern const struct source vault1984_source;

#endif
