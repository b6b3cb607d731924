/*
 * The agent's one credential, and the tier 2 values that it decrypts.
 *
 *   credential = base64url(auth(32) || nonce(12) || wrapped X25519 key(32) || tag(16))
 *
 * The wrapping key comes from auth, so a server that saw the whole could read every value.
 */
#ifndef GETBASED_SOURCES_VAULT1984_CREDENTIAL_H
#define GETBASED_SOURCES_VAULT1984_CREDENTIAL_H

#include <stdbool.h>
#include <stdint.h>

#include "getbased/base/buf.h"
#include "getbased/base/crypto.h"
#include "getbased/base/error.h"
#include "getbased/base/span.h"

#define VAULT1984_TOKEN "VAULT1984_TOKEN"
#define VAULT1984_ADVICE \
	"The user can copy an agent credential from vault1984, and give it to `getbased-mcp " \
	"connect <client> --source vault1984`."

struct vault1984_credential {
	struct buf bearer; /* the auth half: all that may be sent */
	bool has_key;      /* an older credential is the auth half alone */
	uint8_t private_key[KEY_BYTES];
	uint8_t public_key[KEY_BYTES];
};

/* The caller wipes the credential with vault1984_credential_wipe, after a failure too. */
int vault1984_credential_parse(
    struct vault1984_credential *credential, struct span text, struct error *err);
void vault1984_credential_wipe(struct vault1984_credential *credential);

/* Adds the value to out if either cipher authenticates it; if not, the error is ERR_DECRYPTION. */
int vault1984_value_open(struct buf *out, struct span text,
    const struct vault1984_credential *credential, struct error *err);

#endif
