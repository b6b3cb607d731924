/* Chooses the pair for a profile, and fetches and decrypts that profile's summary. */
#include "summary.h"

#include <string.h>

#include "getbased/base/mem.h"
#include "intent.h"
#include "names.h"
#include "profiles.h"

static bool
names_another_profile(const struct decrypted_summary *summary, const struct relay_reply *fetched)
{
	return strcmp(fetched->profile_id, summary->profile) != 0;
}

static int
fail_other_profile(struct error *err)
{
	return fail(err, ERR_DECRYPTION,
	    "The relay sent another profile's data than the one that was asked for, so it was "
	    "discarded. Try again; if it happens again, the relay is faulty or not to be trusted.");
}

static int
take_plaintext(
    struct decrypted_summary *summary, struct call *call, const struct relay_reply *fetched)
{
	if (!settings_flag(call->settings, SETTING_ALLOW_PLAINTEXT))
		return fail(&call->error, ERR_DECRYPTION,
		    "The relay sent plaintext in place of encrypted data, which was refused: the "
		    "relay could have written it. Update the getbased app and open it, so that it "
		    "sends encrypted data. A user who trusts this relay can "
		    "set " SETTING_ALLOW_PLAINTEXT "=1.");
	if (names_another_profile(summary, fetched))
		return fail_other_profile(&call->error);
	summary->unencrypted = true;
	buf_add_text(&summary->text, fetched->context);
	return 0;
}

static int
decrypt(struct decrypted_summary *summary, const struct relay_client *relay,
    const struct relay_reply *fetched)
{
	struct error *err = &relay->call->error;
	struct envelope envelope = {0};
	struct context_key key;
	int r = -1;

	if (credentials_load_key(&key, relay->pair, relay->call) == 0 &&
	    envelope_parse(&envelope, span_of(fetched->context), err) == 0) {
		memcpy(summary->key_id, envelope.key_id, sizeof(summary->key_id));
		r = envelope_open(&summary->text, &envelope, &key, summary->profile, err);
		if (r != 0 && err->kind == ERR_DECRYPTION &&
		    names_another_profile(summary, fetched))
			r = fail_other_profile(err);
	}
	mem_wipe(&key, sizeof(key));
	envelope_free(&envelope);
	return r;
}

static int
fetch_and_open(
    struct decrypted_summary *summary, const struct relay_client *relay, const char *profile)
{
	struct relay_reply fetched = {0};
	int r;

	buf_free(&summary->text);
	*summary =
	    (struct decrypted_summary){.pair_index = summary->pair_index, .name = "", .label = ""};
	if ((r = profiles_fetch(relay, profile, &fetched, summary->profile)) == 0) {
		summary->name = profile_name(relay->call->settings, summary->profile);
		summary->label = profile_label(relay->call->settings, summary->profile);
		if (fetched.updated_at != NULL)
			memcpy(summary->updated_at, fetched.updated_at, strlen(fetched.updated_at));
		r = looks_like_envelope(span_of(fetched.context))
		    ? decrypt(summary, relay, &fetched)
		    : take_plaintext(summary, relay->call, &fetched);
	}
	relay_reply_free(&fetched);
	return r;
}

int
summary_open_with(
    struct decrypted_summary *summary, const struct relay_client *relay, const char *profile)
{
	struct error *err = &relay->call->error;
	char own[PROFILE_ID_MAX + 1];
	int count;

	if (fetch_and_open(summary, relay, profile) == 0)
		return 0;
	/*
	 * The relay's choice may be a relative's. Damaged data starts no search in a call: an old
	 * key opens every profile, and would find the wrong person.
	 */
	if (profile != NULL ||
	    !(err->kind == ERR_WRONG_KEY || (err->kind == ERR_DECRYPTION && relay->for_setup)) ||
	    (count = profiles_find_key(relay, relay->pair->key_id, own)) <= 0)
		return -1;
	if (count > 1 && !relay->for_setup)
		return fail(err, ERR_WRONG_KEY,
		    "The stored key no longer opens the default profile, %s, and several others "
		    "could be meant. Ask the user whose data is wanted, and name it as the "
		    "profile; getbased_list_profiles has the ids.",
		    summary->label);
	if (!relay->for_setup &&
	    settings_get(relay->call->settings, SETTING_ALLOW_PROFILES) == NULL)
		key_ring_remember(relay->pair->key_id, own);
	return fetch_and_open(summary, relay, own);
}

