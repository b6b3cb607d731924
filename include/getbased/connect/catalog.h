/* Every setting that the program knows: each source's, and then those that no source owns. */
#ifndef GETBASED_CONNECT_CATALOG_H
#define GETBASED_CONNECT_CATALOG_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/mcp/source.h"

/* NULL after the last. */
const struct source_setting *catalog_at(const struct source *const *sources, size_t index);

bool catalog_is_secret(const struct source *const *sources, const char *name);

/* Whether connect keeps a setting in the env file rather than the entry. */
bool is_credential(const struct source_setting *setting);

#endif
