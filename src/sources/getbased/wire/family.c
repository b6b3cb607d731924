/* Works out how the key ring and the names change when a profile is added, named or forgotten. */
#include "family.h"

#include <string.h>

#include "getbased/base/options.h"
#include "getbased/protocol/setup.h"
#include "names.h"
#include "profiles.h"
#include "summary.h"

static const struct credential_names setup_names = {"the setup code's token",
    "The setup code's key", {"the getbased relay", "the setup code's gateway"}};

static bool
same_text(const char *a, const char *b)
{
	return span_of(a).len > 0 && span_equal(span_of(a), span_of(b));
}

static const char *
label_of(const struct call *call, const struct profile_credentials *pair)
{
	return pair->profile[0] != '\0' ? profile_label(call->settings, pair->profile)
	                                : "(id not known)";
}

static const char *
stored_labels(const struct call *call, const struct key_ring *ring)
{
	struct strings labels = {0};

	for (size_t i = 0; i < ring->count && ring->items[i].given.token != NULL; i++)
		strings_add(&labels, span_of(label_of(call, &ring->items[i])));
	return labels.count > 0 ? strings_join(&labels, ", ") : "none";
}

static void
drop(struct key_ring *ring, size_t at)
{
	ring->count--;
	memmove(
	    &ring->items[at], &ring->items[at + 1], (ring->count - at) * sizeof(ring->items[0]));
}

/* Finds the profile that the pair's key opens: the hinted one, or else any. */
static int
identify(struct relay_client *relay, struct profile_credentials *pair, const char *hint)
{
	struct decrypted_summary summary = {0};
	int r;

	relay->opened_ms = 0;
	if ((r = relay_client_use(relay, pair)) == 0 &&
	    (hint == NULL || summary_open_with(&summary, relay, hint) != 0))
		r = summary_open_with(&summary, relay, NULL);
	if (r == 0)
		profile_id_copy(pair->profile, span_of(summary.profile));
	buf_free(&summary.text);
	return r;
}

/* A pair that no longer works is taken for the profile that it would read by default. */
static int
guess_default_profile(struct relay_client *relay, struct profile_credentials *old,
    const struct profile_credentials *witness)
{
	struct relay_reply fetched = {0};
	const char *chosen = settings_get(relay->call->settings, SETTING_PROFILE);
	const char *named = profile_with_name(relay->call->settings, chosen);
	int r = 0;

	profile_id_copy(old->profile, span_of(named != NULL ? named : chosen));
	if (old->profile[0] == '\0' && (r = relay_client_use(relay, witness)) == 0)
		r = profiles_fetch(relay, NULL, &fetched, old->profile);
	relay_reply_free(&fetched);
	return r;
}

/* Finds a stored pair's profile. The new token shows key ids even if the old one is revoked. */
static int
identify_stored(struct relay_client *relay, struct profile_credentials *old,
    const struct profile_credentials *fresh)
{
	const struct error *err = &relay->call->error;
	int count;

	if (identify(relay, old, settings_get(relay->call->settings, SETTING_PROFILE)) == 0)
		return 0;
	if (same_text(old->given.token, fresh->given.token)) {
		profile_id_copy(old->profile, span_of(fresh->profile));
		return 0;
	}
	relay->opened_ms = 0;
	if (err->kind == ERR_WRONG_KEY)
		return guess_default_profile(relay, old, old);
	if (relay_client_use(relay, fresh) != 0 ||
	    (count = profiles_find_key(relay, old->key_id, old->profile)) < 0)
		return -1;
	return count > 0 ? 0 : guess_default_profile(relay, old, fresh);
}

