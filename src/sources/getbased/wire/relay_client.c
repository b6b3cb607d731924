/* Sends one GET to the relay, and checks the reply. */
#include "relay_client.h"

#include <string.h>

#include "getbased/base/net/url.h"
#include "getbased/base/text/date.h"
#include "getbased/protocol/personal.h"
#include "getbased/protocol/setup.h"

#define UPDATED_AT_MAX 40
#define STATUS_TIMED_OUT 0

/* Pasted into the wrong setting, a key would travel to the relay with the request. */
static int
check_not_a_key(const struct relay_client *relay, const char *text, const char *what)
{
	struct span sent = span_of(text);
	bool is_key = span_find(sent, SPAN(CONTEXT_KEY_PREFIX)) != SPAN_NOT_FOUND ||
	    span_find(sent, SPAN("gbsetup_")) != SPAN_NOT_FOUND;

	for (size_t i = 0; sent.len >= KEY_BYTES && i < relay->ring->count; i++)
		is_key |=
		    span_find(span_of(relay->ring->items[i].given.key), sent) != SPAN_NOT_FOUND;
	if (!is_key)
		return 0;
	return fail(&relay->call->error, ERR_SETTING,
	    "%s holds the context key or the setup text, which must never reach the relay, "
	    "so it was not sent. " ADVICE_CONNECT,
	    what);
}

int
relay_client_use(struct relay_client *relay, const struct profile_credentials *pair)
{
	const struct credential_names *names = pair->names;
	struct error *err = &relay->call->error;

	relay->pair = pair;
	buf_free(&relay->base);
	if (relay->opened_ms == 0)
		relay->opened_ms = clock_monotonic_ms();
	if (pair->setup_fault != NULL)
		return fail(err, ERR_SETTING, "%s could not be read, so nothing was sent. %s",
		    names->token, pair->setup_fault);
	if (setting_check_filled(names->token, pair->given.token, err) != 0)
		return -1;
	if (pair->given.token == NULL || pair->given.gateway == NULL) {
		const char *name =
		    pair->given.token == NULL ? names->token : names->gateway.setting;

		error_format(err, ERR_NOT_CONFIGURED,
		    "getbased is not connected yet: %s is not set. " ADVICE_CONNECT, name);
		settings_explain(relay->call->settings, name, err);
		return -1;
	}
	if (setting_check_secret(names->token, pair->given.token, err) != 0 ||
	    check_not_a_key(relay, pair->given.token, names->token) != 0)
		return -1;
	return gateway_add_base(&relay->base, pair->given.gateway, names->gateway.setting, err);
}

/* An old store sends all of its profiles, and leaves the choice to us. */
static void
pick_from_store(struct relay_reply *fetched, const char *wanted)
{
	const cJSON *entry =
	    json_get(fetched->available, wanted != NULL ? wanted : DEFAULT_PROFILE);

	if (entry == NULL && wanted == NULL)
		entry = json_first(fetched->available);
	if (entry != NULL) {
		fetched->context = cJSON_GetStringValue(entry);
		fetched->profile_id = entry->string;
	}
}

static int
read_found(const struct relay_client *relay, const char *wanted, struct relay_reply *fetched)
{
	const char *updated_at = json_get_string(fetched->root, "updatedAt"), *fault = NULL;
	int64_t ms;

	fetched->profile_id = json_get_string(fetched->root, "profileId");
	if ((fetched->context = json_get_string(fetched->root, "context")) == NULL) {
		if ((fetched->available = json_get_object(fetched->root, "contexts")) == NULL)
			fault = "no context in it";
		pick_from_store(fetched, wanted);
	}
	/* A gateway from before profiles holds one context, and names none. */
	if (fetched->profile_id == NULL)
		fetched->profile_id = DEFAULT_PROFILE;
	if (fault == NULL && !profile_id_valid(span_of(fetched->profile_id)))
		fault = "a malformed profile id, so it was discarded";
	if (fault != NULL)
		return fail(&relay->call->error, ERR_BAD_REPLY,
		    "The relay's reply has %s. Check that %s is the address of a getbased relay.",
		    fault, relay->pair->names->gateway.setting);
	if (span_of(updated_at).len <= UPDATED_AT_MAX && timestamp_parse(span_of(updated_at), &ms))
		fetched->updated_at = updated_at;
	fetched->names = json_get_array(fetched->root, "profiles");
	return 0;
}

