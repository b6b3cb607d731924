#include "getbased/sources/getbased/wire/relay_client.h"

#include "getbased/base/net/url.h"
#include "getbased/base/text/date.h"

#define UPDATED_AT_MAX 40

const struct http_service relay_service = {"the getbased relay", SETTING_GATEWAY};

int
relay_add_base(struct buf *out, const char *text, const char *setting, struct error *err)
{
	if (url_add_base(out, text, setting, err) != 0)
		return -1;
	url_drop_ending(out, "/api");
	return 0;
}

/* Pasted into the wrong setting, the key would travel to the relay with the request. */
static int
check_not_the_key(struct call *call, const char *text, const char *what)
{
	struct span key = span_of(settings_get(call->settings, SETTING_CONTEXT_KEY));
	struct span sent = span_of(text);

	if (span_find(sent, SPAN(CONTEXT_KEY_PREFIX)) == SPAN_NOT_FOUND &&
	    span_find(sent, SPAN("gbsetup_")) == SPAN_NOT_FOUND &&
	    (sent.len < KEY_BYTES || span_find(key, sent) == SPAN_NOT_FOUND))
		return 0;
	return fail(&call->error, ERR_SETTING,
	    "%s holds the context key or the setup text, which must never reach the relay, "
	    "so it was not sent. " ADVICE_CONNECT,
	    what);
}

int
relay_client_open(struct relay_client *relay, struct call *call)
{
	const char *gateway = settings_get(call->settings, SETTING_GATEWAY);

	*relay = (struct relay_client){.call = call, .opened_ms = clock_monotonic_ms()};
	if (settings_secret(call->settings, SETTING_TOKEN, &relay->token, &call->error) != 0)
		return -1;
	if (relay->token == NULL)
		return fail(&call->error, ERR_NOT_CONFIGURED,
		    "getbased is not connected yet: GETBASED_TOKEN is not set. " ADVICE_CONNECT);
	if (check_not_the_key(call, relay->token, SETTING_TOKEN) != 0)
		return -1;
	return relay_add_base(&relay->base, gateway != NULL ? gateway : DEFAULT_GATEWAY,
	    SETTING_GATEWAY, &call->error);
}

void
relay_client_close(struct relay_client *relay)
{
	buf_free(&relay->base);
}

int
relay_load_key(struct context_key *key, struct call *call)
{
	const char *text;

	if (settings_secret(call->settings, SETTING_CONTEXT_KEY, &text, &call->error) != 0)
		return -1;
	if (text == NULL)
		error_format(&call->error, ERR_NOT_CONFIGURED,
		    "The key is missing: GETBASED_AGENT_CONTEXT_KEY is not set, "
		    "so the data cannot be decrypted. " ADVICE_CONNECT);
	else if (context_key_parse(key, text, &call->error) == 0)
		return 0;
	settings_explain(call->settings, SETTING_CONTEXT_KEY, &call->error);
	return -1;
}

static int
read_found(struct fetched *fetched, struct error *err)
{
	const char *id = json_get_string(fetched->root, "profileId");
	const char *updated_at = json_get_string(fetched->root, "updatedAt");
	int64_t ms;

	if ((fetched->context = json_get_string(fetched->root, "context")) == NULL)
		return fail(err, ERR_BAD_REPLY,
		    "The relay's reply has no context in it. Check that GETBASED_GATEWAY is the "
		    "address of a getbased relay.");
	if (id != NULL && !profile_id_valid(span_of(id)))
		return fail(err, ERR_BAD_REPLY,
		    "The relay's reply has a malformed profile id, so it was discarded. Check that "
		    "GETBASED_GATEWAY is the address of a getbased relay.");
	/* A gateway from before profiles holds one context, and names none. */
	fetched->profile_id = id != NULL ? id : DEFAULT_PROFILE;
	if (span_of(updated_at).len <= UPDATED_AT_MAX && timestamp_parse(span_of(updated_at), &ms))
		fetched->updated_at = updated_at;
	fetched->names = json_get_array(fetched->root, "profiles");
	return 0;
}

static int
read_not_found(struct fetched *fetched, struct error *err)
{
	if ((fetched->available = json_get_array(fetched->root, "available")) != NULL)
		return 0;
	if (!span_starts(span_of(json_get_string(fetched->root, "error")), "No context"))
		return fail(err, ERR_BAD_REPLY,
		    "The server at GETBASED_GATEWAY has no route for contexts (HTTP 404), so it is "
		    "probably not a getbased relay. Check that address.");
	return fail(err, ERR_UNAUTHORIZED,
	    "The relay has no data for this token: GETBASED_TOKEN is wrong or was revoked, or the "
	    "app has not pushed anything yet. " ADVICE_CONNECT);
}

static int
read_reply(struct fetched *fetched, const struct http_reply *reply, struct error *err)
{
	if (reply->status == 401)
		return fail(err, ERR_UNAUTHORIZED,
		    "The relay rejected GETBASED_TOKEN as invalid (HTTP 401). "
		    "It may be cut short. " ADVICE_CONNECT);
	if (reply->status == 404) {
		if (json_parse(buf_span(&reply->body), JSON_STRICT, &fetched->root) ==
		    JSON_NO_MEMORY)
			return fail_memory(err);
		return read_not_found(fetched, err);
	}
	if (reply->status != 200)
		return http_fail_status(&relay_service, reply, err);
	if (http_reply_json(&relay_service, reply, JSON_STRICT, &fetched->root, err) != 0)
		return -1;
	return read_found(fetched, err);
}

int
relay_fetch(const struct relay_client *relay, const char *profile_id, struct fetched *fetched)
{
	struct http_request request = {
	    .service = &relay_service, .bearer = relay->token, .started_ms = relay->opened_ms};
	struct error *err = &relay->call->error;
	struct http_reply reply = {0};
	struct buf url = {0};
	int r = -1;

	fetched_free(fetched);
	if (check_not_the_key(relay->call, profile_id, "The profile (GETBASED_PROFILE)") != 0)
		return -1;
	buf_printf(&url, "%s/api/context", buf_text(&relay->base));
	if (profile_id != NULL) {
		buf_add_text(&url, "?profile=");
		url_add_escaped(&url, span_of(profile_id));
	}
	request.url = buf_text(&url);
	if (buf_check(&url, err) == 0 && call_http(relay->call, &request, &reply) == 0)
		r = read_reply(fetched, &reply, err);
	if (r != 0 && err->kind == ERR_UNAUTHORIZED)
		settings_explain(relay->call->settings, SETTING_TOKEN, err);
	buf_free(&reply.body);
	buf_free(&url);
	return r;
}

void
fetched_free(struct fetched *fetched)
{
	json_free(fetched->root);
	*fetched = (struct fetched){0};
}
