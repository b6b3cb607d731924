/* Signs and sends an owner's requests, and explains a gateway's refusals. */
#include "writer.h"

#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"
#include "getbased/base/net/http.h"
#include "getbased/base/text/date.h"
#include "getbased/protocol/envelope.h"
#include "getbased/protocol/signature.h"
#include "secrets.h"

static const struct http_service gateway = {"the gateway", SETTING_GATEWAY};

static const struct refusal {
	const char *code, *advice;
} refusals[] = {
    {"unauthorized",
        "It does not know this owner, or the write key is wrong. Check " SETTING_OWNER_ID
        " and " SETTING_WRITE_KEY "."},
    {"Missing or invalid token", "A token has at least 20 characters. Check " SETTING_TOKEN "."},
    {"No context found for this token", "The token is wrong or revoked. Push a context first."},
    {"Not found", "It has no such route. Check " SETTING_GATEWAY "."},
    {"timestamp_outside_window",
        "Its clock and this computer's differ by over 5 minutes. Correct the wrong one."},
    {"replayed_request",
        "It has seen this request before, or revoked the token after it was signed. Run the "
        "command again, or use a new " SETTING_TOKEN "."},
    {"stale_write",
        "It holds a push of this profile that was signed later. Check this computer's clock, and "
        "run the command again."},
    {"token_owner_mismatch", "The token belongs to another owner. Use a new " SETTING_TOKEN "."},
    {"profile_limit_exceeded",
        "The owner has all the profiles allowed. Replace one, or raise "
        "AGENT_CONTEXT_MAX_PROFILES."},
    {"token_limit_exceeded", "The owner has all the tokens allowed. Revoke one first."},
    {"Context too large", "Shorten the context, or raise AGENT_CONTEXT_MAX_PROFILE_BYTES."},
    {"Payload too large", "Shorten the context, or raise AGENT_CONTEXT_MAX_PROFILE_BYTES."},
    {"owner_quota_exceeded", "Shorten a context, or raise AGENT_CONTEXT_OWNER_QUOTA_BYTES."},
    {"verification_unavailable", "It cannot check signatures now. See its log, or try later."},
    {"storage_failed", "It could not use its disk. See its log, and check its free space."},
};

static int
check_reply(const struct http_reply *reply, cJSON **json, struct error *err)
{
	if (reply->status == 200)
		return http_reply_json(&gateway, reply, JSON_STRICT, json, err);
	if (json_parse(buf_span(&reply->body), JSON_STRICT, json) == JSON_OK)
		for (size_t i = 0; i < COUNT_OF(refusals); i++)
			if (json_string_is(*json, "error", refusals[i].code))
				return fail(err, ERR_SERVER, "The gateway refused (%s). %s",
				    refusals[i].code, refusals[i].advice);
	return http_fail_status(&gateway, reply, err);
}

/* The request brings its method and body. The profile, if any, is a valid id. */
static int
exchange(const struct settings *settings, struct http_request request, const char *profile,
    struct gateway_reply *answer, struct error *err)
{
	struct http_reply reply = {0};
	struct buf url = {0};
	struct http *http;
	int r;

	if (secrets_gateway(settings, &url, err) != 0 ||
	    secrets_require(settings, SETTING_TOKEN, &request.bearer, err) != 0)
		return -1;
	buf_add_text(&url, "/api/context");
	if (profile != NULL)
		buf_printf(&url, "?profile=%s", profile);
	request.service = &gateway;
	request.url = url.data;
	http = http_new();
	if ((r = http_send(http, settings, NULL, &request, &reply, err)) == 0)
		r = check_reply(&reply, &answer->json, err);
	http_free(http);
	answer->status = reply.status;
	answer->body = reply.body;
	return r;
}

static int
send_signed(const struct settings *settings, const char *method, const char *profile,
    struct span context, struct gateway_reply *answer, struct error *err)
{
	struct claim claim = {.profile = profile, .timestamp = clock_unix_ms()};
	char signature[HEX_HASH_SIZE];
	struct buf write_key = {0}, body = {0};
	const char *token;

	if (secrets_owner(settings, &claim.owner, &write_key, err) != 0 ||
	    secrets_require(settings, SETTING_TOKEN, &token, err) != 0 ||
	    hash_to_hex(claim.token_hash, span_of(token), err) != 0 ||
	    hash_to_hex(claim.context_hash, context, err) != 0 ||
	    claim_sign(signature, &claim, buf_span(&write_key), err) != 0)
		return -1;
	json_begin_object(&body, NULL);
	json_put_string(&body, "ownerId", claim.owner);
	json_put_string(&body, "profileId", profile);
	json_put_integer(&body, "timestamp", claim.timestamp);
	json_put_string(&body, "signature", signature);
	json_put_span(&body, "context", context);
	json_end_object(&body);
	if (exchange(settings, (struct http_request){.method = method, .body = buf_span(&body)},
	        NULL, answer, err) != 0)
		return -1;
	if (!cJSON_IsTrue(json_get(answer->json, "ok")))
		return fail(err, ERR_BAD_REPLY,
		    "The server answered, but not as a gateway does. Check " SETTING_GATEWAY ".");
	return 0;
}

int
writer_push(const struct settings *settings, const char *profile, struct span plaintext,
    struct gateway_reply *answer, struct error *err)
{
	struct context_key key;
	struct buf context = {0};
	int r = -1;

	if (secrets_context_key(settings, &key, err) == 0 &&
	    envelope_seal(&context, &key, profile, plaintext, err) == 0)
		r = send_signed(settings, "POST", profile, buf_span(&context), answer, err);
	mem_wipe(&key, sizeof(key));
	return r;
}

int
writer_revoke(const struct settings *settings, struct gateway_reply *answer, struct error *err)
{
	return send_signed(settings, "DELETE", DEFAULT_PROFILE, SPAN(""), answer, err);
}

int
writer_fetch(const struct settings *settings, const char *profile, struct gateway_reply *answer,
    struct error *err)
{
	return exchange(settings, (struct http_request){0}, profile, answer, err);
}
