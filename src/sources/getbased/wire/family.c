#include "family.h"

#include <string.h>

#include "getbased/base/options.h"
#include "getbased/protocol/setup.h"
#include "profiles.h"
#include "push.h"

static const struct access_names setup_names = {"the setup code's token", "The setup code's key",
    {"the getbased relay", "the setup code's gateway"}};

static bool
same_text(const char *a, const char *b)
{
	return span_of(a).len > 0 && span_equal(span_of(a), span_of(b));
}

static const char *
name_of(const struct access *access)
{
	return access->profile[0] != '\0' ? access->profile : "(id not known)";
}

static void
drop(struct key_ring *ring, size_t at)
{
	ring->count--;
	memmove(
	    &ring->items[at], &ring->items[at + 1], (ring->count - at) * sizeof(ring->items[0]));
}

/* Gives the pair the profile that its key opens: the hinted one, or else any. */
static int
identify(struct relay_client *relay, struct access *access, const char *hint)
{
	struct push push = {0};
	int r;

	relay->opened_ms = 0;
	if ((r = relay_client_use(relay, access)) == 0 &&
	    (hint == NULL || push_open_with(&push, relay, hint) != 0))
		r = push_open_with(&push, relay, NULL);
	if (r == 0)
		profile_id_copy(access->profile, span_of(push.profile));
	buf_free(&push.text);
	return r;
}

/* Names the profile that a first pair gave by default while it worked. */
static int
presume(struct relay_client *relay, struct access *old, const struct access *witness)
{
	struct fetched fetched = {0};
	int r = 0;

	profile_id_copy(
	    old->profile, span_of(settings_get(relay->call->settings, SETTING_PROFILE)));
	if (old->profile[0] == '\0' && (r = relay_client_use(relay, witness)) == 0)
		r = profiles_fetch(relay, NULL, &fetched, old->profile);
	fetched_free(&fetched);
	return r;
}

/* Finds whose a stored pair is, or was. The new token shows key ids even if the old one is dead. */
static int
identify_stored(struct relay_client *relay, struct access *old, const struct access *fresh)
{
	const struct error *err = &relay->call->error;
	int count;

	if (identify(relay, old, settings_get(relay->call->settings, SETTING_PROFILE)) == 0)
		return 0;
	if (err->kind == ERR_MEMORY)
		return -1;
	if (same_text(old->given.token, fresh->given.token)) {
		profile_id_copy(old->profile, span_of(fresh->profile));
		return 0;
	}
	relay->opened_ms = 0;
	if (err->kind == ERR_WRONG_KEY)
		return presume(relay, old, old);
	if (relay_client_use(relay, fresh) != 0 ||
	    (count = profiles_find_key(relay, old->key_id, old->profile)) < 0)
		return -1;
	return count > 0 ? 0 : presume(relay, old, fresh);
}

static int
identify_all(struct relay_client *relay, struct key_ring *ring, struct access *fresh)
{
	struct error *err = &relay->call->error;
	struct profiles profiles = {0};
	const char *hint = NULL;
	int r;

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
	if ((r = profiles_list(&profiles, relay)) == 0)
		ring->has_company = profiles.count > 1;
	profiles_free(&profiles);
	if (r != 0)
		return -1;
	for (struct access *old = ring->items; old < ring->items + ring->count; old++)
		if (old->profile[0] == '\0' && old->key_id[0] != '\0' &&
		    !same_text(old->key_id, fresh->key_id) &&
		    identify_stored(relay, old, fresh) != 0)
			return -1;
	return 0;
}

/* A new token keeps the key, and a new key keeps the token. */
static bool
shares_a_secret(const struct access *old, const struct access *fresh)
{
	return same_text(old->key_id, fresh->key_id) ||
	    same_text(old->given.token, fresh->given.token);
}

static bool
is_replaced(const struct access *old, const struct access *fresh, bool alone)
{
	if (old->given.token == NULL || old->key_id[0] == '\0' ||
	    same_text(old->key_id, fresh->key_id))
		return true;
	if (fresh->profile[0] != '\0')
		return same_text(old->profile, fresh->profile);
	/* Offline, nothing tells a second person from the first one's new secrets. */
	return alone || shares_a_secret(old, fresh);
}

