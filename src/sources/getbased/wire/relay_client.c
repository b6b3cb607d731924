#include "relay_client.h"

#include "getbased/base/net/url.h"
#include "getbased/base/text/date.h"
#include "getbased/protocol/setup.h"

#define UPDATED_AT_MAX 40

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
relay_client_use(struct relay_client *relay, const struct access *access)
{
	const struct access_names *names = access->names;
	struct error *err = &relay->call->error;

	relay->access = access;
	buf_free(&relay->base);
	if (relay->opened_ms == 0)
		relay->opened_ms = clock_monotonic_ms();
	if (access->given.token == NULL || access->given.gateway == NULL) {
		const char *name =
		    access->given.token == NULL ? names->token : names->gateway.setting;

		error_format(err, ERR_NOT_CONFIGURED,
		    "getbased is not connected yet: %s is not set. " ADVICE_CONNECT, name);
		settings_explain(relay->call->settings, name, err);
		return -1;
	}
	if (setting_check_secret(names->token, access->given.token, err) != 0 ||
	    check_not_a_key(relay, access->given.token, names->token) != 0)
		return -1;
	return gateway_add_base(&relay->base, access->given.gateway, names->gateway.setting, err);
}

void
relay_client_close(struct relay_client *relay)
{
	buf_free(&relay->base);
}

/* An old store sends all of its profiles, and leaves the choice to us. */
static void
pick_from_store(struct fetched *fetched, const char *wanted)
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
read_found(const struct relay_client *relay, const char *wanted, struct fetched *fetched)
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
		    fault, relay->access->names->gateway.setting);
	if (span_of(updated_at).len <= UPDATED_AT_MAX && timestamp_parse(span_of(updated_at), &ms))
		fetched->updated_at = updated_at;
	fetched->names = json_get_array(fetched->root, "profiles");
	return 0;
}

static int
read_refusal(
    const struct relay_client *relay, const struct http_reply *reply, struct fetched *fetched)
{
	const struct access_names *names = relay->access->names;
	struct error *err = &relay->call->error;

	if (reply->status == 401)
		return fail(err, ERR_UNAUTHORIZED,
		    "The relay rejected %s as invalid (HTTP 401). It may be cut "
		    "short. " ADVICE_CONNECT,
		    names->token);
	if (reply->status != 404)
		return http_fail_status(&names->gateway, reply, err);
	if (json_parse(buf_span(&reply->body), JSON_STRICT, &fetched->root) == JSON_NO_MEMORY)
		return fail_memory(err);
	if ((fetched->available = json_get_array(fetched->root, "available")) != NULL)
		return 0;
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

int
relay_fetch(const struct relay_client *relay, const char *profile_id, struct fetched *fetched)
{
	const struct access *access = relay->access;
	struct http_request request = {.service = &access->names->gateway,
	    .bearer = access->given.token,
	    .started_ms = relay->opened_ms};
	struct error *err = &relay->call->error;
	struct http_reply reply = {0};
	struct buf url = {0};
	int r = -1;

	fetched_free(fetched);
	if (check_not_a_key(relay, profile_id, "The profile (GETBASED_PROFILE)") != 0)
		return -1;
	buf_printf(&url, "%s/api/context", buf_text(&relay->base));
	if (profile_id != NULL) {
		buf_add_text(&url, "?profile=");
		url_add_escaped(&url, span_of(profile_id));
	}
	request.url = buf_text(&url);
	if (buf_check(&url, err) == 0 && call_http(relay->call, &request, &reply) == 0) {
		if (reply.status != 200)
			r = read_refusal(relay, &reply, fetched);
		else if (http_reply_json(
		             request.service, &reply, JSON_STRICT, &fetched->root, err) == 0)
			r = read_found(relay, profile_id, fetched);
	}
	if (r != 0 && err->kind == ERR_UNAUTHORIZED && !relay->for_setup)
		settings_explain(relay->call->settings, access->names->token, err);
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