static int
identify_all(struct relay_client *relay, struct key_ring *ring, struct profile_credentials *fresh)
{
	struct error *err = &relay->call->error;
	struct profiles profiles = {0};
	const char *hint = NULL;

	/* An old key opens several profiles, and stays with the one that it had. */
	for (size_t i = 0; i < ring->count; i++)
		if (same_text(ring->items[i].key_id, fresh->key_id) &&
		    ring->items[i].profile[0] != '\0')
			hint = ring->items[i].profile;
	if (identify(relay, fresh, hint) != 0) {
		if (err->kind == ERR_WRONG_KEY)
			error_format(err, ERR_WRONG_KEY,
			    "Wrong key: the setup code's key (key id %s) opens no profile on the "
			    "relay. It may be stale, or the app has not sent this profile yet. "
			    "Open the profile in the app and wait ten seconds. " ADVICE_CONNECT,
			    fresh->key_id);
		return -1;
	}
	if (profiles_list(&profiles, relay) != 0)
		return -1;
	ring->relay_has_other_profiles = profiles.count > 1;
	for (struct profile_credentials *old = ring->items; old < ring->items + ring->count; old++)
		if (old->profile[0] == '\0' && old->key_id[0] != '\0' &&
		    !same_text(old->key_id, fresh->key_id) &&
		    identify_stored(relay, old, fresh) != 0)
			return -1;
	return 0;
}

/* A new token keeps the key, and a new key keeps the token. */
static bool
shares_a_secret(const struct profile_credentials *old, const struct profile_credentials *fresh)
{
	return same_text(old->key_id, fresh->key_id) ||
	    same_text(old->given.token, fresh->given.token);
}

static bool
is_replaced(
    const struct profile_credentials *old, const struct profile_credentials *fresh, bool alone)
{
	if (old->given.token == NULL || old->key_id[0] == '\0' ||
	    same_text(old->key_id, fresh->key_id))
		return true;
	if (fresh->profile[0] != '\0')
		return same_text(old->profile, fresh->profile);
	/* Offline, nothing tells a second person from the first one's new secrets. */
	return alone || shares_a_secret(old, fresh);
}

/* Puts the new pair in the place of those that it replaces, or else last. Returns where, or -1. */
static int
place(struct key_ring *ring, struct profile_credentials fresh, bool replaces_only_pair,
    struct strings *notes, struct error *err)
{
	const struct key_ring before = *ring;
	size_t at = KEY_RING_MAX;

	for (size_t i = before.count; i-- > 0;) {
		const struct profile_credentials *old = &before.items[i];

		if (!is_replaced(old, &fresh, replaces_only_pair))
			continue;
		if (old->given.token != NULL &&
		    !(same_text(old->given.token, fresh.given.token) &&
		        same_text(old->key_id, fresh.key_id)))
			strings_printf(
			    notes, "The new token and key replace those in %s.", old->names->token);
		if (fresh.profile[0] == '\0' && shares_a_secret(old, &fresh))
			profile_id_copy(fresh.profile, span_of(old->profile));
		drop(ring, at = i);
	}
	if (ring->count == KEY_RING_MAX)
		return fail(err, ERR_REFUSED,
		    "%d profiles are stored, which is the limit. Forget one first, with "
		    "`getbased-mcp disconnect --forget --profile ID`.",
		    KEY_RING_MAX);
	at = ring->no_default ? 0 : at < ring->count ? at : ring->count;
	memmove(&ring->items[at + 1], &ring->items[at], (ring->count++ - at) * sizeof(fresh));
	ring->items[at] = fresh;
	ring->no_default = false;
	return (int)at;
}

static int
store_name(const struct relay_client *relay, const char *id, const char *name,
    struct credentials_change *change)
{
	const struct settings *settings = relay->call->settings;
	const char *other = profile_with_name(settings, name);

	for (size_t i = 0; other == NULL && i < relay->ring->count; i++)
		if (names_are_alike(span_of(relay->ring->items[i].profile), span_of(name)) &&
		    !same_text(relay->ring->items[i].profile, id))
			other = relay->ring->items[i].profile;
	if (other != NULL && !same_text(other, id))
		return fail(&relay->call->error, ERR_CONFLICT,
		    "That name already means the profile %s. Choose another, or first remove it "
		    "there with `getbased-mcp connect --profile %s --name ''`.",
		    profile_label(settings, other), other);
	profile_name_store(&change->variables, settings, id, name);
	change->profile_id = string_copy(span_of(id));
	if (name[0] != '\0')
		strings_printf(
		    &change->notes, "Profile %s is called %s, on this computer only.", id, name);
	else
		strings_printf(&change->notes, "Profile %s has no name now.", id);
	return 0;
}

