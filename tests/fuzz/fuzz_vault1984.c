/*
 * Input: the server's reply, in which $SEALED stands for a sealed password. The same bytes are
 * also tried as a credential.
 */
#include <sodium.h>

#include "fuzz.h"
#include "getbased/base/text/base64.h"
#include "sources/vault1984/credential.h"

#define PASSWORD "correct horse"

static struct span
sealed_password(void)
{
	static struct buf text;
	uint8_t box[crypto_box_SEALBYTES + sizeof(PASSWORD) - 1];

	if (text.len == 0) {
		require(crypto_box_seal(box, (const uint8_t *)PASSWORD, sizeof(PASSWORD) - 1,
		            vault1984_public_key) == 0);
		base64_encode(&text, box, sizeof(box), BASE64_STANDARD);
		mem_lasting(text.data);
	}
	return buf_span(&text);
}

/* Only the first 32 bytes of a credential may ever be sent. */
static void
check_credential(struct span text)
{
	struct vault1984_credential credential;
	uint8_t auth[KEY_BYTES];
	struct error err;

	if (vault1984_credential_parse(&credential, text, &err) == 0)
		require(base64_decode_exact(
		    auth, sizeof(auth), buf_span(&credential.bearer), BASE64_URL));
	else
		require(credential.bearer.len == 0 && !credential.has_key);
	vault1984_credential_wipe(&credential);
}

void
fuzz_one(struct span input)
{
	struct buf reply = {0}, answer = {0};
	bool echoes = contains(input, SPAN("horse")) || contains(input, SPAN("correct"));

	check_credential(input);
	add_replacing(&reply, input, "$SEALED", sealed_password());
	serve_replies(buf_span(&reply));

	/* A search decrypts nothing, and a failure shows nothing. */
	(void)add_answer(&answer, "vault1984_search", "{\"query\":\"mail\"}");
	require(echoes || !contains(buf_span(&answer), SPAN(PASSWORD)));
	if (add_answer(&answer, "vault1984_get", "{\"entry_id\":\"e1\"}") != 0)
		require(echoes || !contains(buf_span(&answer), SPAN(PASSWORD)));
	(void)add_answer(&answer, "vault1984_get", "{\"entry_id\":\"e1\",\"field\":\"user\"}");

	/* A code is all that comes of a seed. */
	buf_truncate(&answer, 0);
	if (add_answer(&answer, "vault1984_totp", "{\"entry_id\":\"e1\"}") == 0)
		require(span_starts(buf_span(&answer), "Code ") && answer.len < 50);
	require(echoes || !contains(buf_span(&answer), SPAN(PASSWORD)));
	buf_free(&reply);
	buf_free(&answer);
}
