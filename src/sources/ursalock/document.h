/*
 * A document on the wire, and its cipher. Nothing here uses the network or the settings.
 *
 *   data = base64(iv || AES-256-GCM ciphertext || tag)
 *   hmac = hex(HMAC-SHA-256 of the text of data)
 *
 * Neither covers the uid, the collection, the version or the times: nothing vouches for those.
 */
#ifndef GETBASED_SOURCES_URSALOCK_DOCUMENT_H
#define GETBASED_SOURCES_URSALOCK_DOCUMENT_H

#include <stdbool.h>
#include <stdint.h>

#include "getbased/base/buf.h"
#include "getbased/base/crypto.h"
#include "getbased/base/error.h"
#include "getbased/base/json/read.h"
#include "getbased/base/span.h"

#define URSALOCK_UID_BYTES 16
#define URSALOCK_CONTENT_MAX_BYTES 3932132
#define URSALOCK_LAST_SECOND 99999999999LL /* a larger time is in milliseconds */

struct ursalock_keys {
	uint8_t encryption[KEY_BYTES];
	uint8_t hmac[KEY_BYTES];
	bool has_hmac;
	bool requires_hmac;
};

/* Borrows from the reply. The uid and the collection are checked, and safe to show. */
struct ursalock_document {
	const char *uid;
	const char *collection;
	long long version;
	long long updated_at; /* Unix seconds */
	bool deleted;
	struct span data;
	struct span hmac; /* empty if it has none */
};

bool ursalock_is_uid(struct span text);
bool ursalock_is_collection(struct span text);

/* False if this is no document; uid and collection are then still set, each if it is valid. */
bool ursalock_document_read(struct ursalock_document *document, const cJSON *wire);

/*
 * Adds the content to out, byte for byte, if the HMAC and the tag verify and it is JSON. A fault
 * of the document is ERR_DECRYPTION. Unless tree is NULL, it gets the parsed content.
 */
int ursalock_document_open(struct buf *out, cJSON **tree, const struct ursalock_document *document,
    const struct ursalock_keys *keys, struct error *err);

/* Puts the members "data" and, given its key, "hmac" into an open JSON object. */
int ursalock_document_seal(
    struct buf *object, struct span content, const struct ursalock_keys *keys, struct error *err);

/*
 * Whether each word of the query is part of some key or value of the decrypted content, without
 * case or accents. A word with no letter or digit must be there exactly.
 */
bool ursalock_query_matches(struct span query, const cJSON *content);

/* Adds "version 2, updated 2026-01-31T23:59:59Z". */
void ursalock_document_describe(struct buf *out, const struct ursalock_document *document);

#endif
