/* Checks that what is to be stored has the form of an envelope. */
#include "route.h"

#include <string.h>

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
	return valid;
}

static bool
is_proposal_ciphertext(struct span text)
{
	struct buf sealed = {0};

	return base64_decode(&sealed, text, BASE64_STANDARD) && sealed.len > GCM_TAG_BYTES &&
	    sealed.len <= PROPOSAL_MAX_BYTES;
}

bool
shape_is_proposal(const cJSON *body)
{
	const cJSON *envelope = json_get(body, "envelope");
	struct span iv_text = span_of(json_get_string(envelope, "iv"));
	uint8_t iv[GCM_IV_BYTES];
	char id[PROPOSAL_ID_SIZE];
	struct error err;
	long long version;

	return has_members(body, 1) && has_members(envelope, PROPOSAL_MEMBERS) &&
	    json_get_integer(envelope, "version", &version) && version == 1 &&
	    json_string_is(envelope, "alg", ENVELOPE_ALGORITHM) &&
	    json_string_is(envelope, "keyDerivation", ENVELOPE_KEY_DERIVATION) &&
	    span_is_word(span_of(json_get_string(envelope, "keyId")), "-_", KEY_ID_CHARS) &&
	    base64_decode_exact(iv, sizeof(iv), iv_text, BASE64_STANDARD) &&
	    proposal_id_make(id, iv, &err) == 0 && json_string_is(envelope, "proposalId", id) &&
	    is_proposal_ciphertext(span_of(json_get_string(envelope, "ciphertext")));
}
