/* Parses, opens and seals the envelope around a context, and parses its key. */
#include "getbased/protocol/envelope.h"

#include <sodium.h>
#include <string.h>

#include "getbased/base/json/read.h"
#include "getbased/base/json/write.h"
#include "getbased/base/text/base64.h"
#include "getbased/base/text/utf8.h"

#define VERSION 2
#define LABEL "getbased-agent-context-v2"
#define ADVICE_PUSH "Open the getbased app so that it sends the data again, then try again."

/* Writes the start of the data's hash in base64url: as much as fills size - 1 characters. */
static int
hash_to_id(char *name, size_t size, struct span data, struct error *err)
{
	uint8_t hash[HASH_BYTES];

	if (sha256(hash, data, err) != 0)
		return -1;
	sodium_bin2base64(name, size, hash, size / 4 * 3, sodium_base64_VARIANT_URLSAFE_NO_PADDING);
	return 0;
}

int
proposal_id_make(
    char id[static PROPOSAL_ID_SIZE], const uint8_t iv[static GCM_IV_BYTES], struct error *err)
{
	size_t len = sizeof(PROPOSAL_ID_PREFIX) - 1;

	memcpy(id, PROPOSAL_ID_PREFIX, sizeof(PROPOSAL_ID_PREFIX));
	return hash_to_id(id + len, PROPOSAL_ID_SIZE - len, BYTES(iv, GCM_IV_BYTES), err);
}

int
context_key_parse(struct context_key *key, const char *text, struct error *err)
{
	struct span digits = utf8_trim(span_of(text));

	span_skip(&digits, CONTEXT_KEY_PREFIX);
	if (!base64_decode_exact(key->bytes, sizeof(key->bytes), digits, BASE64_ANY))
		return fail(err, ERR_SETTING,
		    "GETBASED_AGENT_CONTEXT_KEY is malformed, so nothing was decrypted. A key "
		    "is " CONTEXT_KEY_PREFIX " and 43 more characters; this one may be cut short, "
		    "or be the token or the setup text. " ADVICE_CONNECT);
	return hash_to_id(key->id, sizeof(key->id), BYTES(key->bytes, sizeof(key->bytes)), err);
}

bool
profile_id_valid(struct span id)
{
	return span_is_word(id, "_-", PROFILE_ID_MAX);
}

void
profile_id_copy(char copy[static PROFILE_ID_MAX + 1], struct span id)
{
	if (!profile_id_valid(id))
		id = SPAN("");
	memmove(copy, id.data, id.len);
	copy[id.len] = '\0';
}

bool
looks_like_envelope(struct span context)
{
	return span_starts(span_trim(context), "{") &&
	    span_find(context, SPAN("encryptedContext")) != SPAN_NOT_FOUND;
}

static int
fail_damaged(struct error *err)
{
	return fail(err, ERR_DECRYPTION,
	    "The encrypted envelope from the relay is damaged or altered, "
	    "so nothing was decrypted. " ADVICE_PUSH);
}

static int
check_scheme(const cJSON *fields, struct error *err)
{
	long long version = 0;

	if (json_get_integer(fields, "version", &version) && version == 1)
		return fail(err, ERR_DECRYPTION,
		    "The relay holds a version 1 envelope, which is refused: its key came from the "
		    "token, so the relay could have read or forged it. "
		    "Update the getbased app. " ADVICE_CONNECT);
	if (version != VERSION)
		return fail(err, ERR_DECRYPTION,
		    "The envelope has an unknown version, so nothing was decrypted. This program "
		    "reads version 2. Update getbased-mcp.");
	if (!json_string_is(fields, "alg", ENVELOPE_ALGORITHM) ||
	    !json_string_is(fields, "keyDerivation", ENVELOPE_KEY_DERIVATION))
		return fail(err, ERR_DECRYPTION,
		    "The envelope names an unknown algorithm or key derivation, so nothing was "
		    "decrypted. This program reads " ENVELOPE_ALGORITHM
		    " with a raw key. Update getbased-mcp.");
	return 0;
}

