/* Reads a document's record, and encrypts and decrypts its content. */
#include "document.h"

#include "getbased/base/json/write.h"
#include "getbased/base/text/base64.h"
#include "getbased/base/text/date.h"

#define COLLECTION_MAX_BYTES 255
#define HMAC_DIGITS ((size_t)2 * HASH_BYTES)
#define ADVICE_RESAVE "The user can save it again from the app that wrote it."

bool
ursalock_is_uid(struct span text)
{
	uint8_t bytes[URSALOCK_UID_BYTES];

	return hex_decode_exact(bytes, sizeof(bytes), text);
}

bool
ursalock_is_collection(struct span text)
{
	return span_is_word(text, "_-", COLLECTION_MAX_BYTES);
}

bool
ursalock_document_read(struct ursalock_document *document, const cJSON *wire)
{
	const char *uid = json_get_string(wire, "uid");
	const char *collection = json_get_string(wire, "collection");
	const cJSON *hmac = json_get(wire, "hmac");

	*document = (struct ursalock_document){
	    .uid = ursalock_is_uid(span_of(uid)) ? uid : NULL,
	    .collection = ursalock_is_collection(span_of(collection)) ? collection : NULL,
	    .deleted = json_get(wire, "deletedAt") != NULL,
	    .data = span_of(json_get_string(wire, "data")),
	    .hmac = span_of(cJSON_GetStringValue(hmac)),
	};
	return document->uid != NULL && document->collection != NULL &&
	    (hmac == NULL || cJSON_IsString(hmac)) &&
	    json_get_integer(wire, "version", &document->version) &&
	    json_get_integer(wire, "updatedAt", &document->updated_at);
}

static int
compute_hmac(char digits[static HMAC_DIGITS + 1], struct span data,
    const struct ursalock_keys *keys, struct error *err)
{
	uint8_t mac[HASH_BYTES];

	if (hmac_sha256(mac, BYTES(keys->hmac, KEY_BYTES), data, err) != 0)
		return -1;
	hex_encode(digits, mac, sizeof(mac));
	return 0;
}

static int
check_hmac(
    const struct ursalock_document *document, const struct ursalock_keys *keys, struct error *err)
{
	char expected[HMAC_DIGITS + 1], given[HMAC_DIGITS] = {0};

	if (keys->requires_hmac && document->hmac.len == 0)
		return fail(err, ERR_DECRYPTION,
		    "It has no HMAC, and URSALOCK_REQUIRE_HMAC refuses such documents. The user "
		    "can save it again from an app that has the HMAC key.");
	if (!keys->has_hmac || document->hmac.len == 0)
		return 0;
	if (compute_hmac(expected, document->data, keys, err) != 0)
		return -1;
	for (size_t i = 0; document->hmac.len == HMAC_DIGITS && i < HMAC_DIGITS; i++)
		given[i] = to_lower(document->hmac.data[i]);
	if (!secrets_equal(expected, given, HMAC_DIGITS))
		return fail(err, ERR_DECRYPTION,
		    "Its HMAC does not match: it was altered, or URSALOCK_HMAC_KEY is not this "
		    "vault's. Check that key.");
	return 0;
}

static int
decrypt(struct buf *out, struct span data, const struct ursalock_keys *keys, struct error *err)
{
	struct buf raw = {0};
	bool decoded = base64_decode(&raw, data, BASE64_STANDARD);
	int r;

	if (!decoded || raw.len < GCM_IV_BYTES + GCM_TAG_BYTES)
		return fail(err, ERR_DECRYPTION, "Its data is damaged: %s. " ADVICE_RESAVE,
		    decoded ? "too short to be ciphertext" : "not standard base64");
	r = gcm_open(out, keys->encryption, (const uint8_t *)raw.data, SPAN(""),
	    span_from(buf_span(&raw), GCM_IV_BYTES), err);
	buf_free(&raw);
	if (r != 0 && err->kind == ERR_DECRYPTION)
		return fail(err, ERR_DECRYPTION,
		    "It does not decrypt: it was altered, or URSALOCK_ENCRYPTION_KEY is wrong. "
		    "Check that this is the key derived for this vault, not the master key.");
	return r;
}

int
ursalock_document_open(struct buf *out, cJSON **tree, const struct ursalock_document *document,
    const struct ursalock_keys *keys, struct error *err)
{
	size_t start = out->len;
	enum json_fault fault;
	cJSON *root;

	if (check_hmac(document, keys, err) != 0 || decrypt(out, document->data, keys, err) != 0)
		return -1;
	if ((fault = json_parse(span_from(buf_span(out), start), JSON_LENIENT, &root)) != JSON_OK) {
		buf_truncate(out, start);
		return fail(err, ERR_DECRYPTION, "It decrypts, but its content %s. " ADVICE_RESAVE,
		    json_fault_text(fault));
	}
	if (tree != NULL)
		*tree = root;
	else
		json_free(root);
	return 0;
}

int
ursalock_document_seal(
    struct buf *object, struct span content, const struct ursalock_keys *keys, struct error *err)
{
	struct buf raw = {0}, data = {0};
	char hmac[HMAC_DIGITS + 1];
	uint8_t iv[GCM_IV_BYTES];

	random_fill(iv, sizeof(iv));
	buf_add(&raw, iv, sizeof(iv));
	if (gcm_seal(&raw, keys->encryption, iv, SPAN(""), content, err) != 0)
		return -1;
	base64_encode(&data, raw.data, raw.len, BASE64_STANDARD);
	if (keys->has_hmac && compute_hmac(hmac, buf_span(&data), keys, err) != 0)
		return -1;
	json_put_span(object, "data", buf_span(&data));
	if (keys->has_hmac)
		json_put_string(object, "hmac", hmac);
	return 0;
}

void
ursalock_document_describe(struct buf *out, const struct ursalock_document *document)
{
	char updated[TIMESTAMP_SIZE];

	buf_printf(out, "version %lld", document->version);
	if (document->updated_at < 0 || document->updated_at > URSALOCK_LAST_SECOND)
		return;
	timestamp_format(updated, document->updated_at * 1000);
	buf_printf(out, ", updated %.*sZ", (int)(TIMESTAMP_SIZE - sizeof(".000Z")), updated);
}