/*
 * Each account's first profile has the id "default", and only one of those can be stored. A new
 * pair for that id may be another person's, who must not pass for the stored one. So this fails
 * if the user means to add a person, and otherwise may set *name to "" to remove the stored name.
 */
static int
check_same_person(struct relay_client *relay, const struct profile_credentials *fresh,
    const char **name, struct strings *notes)
{
	const struct profile_credentials *stored = key_ring_find(relay->ring, DEFAULT_PROFILE);
	struct profile_credentials old = stored != NULL ? *stored : relay->ring->items[0];
	const char *old_name = profile_name(relay->call->settings, DEFAULT_PROFILE);
	bool old_works;

	if (!same_text(fresh->profile, DEFAULT_PROFILE) || old.given.token == NULL ||
	    shares_a_secret(&old, fresh) ||
	    (*name == NULL
	            ? old_name[0] == '\0'
	            : (*name)[0] == '\0' || names_are_alike(span_of(*name), span_of(old_name))))
		return 0;
	old_works = identify(relay, &old, NULL) == 0 && same_text(old.profile, DEFAULT_PROFILE);
	relay->pair = NULL;
	if (old_works && *name != NULL)
		return fail(&relay->call->error, ERR_REFUSED,
		    "This setup is for another account's first profile. Its id is \"default\", "
		    "like "
		    "that of the stored profile %s, so the two cannot be stored together. To keep "
		    "both people, add this one as a further profile in the getbased app and use "
		    "that "
		    "profile's setup command. To replace the stored one, first run `getbased-mcp "
		    "disconnect --forget --profile default`.",
		    label_of(relay->call, &old));
	if (old_works)
		*name = "";
	else if (*name == NULL)
		strings_printf(notes,
		    "The profile keeps the name %s. If this is another person, connect again with "
		    "--name.",
		    old_name);
	return 0;
}

/* Without the relay, nothing shows that a pair with two new secrets is the same person's. */
static void
remove_unverified_name(const struct call *call, struct credentials_change *change)
{
	const char *name = profile_name(call->settings, DEFAULT_PROFILE);

	if (name[0] == '\0')
		return;
	profile_name_store(&change->variables, call->settings, DEFAULT_PROFILE, "");
	strings_printf(&change->notes,
	    "The name %s is removed, since the new profile may be another person's.", name);
}

static int
add_setup(struct relay_client *relay, struct key_ring *ring, const struct profile_request *request,
    struct credentials_change *change)
{
	struct profile_credentials fresh = {&setup_names, .given = *request->setup};
	const char *name = request->name, *id;
	struct call *call = relay->call;
	bool replaces_only_pair = ring->count == 1;
	struct buf gateway = {0};
	int at;

	if (credentials_check_key(&fresh, call) != 0 ||
	    gateway_add_base(&gateway,
	        span_of(fresh.given.gateway).len > 0 ? fresh.given.gateway : DEFAULT_GATEWAY,
	        "The setup code's gateway", &call->error) != 0)
		return -1;
	fresh.given.gateway = gateway.data;
	if (!request->offline && identify_all(relay, ring, &fresh) != 0) {
		if (call->error.kind != ERR_AWAITING_PUSH)
			return -1;
		/* A pair for this same personal relay may be a relative's, so it stays. */
		replaces_only_pair &= !same_text(ring->items[0].given.gateway, gateway.data);
	}
	if (check_same_person(relay, &fresh, &name, &change->notes) != 0)
		return -1;
	if (fresh.profile[0] == '\0' && replaces_only_pair && !shares_a_secret(ring->items, &fresh))
		remove_unverified_name(call, change);
	if ((at = place(ring, fresh, replaces_only_pair, &change->notes, &call->error)) < 0)
		return -1;
	if ((id = ring->items[at].profile)[0] == '\0' && span_of(name).len > 0 && !request->offline)
		strings_printf(&change->notes,
		    "The name is not stored, since the profile's id comes with the first push. "
		    "After that, connect again with the same --setup and --name.");
	else if (id[0] == '\0' && span_of(name).len > 0)
		return fail(&call->error, ERR_ARGUMENT,
		    "Only the relay knows which profile the setup code is for, so it cannot be "
		    "named with --no-verify. Leave out one of the two.");
	if ((change->beside_default = at > 0))
		strings_printf(&change->notes,
		    "Profile %s is stored beside the others; %s stays the default.",
		    id[0] != '\0' ? id : "(id not known)", label_of(call, ring->items));
	else if (ring->count > 1)
		strings_printf(&change->notes, "Profile %s is the default.",
		    name != NULL && id[0] != '\0' ? id : label_of(call, ring->items));
	key_ring_store(&change->variables, ring, call->settings);
	return name != NULL && id[0] != '\0' ? store_name(relay, id, name, change) : 0;
}

