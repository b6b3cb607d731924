/*
 * The server's replies as text. The JSON around entries and fields is not published, so they are
 * found by their shape, wherever they stand. Any JSON is accepted.
 */
#ifndef GETBASED_SOURCES_VAULT1984_ENTRIES_H
#define GETBASED_SOURCES_VAULT1984_ENTRIES_H

#include "credential.h"
#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/json/read.h"

/* Adds a line of id, type and title for each entry, and nothing of its fields. */
int vault1984_add_matches(struct buf *out, const cJSON *reply, struct error *err);

#define VAULT1984_HIDE_SECRETS "VAULT1984_HIDE_SECRETS"

/* A reply, and what was asked of it. */
struct vault1984_view {
	const cJSON *reply;
	const struct vault1984_credential *credential;
	const char *id;
	struct span field;  /* or empty */
	struct span in_use; /* references to the fields that services use, one a line */
	bool hides_secrets;
};

/* A reference is "ENTRY_ID FIELD". Takes the id off it, which leaves the field. */
struct span vault1984_take_id(struct span *reference);

/*
 * These add the entry with its fields, or only those with the name; the value of one field, for a
 * service; and the code of a seed. After a failure, the caller must drop all of out.
 */
int vault1984_add_entry(struct buf *out, const struct vault1984_view *view, struct error *err);
int vault1984_add_secret(struct buf *out, const struct vault1984_view *view, struct error *err);
int vault1984_add_code(
    struct buf *out, const struct vault1984_view *view, int64_t unix_seconds, struct error *err);

#endif
