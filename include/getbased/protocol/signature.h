/* The proof that a write comes from its owner, for the side that signs and the side that checks. */
#ifndef GETBASED_PROTOCOL_SIGNATURE_H
#define GETBASED_PROTOCOL_SIGNATURE_H

#include <stdbool.h>
#include <stdint.h>

#include "getbased/base/buf.h"
#include "getbased/base/crypto.h"
#include "getbased/base/error.h"
#include "getbased/base/span.h"
#include "getbased/protocol/envelope.h"

#define OWNER_ID_BYTES 16
#define OWNER_ID_SIZE 23 /* as unpadded base64url, with a NUL */
#define HEX_HASH_SIZE (2 * HASH_BYTES + 1)

/* What a signature covers. A revocation is signed as an empty context. */
struct claim {
	const char *owner;
	const char *profile;
	int64_t timestamp; /* Unix milliseconds */
	char token_hash[HEX_HASH_SIZE];
	char context_hash[HEX_HASH_SIZE];
};

int claim_sign(char signature[static HEX_HASH_SIZE], const struct claim *claim,
    struct span write_key, struct error *err);

/* SHA-256 in lower-case hex. */
int hash_to_hex(char hex[static HEX_HASH_SIZE], struct span data, struct error *err);

/* Only the one spelling of an id passes, so that no owner has two quotas. */
bool owner_id_valid(const char *text);

#endif