static int
read_fields(struct envelope *envelope, const cJSON *fields, struct error *err)
{
	struct span key_id = span_of(json_get_string(fields, "keyId"));

	if (fields == NULL)
		return fail_damaged(err);
	if (check_scheme(fields, err) != 0)
		return -1;
	if (key_id.len != KEY_ID_CHARS || !span_is_word(key_id, "_-", KEY_ID_CHARS) ||
	    !base64_decode_exact(envelope->iv, sizeof(envelope->iv),
	        span_of(json_get_string(fields, "iv")), BASE64_STANDARD) ||
	    !base64_decode(
	        &envelope->sealed, span_of(json_get_string(fields, "ciphertext")), BASE64_STANDARD))
		return fail_damaged(err);
	memcpy(envelope->key_id, key_id.data, sizeof(envelope->key_id));
	return envelope->sealed.len >= GCM_TAG_BYTES ? 0 : fail_damaged(err);
}

int
envelope_parse(struct envelope *envelope, struct span context, struct error *err)
{
	cJSON *root;
	int r;

	*envelope = (struct envelope){0};
	(void)json_parse(context, JSON_SMALL, &root); /* With no tree, the fields are missing. */
	r = read_fields(envelope, json_get_object(root, "encryptedContext"), err);
	json_free(root);
	return r;
}

void
envelope_free(struct envelope *envelope)
{
	buf_free(&envelope->sealed);
}

int
envelope_open(struct buf *out, const struct envelope *envelope, const struct context_key *key,
    const char *profile_id, struct error *err)
{
	struct buf additional = {0};
	size_t start = out->len;
	int r;

	if (strcmp(envelope->key_id, key->id) != 0)
		return fail(err, ERR_WRONG_KEY,
		    "Wrong key: the data was encrypted with a different key than the one in "
		    "GETBASED_AGENT_CONTEXT_KEY (the key ids do not match), so nothing was "
		    "decrypted. The key here is probably stale, "
		    "from before it was regenerated. " ADVICE_CONNECT);
	buf_printf(&additional, LABEL ":%s", profile_id);
	r = gcm_open(
	    out, key->bytes, envelope->iv, buf_span(&additional), buf_span(&envelope->sealed), err);
	if (r != 0 && err->kind == ERR_DECRYPTION)
		return fail(err, ERR_DECRYPTION,
		    "The data failed its authentication check, so nothing was decrypted. The "
		    "key id is right, so the ciphertext was altered or "
		    "belongs to another profile. " ADVICE_PUSH);
	if (r != 0 || utf8_valid(span_from(buf_span(out), start)))
		return r;
	buf_truncate(out, start);
	return fail(err, ERR_DECRYPTION,
	    "The decrypted data is not valid UTF-8 text, so none of it is shown. " ADVICE_PUSH);
}

static void
put_base64(struct buf *out, const char *name, struct span bytes)
{
	json_put_raw(out, name, SPAN("\""));
	base64_encode(out, bytes.data, bytes.len, BASE64_STANDARD);
	buf_add_char(out, '"');
}

int
envelope_finish(struct buf *out, const struct context_key *key,
    const uint8_t iv[static GCM_IV_BYTES], const char *label, const char *id, struct span plaintext,
    struct error *err)
{
	struct buf additional = {0}, sealed = {0};
	int r;

	buf_printf(&additional, "%s:%s", label, id);
	r = gcm_seal(&sealed, key->bytes, iv, buf_span(&additional), plaintext, err);
	json_put_string(out, "alg", ENVELOPE_ALGORITHM);
	json_put_string(out, "keyDerivation", ENVELOPE_KEY_DERIVATION);
	json_put_string(out, "keyId", key->id);
	put_base64(out, "iv", BYTES(iv, GCM_IV_BYTES));
	put_base64(out, "ciphertext", buf_span(&sealed));
	json_end_object(out);
	json_end_object(out);
	return r;
}

int
envelope_seal(struct buf *out, const struct context_key *key, const char *profile_id,
    struct span plaintext, struct error *err)
{
	uint8_t iv[GCM_IV_BYTES];

	random_fill(iv, sizeof(iv));
	json_begin_object(out, NULL);
	json_begin_object(out, "encryptedContext");
	json_put_integer(out, "version", VERSION);
	return envelope_finish(out, key, iv, LABEL, profile_id, plaintext, err);
}
