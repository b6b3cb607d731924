#include "push.h"

#include <string.h>

#include "getbased/base/mem.h"
#include "profiles.h"

static bool
names_another_profile(const struct push *push, const struct fetched *fetched)
{
	return strcmp(fetched->profile_id, push->profile) != 0;
}

static int
fail_other_profile(struct error *err)
{
	return fail(err, ERR_DECRYPTION,
	    "The relay sent another profile's data than the one that was asked for, so it was "
	    "discarded. Try again; if it happens again, the relay is faulty or not to be trusted.");
}

static int
take_plaintext(struct push *push, struct call *call, const struct fetched *fetched)
{
	if (!settings_flag(call->settings, SETTING_ALLOW_PLAINTEXT))
		return fail(&call->error, ERR_DECRYPTION,
		    "The relay sent plaintext in place of encrypted data, which was refused: the "
		    "relay could have written it. Update the getbased app and open it, so that it "
		    "sends encrypted data. A user who trusts this relay can "
		    "set " SETTING_ALLOW_PLAINTEXT "=1.");
	if (names_another_profile(push, fetched))
		return fail_other_profile(&call->error);
	push->unencrypted = true;
	buf_add_text(&push->text, fetched->context);
	return 0;
}

static int
decrypt(struct push *push, const struct relay_client *relay, const struct fetched *fetched)
{
	struct error *err = &relay->call->error;
	struct envelope envelope = {0};
	struct context_key key;
	int r = -1;

	if (access_load_key(&key, relay->access, relay->call) == 0 &&
	    envelope_parse(&envelope, span_of(fetched->context), err) == 0) {
		memcpy(push->key_id, envelope.key_id, sizeof(push->key_id));
		r = envelope_open(&push->text, &envelope, &key, push->profile, err);
		if (r != 0 && err->kind == ERR_DECRYPTION && names_another_profile(push, fetched))
			r = fail_other_profile(err);
	}
	mem_wipe(&key, sizeof(key));
	envelope_free(&envelope);
	return r;
}

static int
fetch_and_open(struct push *push, const struct relay_client *relay, const char *profile)
{
	struct fetched fetched = {0};
	int r;

	buf_free(&push->text);
	*push = (struct push){.access = push->access};
	if ((r = profiles_fetch(relay, profile, &fetched, push->profile)) == 0) {
		if (fetched.updated_at != NULL)
			memcpy(push->updated_at, fetched.updated_at, strlen(fetched.updated_at));
		r = envelope_is_claimed(span_of(fetched.context))
		    ? decrypt(push, relay, &fetched)
		    : take_plaintext(push, relay->call, &fetched);
	}
	fetched_free(&fetched);
	return r;
}

int
push_open_with(struct push *push, const struct relay_client *relay, const char *profile)
{
	struct error *err = &relay->call->error;
	char own[PROFILE_ID_MAX + 1];
	int count;

	if (fetch_and_open(push, relay, profile) == 0)
		return 0;
	/*
	 * The relay's choice may be a relative's. Damaged data starts no search in a call: an old
	 * key opens every profile, and would find the wrong person.
	 */
	if (profile != NULL ||
	    !(err->kind == ERR_WRONG_KEY || (err->kind == ERR_DECRYPTION && relay->for_setup)) ||
	    (count = profiles_find_key(relay, relay->access->key_id, own)) <= 0)
		return -1;
	if (count > 1 && !relay->for_setup)
		return fail(err, ERR_WRONG_KEY,
		    "The stored key no longer opens the default profile, %s, and several others "
		    "could be meant. Ask the user whose data is wanted, and name it as the "
		    "profile; getbased_list_profiles has the ids.",
		    push->profile);
	if (!relay->for_setup &&
	    settings_get(relay->call->settings, SETTING_ALLOW_PROFILES) == NULL)
		key_ring_remember(relay->access->key_id, own);
	return fetch_and_open(push, relay, own);
}

static int
try_access(
    struct push *push, struct relay_client *relay, const struct access *access, const char *profile)
{
	struct call *call = relay->call;
	struct access checked = *access;

	push->access = (size_t)(access - relay->ring->items);
	if (relay_client_use(relay, access) != 0)
		return -1;
	/* A faulty key is named before the network is tried. */
	if (access->key_id[0] == '\0' && !settings_flag(call->settings, SETTING_ALLOW_PLAINTEXT) &&
	    access_check_key(&checked, call) != 0)
		return -1;
	if (push_open_with(push, relay, profile) == 0)
		return 0;
	if (call->error.kind == ERR_WRONG_KEY)
		settings_explain(call->settings, access->names->key, &call->error);
	return -1;
}

/* An old key opens several profiles, and an old app's profiles go by name too. */
static int
try_each(struct push *push, struct relay_client *relay, const char *profile)
{
	struct error *err = &relay->call->error, first = {0};

	for (size_t i = 0; i < relay->ring->count; i++) {
		if (try_access(push, relay, &relay->ring->items[i], profile) == 0)
			return 0;
		if (first.kind == ERR_NONE || first.kind == ERR_UNAUTHORIZED ||
		    (first.kind == ERR_NOT_FOUND && err->kind == ERR_WRONG_KEY))
			first = *err;
	}
	*err = first;
	if (err->kind == ERR_WRONG_KEY)
		error_append(err,
		    " Each profile has a key of its own: if this one was never connected, open it "
		    "in the app first. Its setup command adds it to the others.");
	return -1;
}

/* The first pair, unless the user keeps its profile from this client. */
static int
open_default(struct push *push, struct relay_client *relay)
{
	const struct key_ring *ring = relay->ring;
	struct name_filter filter;

	if (profiles_load_filter(&filter, relay) != 0)
		return -1;
	if (ring->no_default)
		return fail(&relay->call->error, ERR_NOT_CONFIGURED,
		    "The default profile was forgotten, and no other person's takes its place. Ask "
		    "the user whose data is wanted, and name it as the profile; "
		    "getbased_list_profiles has the ids. The next setup command given to "
		    "`getbased-mcp connect` becomes the default.");
	for (const struct access *a = ring->items; a < ring->items + ring->count; a++) {
		if (a->profile[0] == '\0')
			return try_access(push, relay, a, NULL);
		if (name_filter_permits(&filter, span_of(a->profile)))
			return try_access(push, relay, a, a->profile);
	}
	return try_access(push, relay, ring->items, NULL);
}

int
push_open(struct push *push, struct call *call, const char *profile)
{
	struct key_ring ring;
	struct relay_client relay = {.call = call, .ring = &ring};
	const struct access *own = NULL;
	int r;

	*push = (struct push){0};
	if (profile == NULL) {
		profile = settings_get(call->settings, SETTING_PROFILE);
		if (setting_check_filled(SETTING_PROFILE, profile, &call->error) != 0)
			return -1;
	}
	if (key_ring_load(&ring, call) != 0)
		return -1;
	if (profile == NULL)
		r = open_default(push, &relay);
	else if ((own = key_ring_find(&ring, profile)) != NULL)
		r = try_access(push, &relay, own, profile);
	else
		r = try_each(push, &relay, profile);
	if (r != 0 && ring.count > 1 && relay.access != NULL && (profile == NULL || own != NULL))
		error_append(&call->error,
		    " This concerns %s alone, whose key is in %s. Other profiles are other people: "
		    "do not answer from them in its place.",
		    profile == NULL ? "the default profile" : "that profile",
		    relay.access->names->key);
	relay_client_close(&relay);
	return r;
}