/* Puts the new pair in the place of those that it replaces, or else last. Gives that, or -1. */
static int
place(struct key_ring *ring, struct access fresh, struct call *call)
{
	const struct key_ring before = *ring;
	size_t at = KEY_RING_MAX;

	for (size_t i = before.count; i-- > 0;) {
		const struct access *old = &before.items[i];

		if (!is_replaced(old, &fresh, before.count == 1))
			continue;
		if (old->given.token != NULL &&
		    !(same_text(old->given.token, fresh.given.token) &&
		        same_text(old->key_id, fresh.key_id)))
			buf_printf(&call->text, "The new token and key replace those in %s.\n",
			    old->names->token);
		if (fresh.profile[0] == '\0' && shares_a_secret(old, &fresh))
			profile_id_copy(fresh.profile, span_of(old->profile));
		drop(ring, at = i);
	}
	if (ring->count == KEY_RING_MAX)
		return fail(&call->error, ERR_REFUSED,
		    "%d profiles are stored, which is the limit. Forget one first, with "
		    "`getbased-mcp disconnect --forget --profile ID`.",
		    KEY_RING_MAX);
	at = ring->no_default ? 0 : at < ring->count ? at : ring->count;
	memmove(&ring->items[at + 1], &ring->items[at], (ring->count++ - at) * sizeof(fresh));
	ring->items[at] = fresh;
	ring->no_default = false;
	return (int)at;
}

int
family_add_setup(struct call *call, const struct credentials *setup, bool offline,
    struct credentials_change *change)
{
	struct access fresh = {&setup_names, .given = *setup};
	struct key_ring ring;
	struct relay_client relay = {.call = call, .ring = &ring, .for_setup = true};
	struct buf gateway = {0};
	int at, r = -1;

	if (key_ring_load(&ring, call) != 0 || access_check_key(&fresh, call) != 0 ||
	    gateway_add_base(&gateway,
	        span_of(setup->gateway).len > 0 ? setup->gateway : DEFAULT_GATEWAY,
	        "The setup code's gateway", &call->error) != 0)
		goto out;
	fresh.given.gateway = gateway.data;
	if ((!offline && identify_all(&relay, &ring, &fresh) != 0) ||
	    (at = place(&ring, fresh, call)) < 0)
		goto out;
	if ((change->beside_default = at > 0))
		buf_printf(&call->text,
		    "Profile %s is stored beside the others; %s stays the default.\n",
		    name_of(&ring.items[at]), name_of(&ring.items[0]));
	else if (ring.count > 1)
		buf_printf(&call->text, "Profile %s is the default.\n", name_of(&ring.items[0]));
	key_ring_add_lines(&change->lines, &ring, call->settings);
	r = buf_check(&change->lines, &call->error);
out:
	relay_client_close(&relay);
	buf_free(&gateway);
	return r;
}

int
family_forget(struct call *call, const char *id, struct credentials_change *change)
{
	struct key_ring ring;
	struct relay_client relay = {.call = call, .ring = &ring, .for_setup = true};
	const struct access *found;

	if (key_ring_load(&ring, call) != 0)
		return -1;
	for (size_t i = 0; i < ring.count && key_ring_find(&ring, id) == NULL; i++)
		if (ring.items[i].profile[0] == '\0')
			(void)identify(&relay, &ring.items[i], NULL);
	relay_client_close(&relay);
	if ((found = key_ring_find(&ring, id)) == NULL) {
		error_format(&call->error, ERR_NOT_FOUND,
		    "No token and key of its own are stored for profile %s, so nothing was "
		    "forgotten. --forget with no --profile removes all that are stored",
		    showable_word(id));
		for (size_t i = 0; i < ring.count && ring.items[i].given.token != NULL; i++)
			error_append(
			    &call->error, "%s %s", i > 0 ? "," : ":", name_of(&ring.items[i]));
		error_append(&call->error, ".");
		return -1;
	}
	ring.no_default |= found == ring.items;
	drop(&ring, (size_t)(found - ring.items));
	if (ring.no_default && ring.count > 0)
		buf_add_text(&call->text,
		    "No profile is the default now, so a question must name one. The next setup "
		    "command given to `getbased-mcp connect` becomes the default.\n");
	key_ring_add_lines(&change->lines, &ring, call->settings);
	return buf_check(&change->lines, &call->error);
}
