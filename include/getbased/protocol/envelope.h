/* The sealed form of a context, version 2, and the key that opens it. Both programs use it. */
#ifndef GETBASED_PROTOCOL_ENVELOPE_H
#define GETBASED_PROTOCOL_ENVELOPE_H

#include <stdbool.h>
#include <stdint.h>

#include "getbased/base/buf.h"
#include "getbased/base/crypto.h"
#include "getbased/base/error.h"
#include "getbased/base/span.h"

#define SETTING_CONTEXT_KEY "GETBASED_AGENT_CONTEXT_KEY"
#define SETTING_GATEWAY "GETBASED_GATEWAY"

#define CONTEXT_KEY_PREFIX "gbctx_v1_"
#define KEY_ID_CHARS 16
#define PROFILE_ID_MAX 128
#define DEFAULT_PROFILE "default"

#define ENVELOPE_ALGORITHM "AES-256-GCM"
#define ENVELOPE_KEY_DERIVATION "raw-256-bit-key"

#define PROPOSAL_ID_PREFIX "proposal_"
#define PROPOSAL_ID_SIZE (sizeof(PROPOSAL_ID_PREFIX) + 24)

/* The next step whenever a token or key must be replaced. */
#define ADVICE_CONNECT \
	"In the getbased app, open Settings → Agent Access, copy the setup command, and paste it " \
	"into `getbased-mcp connect` in a terminal."

/* Its holder wipes it. */
struct context_key {
	uint8_t bytes[KEY_BYTES];
	char id[KEY_ID_CHARS + 1]; /* no secret */
};

struct envelope {
	char key_id[KEY_ID_CHARS + 1];
	uint8_t iv[GCM_IV_BYTES];
	struct buf sealed;
};

/* Takes the key with or without its prefix, in either base64 alphabet, padded or not. */
int context_key_parse(struct context_key *key, const char *text, struct error *err);

bool profile_id_valid(struct span id);

/* An id that is not valid leaves the empty one. */
void profile_id_copy(char copy[static PROFILE_ID_MAX + 1], struct span id);

/* Whether a relay's `context` means to be an envelope, sound or not. If not, it is plaintext. */
bool looks_like_envelope(struct span context);

/* Checks the form, and decrypts nothing. The caller frees the envelope, after a failure too. */
int envelope_parse(struct envelope *envelope, struct span context, struct error *err);
void envelope_free(struct envelope *envelope);

/* Adds the text to out only if it is authentic, meant for this profile, and UTF-8. */
int envelope_open(struct buf *out, const struct envelope *envelope, const struct context_key *key,
    const char *profile_id, struct error *err);

/* Writes the JSON text of a relay's `context` to an empty buffer, as the app does. */
int envelope_seal(struct buf *out, const struct context_key *key, const char *profile_id,
    struct span plaintext, struct error *err);

/*
 * Seals the plaintext, bound to "label:id". Writes alg, keyDerivation, keyId, iv and ciphertext to
 * an open object, and closes that and the one around it.
 */
int envelope_finish(struct buf *out, const struct context_key *key,
    const uint8_t iv[static GCM_IV_BYTES], const char *label, const char *id, struct span plaintext,
    struct error *err);

/* A proposal's id is the prefix and the start of its IV's hash, in base64url. */
int proposal_id_make(
    char id[static PROPOSAL_ID_SIZE], const uint8_t iv[static GCM_IV_BYTES], struct error *err);

#endif
