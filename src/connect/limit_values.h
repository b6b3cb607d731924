/* The values of settings that limit a client: lists of names, switches and numbers. */
#ifndef GETBASED_CONNECT_LIMIT_VALUES_H
#define GETBASED_CONNECT_LIMIT_VALUES_H

#include "getbased/mcp/source.h"

/* Returns the patterns of a list with commas, which may be NULL. */
struct strings limit_items(const char *list);

/* Whether one of the patterns matches the name, which may be a pattern too. */
bool limit_covers(const struct strings *patterns, const char *name);

/* Returns a value as strict as both, or NULL if no value can say that. Either may be NULL. */
const char *limit_join(enum setting_limit limit, const char *own, const char *other);

/* Returns the names for a reader, as "diet, genetics". One that may be a secret is not shown. */
const char *limit_show(
    const struct source_setting *row, const struct settings *settings, const struct strings *names);

#endif