static int
open_with_pair(struct decrypted_summary *summary, struct relay_client *relay,
    const struct profile_credentials *pair, const char *profile)
{
	struct call *call = relay->call;
	struct profile_credentials checked = *pair;

	summary->pair_index = (size_t)(pair - relay->ring->items);
	if (relay_client_use(relay, pair) != 0)
		return -1;
	/* A faulty key is named before the network is tried. */
	if (pair->key_id[0] == '\0' && !settings_flag(call->settings, SETTING_ALLOW_PLAINTEXT) &&
	    credentials_check_key(&checked, call) != 0)
		return -1;
	if (summary_open_with(summary, relay, profile) == 0)
		return 0;
	if (call->error.kind == ERR_WRONG_KEY)
		settings_explain(call->settings, pair->names->key, &call->error);
	return -1;
}

/* An old key opens several profiles, and an old app's profiles go by name too. */
static int
try_each(struct decrypted_summary *summary, struct relay_client *relay, const char *profile)
{
	struct error *err = &relay->call->error, first = {0};

	for (size_t i = 0; i < relay->ring->count; i++) {
		if (open_with_pair(summary, relay, &relay->ring->items[i], profile) == 0)
			return 0;
		/* A later "unknown profile" lists the profiles of the earlier tokens too. */
		if (first.kind == ERR_NONE || first.kind == ERR_UNAUTHORIZED ||
		    (first.kind == err->kind &&
		        (err->kind == ERR_NOT_FOUND || err->kind == ERR_REFUSED)) ||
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
open_default(
    struct decrypted_summary *summary, struct relay_client *relay, const struct name_filter *filter)
{
	const struct key_ring *ring = relay->ring;

	if (ring->no_default)
		return fail(&relay->call->error, ERR_NOT_CONFIGURED,
		    "The default profile was forgotten, and no other person's takes its place. Ask "
		    "the user whose data is wanted, and name it as the profile; "
		    "getbased_list_profiles has the ids. The next setup command given to "
		    "`getbased-mcp connect` becomes the default.");
	for (const struct profile_credentials *a = ring->items; a < ring->items + ring->count;
	     a++) {
		if (a->profile[0] == '\0')
			return open_with_pair(summary, relay, a, NULL);
		if (name_filter_permits(filter, span_of(a->profile)))
			return open_with_pair(summary, relay, a, a->profile);
	}
	return open_with_pair(summary, relay, ring->items, NULL);
}

static void
say_whose_failure(const struct relay_client *relay, bool is_default)
{
	const struct profile_credentials *pair = relay->pair;
	struct error *err = &relay->call->error;

	error_append(err, " This concerns the %sprofile", is_default ? "default " : "");
	if (pair->profile[0] != '\0')
		error_append(err, " %s", profile_label(relay->call->settings, pair->profile));
	error_append(err,
	    " alone, whose key is in %s. Other profiles are other people: do not answer from them "
	    "in its place.",
	    pair->names->key);
}

static int
open_profile(struct decrypted_summary *summary, struct relay_client *relay, const char *typed)
{
	const char *id = typed != NULL ? profiles_resolve(relay, typed) : NULL;
	const struct profile_credentials *own = NULL;
	struct name_filter filter;
	int r;

	if (profiles_load_filter(&filter, relay) != 0)
		return -1;
	/* A profile that this client may not read fails in the same words as an unknown one. */
	if (id != NULL && name_filter_permits(&filter, span_of(id)))
		own = key_ring_find(relay->ring, typed = id);
	if (typed != NULL && own == NULL)
		return try_each(summary, relay, typed);
	r = own != NULL ? open_with_pair(summary, relay, own, id)
	                : open_default(summary, relay, &filter);
	if (r != 0 && relay->pair != NULL && relay->ring->count > 1 &&
	    (relay->pair->profile[0] == '\0' ||
	        name_filter_permits(&filter, span_of(relay->pair->profile))))
		say_whose_failure(relay, own == NULL);
	return r;
}

int
summary_open(struct decrypted_summary *summary, struct call *call, const char *profile)
{
	struct key_ring ring;
	struct strings seen_ids = {0};
	struct relay_client relay = {.call = call, .ring = &ring, .seen_ids = &seen_ids};

	*summary = (struct decrypted_summary){.name = "", .label = ""};
	key_ring_load(&ring, call);
	if (profile == NULL && (profile = intent_filler_profile(call, &ring)) == NULL) {
		profile = settings_get(call->settings, SETTING_PROFILE);
		if (setting_check_filled(SETTING_PROFILE, profile, &call->error) != 0)
			return -1;
	}
	if (open_profile(summary, &relay, profile) != 0)
		return -1;
	return intent_check_arguments(call, &ring, summary->profile);
}
