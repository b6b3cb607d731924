#include "getbased/relay/http/shape.h"

#include <string.h>

#include "getbased/base/crypto.h"
#include "getbased/base/text/base64.h"

#define CONTEXT_MEMBERS 6
#define PROPOSAL_MEMBERS 7
#define PROPOSAL_MAX_BYTES ((size_t)64 << 10)

static bool
has_members(const cJSON *object, int count)
{
	return cJSON_IsObject(object) && cJSON_GetArraySize(object) == count;
}

bool
shape_is_context(struct span context, char key_id[static KEY_ID_CHARS + 1])
{
	struct envelope envelope;
	struct error err;
	cJSON *root = NULL;
	bool valid = envelope_parse(&envelope, context, &err) == 0 &&
	    json_parse(context, JSON_SMALL, &root) == JSON_OK && has_members(root, 1) &&
	    has_members(json_first(root), CONTEXT_MEMBERS);

	memcpy(key_id, envelope.key_id, sizeof(envelope.key_id));
	envelope_free(&envelope);
	json_free(root);
	return valid;
}

/* A proposal is named after the hash of its IV. */
static bool
is_named_after(struct span id, const uint8_t iv[static GCM_IV_BYTES])
{
	uint8_t hash[HASH_BYTES], named[PROPOSAL_HASH_BYTES];
	struct error err;

	return span_skip(&id, PROPOSAL_ID_PREFIX) &&
	    base64_decode_exact(named, sizeof(named), id, BASE64_URL) &&
	    sha256(hash, BYTES(iv, GCM_IV_BYTES), &err) == 0 &&
	    memcmp(named, hash, sizeof(named)) == 0;
}

static bool
is_proposal_ciphertext(struct span text)
{
	struct buf sealed = {0};
	bool valid = base64_decode(&sealed, text, BASE64_STANDARD) && sealed.len > GCM_TAG_BYTES &&
	    sealed.len <= PROPOSAL_MAX_BYTES;

	buf_free(&sealed);
	return valid;
}

bool
shape_is_proposal(const cJSON *body)
{
	const cJSON *envelope = json_get(body, "envelope");
	struct span iv_text = span_of(json_get_string(envelope, "iv"));
	uint8_t iv[GCM_IV_BYTES];
	long long version;

	return has_members(body, 1) && has_members(envelope, PROPOSAL_MEMBERS) &&
	    json_get_integer(envelope, "version", &version) && version == 1 &&
	    json_string_is(envelope, "alg", ENVELOPE_ALGORITHM) &&
	    json_string_is(envelope, "keyDerivation", ENVELOPE_KEY_DERIVATION) &&
	    span_is_word(span_of(json_get_string(envelope, "keyId")), "-_", KEY_ID_CHARS) &&
	    base64_decode_exact(iv, sizeof(iv), iv_text, BASE64_STANDARD) &&
	    is_named_after(span_of(json_get_string(envelope, "proposalId")), iv) &&
	    is_proposal_ciphertext(span_of(json_get_string(envelope, "ciphertext")));
}