/* Returns the id that the user means. It asks the relay only about pairs whose id is unknown. */
static const char *
find_stored(
    struct relay_client *relay, struct key_ring *ring, const struct profile_request *request)
{
	const char *typed = request->profile != NULL ? request->profile : "";
	const char *id = profiles_resolve(relay, typed);

	if (id == NULL)
		id = typed;
	for (size_t i = 0; !request->offline && i < ring->count && key_ring_find(ring, id) == NULL;
	     i++)
		if (ring->items[i].profile[0] == '\0')
			(void)identify(relay, &ring->items[i], NULL);
	return request->profile == NULL && ring->count == 1 ? ring->items[0].profile : id;
}

/* An old key opens several profiles, so one without a pair of its own can be named too. */
static bool
profile_exists(struct relay_client *relay, const char *id, bool offline)
{
	struct profiles profiles = {0};

	if (key_ring_find(relay->ring, id) != NULL ||
	    profile_name(relay->call->settings, id)[0] != '\0')
		return true;
	if (offline)
		return same_text(id, DEFAULT_PROFILE);
	return profiles_list_all(&profiles, relay) == 0 && profiles_find(&profiles, id) != NULL;
}

static int
name_profile(struct relay_client *relay, struct key_ring *ring,
    const struct profile_request *request, struct credentials_change *change)
{
	const char *id = find_stored(relay, ring, request);

	if (profile_exists(relay, id, request->offline))
		return store_name(relay, id, request->name, change);
	return fail(&relay->call->error, ERR_NOT_FOUND,
	    "%s Give its id with --profile, or its setup code with --setup. The stored profiles "
	    "are: %s.",
	    request->profile != NULL ? "The profile to name was not found."
	                             : "It is not clear which profile to name.",
	    stored_labels(relay->call, ring));
}

static int
forget_profile(struct relay_client *relay, struct key_ring *ring,
    const struct profile_request *request, struct credentials_change *change)
{
	const char *id = find_stored(relay, ring, request);
	const struct profile_credentials *found = key_ring_find(ring, id);
	struct call *call = relay->call;

	if (found == NULL)
		return fail(&call->error, ERR_NOT_FOUND,
		    "No token and key of its own are stored for profile %s, so nothing was "
		    "forgotten. --forget with no --profile removes all that are stored: %s.",
		    showable_word(id), stored_labels(call, ring));
	profile_name_store(&change->variables, call->settings, id, "");
	ring->no_default |= found == ring->items;
	drop(ring, (size_t)(found - ring->items));
	strings_printf(&change->notes, "Clients may see the profiles that are still stored: %s.",
	    stored_labels(call, ring));
	if (ring->no_default && ring->count > 0)
		strings_printf(&change->notes,
		    "No profile is the default now, so a question must name one. The next setup "
		    "command given to `getbased-mcp connect` becomes the default.");
	key_ring_store(&change->variables, ring, call->settings);
	return 0;
}

int
family_change(
    struct call *call, const struct profile_request *request, struct credentials_change *change)
{
	struct key_ring ring;
	struct relay_client relay = {.call = call, .ring = &ring, .for_setup = true};

	if (span_of(request->name).len > 0 && profile_name_check(request->name, &call->error) != 0)
		return -1;
	key_ring_load(&ring, call);
	if (request->setup != NULL)
		return add_setup(&relay, &ring, request, change);
	return request->forget ? forget_profile(&relay, &ring, request, change)
	                       : name_profile(&relay, &ring, request, change);
}
