/* Every setting that the program knows: each source's, and then those that no source owns. */
#ifndef GETBASED_CONNECT_CATALOG_H
#define GETBASED_CONNECT_CATALOG_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/mcp/source.h"

/* The settings that say which certificates are trusted, and then NULL. */
extern const char *const trust_settings[];

/* Returns NULL after the last. */
const struct source_setting *catalog_at(const struct source *const *sources, size_t index);

/* These return the setting with that name, or with that flag of connect, or else NULL. */
const struct source_setting *catalog_find(const struct source *const *sources, struct span name);
const struct source_setting *catalog_find_option(
    const struct source *const *sources, const char *option);

bool catalog_is_secret(const struct source *const *sources, const char *name);

/* Whether connect keeps a setting in the env file rather than the entry. */
bool is_credential(const struct source_setting *setting);

#endif
