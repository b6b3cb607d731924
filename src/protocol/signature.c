/* Builds the text that an owner signs, and its HMAC. */
#include "getbased/protocol/signature.h"

#include <string.h>

#include "getbased/base/text/base64.h"

int
claim_sign(char signature[static HEX_HASH_SIZE], const struct claim *claim, struct span write_key,
    struct error *err)
{
	uint8_t mac[HASH_BYTES];
	struct buf text = {0};

	buf_printf(&text, "agent-context:%s:%lld:%s:%s:%s", claim->owner,
	    (long long)claim->timestamp, claim->token_hash, claim->profile, claim->context_hash);
	if (hmac_sha256(mac, write_key, buf_span(&text), err) != 0)
		return -1;
	hex_encode(signature, mac, sizeof(mac));
	return 0;
}

int
hash_to_hex(char hex[static HEX_HASH_SIZE], struct span data, struct error *err)
{
	uint8_t hash[HASH_BYTES];

	if (sha256(hash, data, err) != 0)
		return -1;
	hex_encode(hex, hash, sizeof(hash));
	return 0;
}

/* The last character holds two bits of the id, and four that must be zero. */
bool
owner_id_valid(const char *text)
{
	struct span id = span_of(text);

	return id.len == OWNER_ID_SIZE - 1 && span_is_word(id, "-_", id.len) &&
	    strchr("AQgw", id.data[id.len - 1]) != NULL;
}
