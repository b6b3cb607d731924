/*
 * What the user withholds from this client. It is cut out of the text itself, right after
 * decryption, so no reader can come by it.
 */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_SCOPE_H
#define GETBASED_SOURCES_GETBASED_RECORD_SCOPE_H

#include <stdbool.h>

#include "getbased/base/settings/name_filter.h"
#include "getbased/base/settings/settings.h"
#include "getbased/sources/getbased/record/context.h"

#define SETTING_ALLOW_SECTIONS "GETBASED_ALLOW_SECTIONS"
#define SETTING_DENY_SECTIONS "GETBASED_DENY_SECTIONS"

int scope_load(struct name_filter *scope, const struct settings *settings, struct error *err);

/* Whether the scope lets a block of that kind and name through. */
bool scope_shares(const struct name_filter *scope, enum block_kind kind, struct span name);

/* Leaves a split context with only what is shared. After a failure it must not be read. */
int scope_apply(struct context *context, const struct name_filter *scope, struct error *err);

#endif
