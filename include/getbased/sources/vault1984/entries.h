/*
 * The server's replies as text. The JSON around entries and fields is not published, so they are
 * found by their shape, wherever they stand. No network, no settings; any JSON will do.
 */
#ifndef GETBASED_SOURCES_VAULT1984_ENTRIES_H
#define GETBASED_SOURCES_VAULT1984_ENTRIES_H

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/json/read.h"
#include "getbased/sources/vault1984/credential.h"

/* Adds a line of id, type and title for each entry, and nothing of its fields. */
int vault1984_add_matches(struct buf *out, const cJSON *reply, struct error *err);

/*
 * Adds the entry with its fields, or only those with the label if that is not NULL. After a
 * failure, the caller must drop all of out.
 */
int vault1984_add_entry(struct buf *out, const cJSON *reply, const char *id, const char *label,
    const struct vault1984_credential *credential, struct error *err);

#endif