static int
read_refusal(
    const struct relay_client *relay, const struct http_reply *reply, struct relay_reply *fetched)
{
	const struct credential_names *names = relay->pair->names;
	struct error *err = &relay->call->error;
	const char *reason;

	if (reply->status == 401)
		return fail(err, ERR_UNAUTHORIZED,
		    "The relay rejected %s as invalid (HTTP 401). It may be cut "
		    "short. " ADVICE_CONNECT,
		    names->token);
	if (reply->status != 404)
		return http_fail_status(&names->gateway, reply, err);
	(void)json_parse(buf_span(&reply->body), JSON_STRICT_REPLY, &fetched->root);
	if ((fetched->available = json_get_array(fetched->root, "available")) != NULL)
		return 0;
	reason = json_get_string(fetched->root, PERSONAL_REASON);
	if (personal_explain(reason) != NULL)
		return fail(err,
		    personal_awaits_push(reason) ? ERR_AWAITING_PUSH : ERR_UNAUTHORIZED, "%s",
		    personal_explain(reason));
	if (!span_starts(span_of(json_get_string(fetched->root, "error")), "No context"))
		return fail(err, ERR_BAD_REPLY,
		    "The server at %s has no route for contexts (HTTP 404), so it is "
		    "probably not a getbased relay. Check that address.",
		    names->gateway.setting);
	return fail(err, ERR_UNAUTHORIZED,
	    "The relay has no data for this token: %s is wrong or was revoked, or the "
	    "app has not pushed anything yet. " ADVICE_CONNECT,
	    names->token);
}

static const char *
request_url(const struct relay_client *relay, const char *profile_id)
{
	struct buf url = {0};

	buf_printf(&url, "%s/api/context", buf_text(&relay->base));
	if (profile_id != NULL) {
		buf_add_text(&url, "?profile=");
		url_add_escaped(&url, span_of(profile_id));
	}
	return buf_text(&url);
}

/*
 * A kept reply is "TOKEN URL STATUS BODY"; neither a token nor a URL has a space. A time-out is
 * kept too, with its message as the body, so that a command does not wait at each of its steps.
 */
static void
keep_reply(const struct relay_client *relay, const char *profile_id, const struct http_reply *reply)
{
	if (relay->call->replies != NULL && strlen(buf_text(&reply->body)) == reply->body.len)
		strings_printf(relay->call->replies, "%s %s %ld %s", relay->pair->given.token,
		    request_url(relay, profile_id), reply->status, buf_text(&reply->body));
}

static bool
find_kept_reply(const struct relay_client *relay, const char *url, struct http_reply *reply)
{
	const struct strings *replies = relay->call->replies;

	for (size_t i = 0; replies != NULL && i < replies->count; i++) {
		struct span rest = span_of(replies->items[i]), word;
		long long status;

		if (span_next(&rest, ' ', &word) && span_is(word, relay->pair->given.token) &&
		    span_next(&rest, ' ', &word) && span_is(word, url) &&
		    span_next(&rest, ' ', &word) && span_to_integer(word, &status)) {
			reply->status = (long)status;
			buf_add_span(&reply->body, rest);
			return true;
		}
	}
	return false;
}

int
relay_fetch(const struct relay_client *relay, const char *profile_id, struct relay_reply *fetched)
{
	const struct http_request request = {.service = &relay->pair->names->gateway,
	    .url = request_url(relay, profile_id),
	    .bearer = relay->pair->given.token,
	    .started_ms = relay->opened_ms};
	struct error *err = &relay->call->error;
	struct http_reply reply = {0};
	bool kept;
	int r;

	relay_reply_free(fetched);
	if (check_not_a_key(relay, profile_id, "The profile (GETBASED_PROFILE)") != 0)
		return -1;
	if (!(kept = find_kept_reply(relay, request.url, &reply)) &&
	    call_http(relay->call, &request, &reply) != 0) {
		if (err->kind == ERR_NETWORK && personal_is_gateway(buf_text(&relay->base)))
			error_format(err, ERR_NETWORK, PERSONAL_NOT_RUNNING);
		if (err->kind == ERR_TIMEOUT) {
			reply = (struct http_reply){.status = STATUS_TIMED_OUT};
			buf_add_text(&reply.body, err->message);
			keep_reply(relay, profile_id, &reply);
		}
		return -1;
	}
	if (reply.status == STATUS_TIMED_OUT)
		return fail(err, ERR_TIMEOUT, "%s", buf_text(&reply.body));
	if (reply.status != 200)
		r = read_refusal(relay, &reply, fetched);
	else if ((r = http_reply_json(request.service, &reply, JSON_STRICT, &fetched->root, err)) ==
	    0)
		r = read_found(relay, profile_id, fetched);
	if (r == 0 && !kept) {
		keep_reply(relay, profile_id, &reply);
		if (profile_id == NULL && fetched->context != NULL)
			keep_reply(relay, fetched->profile_id, &reply);
	}
	if (r != 0 && err->kind == ERR_UNAUTHORIZED && !relay->for_setup)
		settings_explain(relay->call->settings, relay->pair->names->token, err);
	buf_free(&reply.body);
	return r;
}

void
relay_reply_free(struct relay_reply *fetched)
{
	json_free(fetched->root);
	*fetched = (struct relay_reply){0};
}
