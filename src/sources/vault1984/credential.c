/* Unwraps the credential's key, and decrypts a value in either of the two ciphers. */
#include "credential.h"

#include <sodium.h>
#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/text/base64.h"

#define AUTH_BYTES 32
#define WRAPPED_BYTES (KEY_BYTES + GCM_TAG_BYTES)
#define CREDENTIAL_BYTES (AUTH_BYTES + GCM_IV_BYTES + WRAPPED_BYTES)
#define WRAP_SALT "vault1984-token-wrap"

/* Opens nonce || ciphertext || tag under the key that HKDF makes of the secret. */
static int
open_derived(
    struct buf *out, struct span secret, struct span salt, struct span sealed, struct error *err)
{
	uint8_t key[KEY_BYTES];
	int r = hkdf_sha256(key, secret, salt, err);

	if (r == 0)
		r = gcm_open(out, key, (const uint8_t *)sealed.data, SPAN(""),
		    span_from(sealed, GCM_IV_BYTES), err);
	mem_wipe(key, sizeof(key));
	return r;
}

static int
unwrap_key(struct vault1984_credential *credential, struct span raw, struct error *err)
{
	struct buf key = {0};
	int r = open_derived(
	    &key, span_head(raw, AUTH_BYTES), SPAN(WRAP_SALT), span_from(raw, AUTH_BYTES), err);

	if (r == 0) {
		memcpy(credential->private_key, key.data, KEY_BYTES);
		credential->has_key =
		    crypto_scalarmult_base(credential->public_key, credential->private_key) == 0;
	}
	if (!credential->has_key && (r == 0 || err->kind == ERR_DECRYPTION))
		return fail(err, ERR_WRONG_KEY,
		    VAULT1984_TOKEN
		    " is damaged: its key does not unwrap, so nothing was sent. " VAULT1984_ADVICE);
	return r;
}

int
vault1984_credential_parse(
    struct vault1984_credential *credential, struct span text, struct error *err)
{
	uint8_t raw[CREDENTIAL_BYTES];
	int r = 0;

	*credential = (struct vault1984_credential){0};
	if (base64_decode_exact(raw, CREDENTIAL_BYTES, text, BASE64_ANY))
		r = unwrap_key(credential, BYTES(raw, sizeof(raw)), err);
	else if (!base64_decode_exact(raw, AUTH_BYTES, text, BASE64_ANY))
		r = fail(err, ERR_SETTING,
		    VAULT1984_TOKEN
		    " is malformed or cut short, so nothing was sent: it must be 123 characters of "
		    "base64url, or 43 for an older one. " VAULT1984_ADVICE);
	if (r == 0)
		base64_encode(&credential->bearer, raw, AUTH_BYTES, BASE64_URL);
	mem_wipe(raw, sizeof(raw));
	return r;
}

void
vault1984_credential_wipe(struct vault1984_credential *credential)
{
	mem_wipe(credential, sizeof(*credential));
}

static int
fail_to_decrypt(struct error *err)
{
	return fail(err, ERR_DECRYPTION,
	    "it was altered, or " VAULT1984_TOKEN " holds the key of another vault");
}

/* ephemeral public key || nonce || ciphertext || tag */
static int
open_gcm(struct buf *out, struct span sealed, const struct vault1984_credential *credential,
    struct error *err)
{
	uint8_t shared[crypto_scalarmult_BYTES];
	int r;

	/* libsodium refuses a shared secret of zeros, which anyone could compute. */
	if (sealed.len < KEY_BYTES + GCM_IV_BYTES + GCM_TAG_BYTES ||
	    crypto_scalarmult(shared, credential->private_key, (const uint8_t *)sealed.data) != 0)
		return fail_to_decrypt(err);
	r = open_derived(
	    out, BYTES(shared, sizeof(shared)), SPAN(""), span_from(sealed, KEY_BYTES), err);
	mem_wipe(shared, sizeof(shared));
	return r;
}

static int
open_sealed_box(struct buf *out, struct span sealed, const struct vault1984_credential *credential,
    struct error *err)
{
	char *room;

	if (sealed.len < crypto_box_SEALBYTES)
		return fail_to_decrypt(err);
	room = buf_reserve(out, sealed.len - crypto_box_SEALBYTES);
	if (crypto_box_seal_open((uint8_t *)room, (const uint8_t *)sealed.data, sealed.len,
	        credential->public_key, credential->private_key) != 0)
		return fail_to_decrypt(err);
	buf_commit(out, sealed.len - crypto_box_SEALBYTES);
	return 0;
}

int
vault1984_value_open(struct buf *out, struct span text,
    const struct vault1984_credential *credential, struct error *err)
{
	struct buf sealed = {0};

	if (!base64_decode(&sealed, text, BASE64_ANY) || text.len == 0)
		return fail(err, ERR_DECRYPTION, "the server sent something other than ciphertext");
	if (open_gcm(out, buf_span(&sealed), credential, err) == 0)
		return 0;
	return err->kind == ERR_DECRYPTION
	    ? open_sealed_box(out, buf_span(&sealed), credential, err)
	    : -1;
}
