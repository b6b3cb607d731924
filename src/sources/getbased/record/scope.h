/*
 * What the user withholds from this client. It is cut out of the text itself, right after
 * decryption, so no reader can come by it.
 */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_SCOPE_H
#define GETBASED_SOURCES_GETBASED_RECORD_SCOPE_H

#include "getbased/base/settings/name_filter.h"
#include "getbased/base/settings/settings.h"
#include "record.h"

#define SETTING_ALLOW_SECTIONS "GETBASED_ALLOW_SECTIONS"
#define SETTING_DENY_SECTIONS "GETBASED_DENY_SECTIONS"

/*
 * As record_read and record_parse, of only what is shared. The names of the blocks that went
 * are added to withheld, which the record borrows. After a failure, nothing must be read.
 */
int scope_read(struct record *record, struct context *context, const struct name_filter *scope,
    struct buf *withheld, struct error *err);

#endif
