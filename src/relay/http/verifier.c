/* Checks a write's signature: asks the sync relay's verifier, or uses the keyring. */
#include "route.h"

#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"
#include "getbased/base/net/http.h"
#include "relay/data/keyring.h"

#define VERIFIER_SECONDS 5

static void
write_question(struct buf *body, const struct claim *claim, const char *signature)
{
	json_begin_object(body, NULL);
	json_put_string(body, "ownerId", claim->owner);
	json_put_integer(body, "timestamp", claim->timestamp);
	json_put_string(body, "signature", signature);
	json_put_string(body, "tokenHash", claim->token_hash);
	json_put_string(body, "profileId", claim->profile);
	json_put_string(body, "contextHash", claim->context_hash);
	json_end_object(body);
}

static int
ask(const struct config *config, struct span question, bool *valid, struct error *err)
{
	const struct http_service service = {"the verifier",
	    config->verifier_socket != NULL ? "CONTEXT_VERIFIER_SOCKET" : "CONTEXT_VERIFY_URL"};
	const struct http_request request = {.service = &service,
	    .method = "POST",
	    .url = config->verifier_url.data,
	    .bearer = config->verifier_token,
	    .body = question,
	    .timeout_seconds = VERIFIER_SECONDS,
	    .unix_socket = config->verifier_socket};
	struct http_reply reply = {0};
	struct http *http = http_new();
	int r;

	if ((r = http_send(http, config->settings, NULL, &request, &reply, err)) == 0) {
		*valid = reply.status >= 200 && reply.status < 300;
		if (!*valid && reply.status != 400 && reply.status != 401)
			r = http_fail_status(&service, &reply, err);
	}
	http_free(http);
	return r;
}

static int
check_with_keyring(const struct config *config, const struct claim *claim, const char *signature,
    bool *valid, struct error *err)
{
	char expected[HEX_HASH_SIZE];
	struct buf key = {0};
	int r;

	if (keyring_get(config->data_folder.data, claim->owner, &key, err) != 0)
		r = err->kind == ERR_NOT_FOUND ? 0 : -1;
	else if ((r = claim_sign(expected, claim, buf_span(&key), err)) == 0)
		*valid = secrets_equal(expected, signature, sizeof(expected));
	mem_wipe(expected, sizeof(expected));
	return r;
}

int
verifier_check(const struct config *config, const struct claim *claim,
    const char signature[static HEX_HASH_SIZE], bool *valid, struct error *err)
{
	struct buf question = {0};

	*valid = false;
	if (config->verifier_url.len == 0)
		return check_with_keyring(config, claim, signature, valid, err);
	write_question(&question, claim, signature);
	return ask(config, buf_span(&question), valid, err);
}
