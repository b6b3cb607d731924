/* Loads the stored tokens and keys from the settings, and writes them back as changes. */
#include "key_ring.h"

#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/settings/bundle.h"
#include "getbased/base/settings/name_filter.h"
#include "getbased/protocol/setup.h"

#define NO_DEFAULT "none"
#define NAMES(suffix) \
	{ \
		SETTING_TOKEN suffix, SETTING_CONTEXT_KEY suffix, \
		{ \
			"the getbased relay", SETTING_GATEWAY suffix \
		} \
	}

static const struct credential_names all_names[KEY_RING_MAX] = {
    NAMES(""), KEY_RING_SUFFIXES(NAMES)};

static _Thread_local struct {
	char key_id[KEY_ID_CHARS + 1], profile[PROFILE_ID_MAX + 1];
} remembered;

void
key_ring_remember(const char key_id[static KEY_ID_CHARS + 1], const char *profile)
{
	memcpy(remembered.key_id, key_id, sizeof(remembered.key_id));
	profile_id_copy(remembered.profile, span_of(profile));
}

int
credentials_load_key(
    struct context_key *key, const struct profile_credentials *pair, struct call *call)
{
	const char *name = pair->names->key, *text = pair->given.key;

	if (setting_check_secret(name, text, &call->error) != 0)
		return -1;
	if (text == NULL)
		error_format(&call->error, ERR_NOT_CONFIGURED,
		    "The key is missing: %s is not set, so the data cannot be "
		    "decrypted. " ADVICE_CONNECT,
		    name);
	else if (context_key_parse(key, text, &call->error) == 0)
		return 0;
	settings_explain(call->settings, name, &call->error);
	return -1;
}

int
credentials_check_key(struct profile_credentials *pair, struct call *call)
{
	struct context_key key;
	int r = credentials_load_key(&key, pair, call);

	if (r == 0)
		memcpy(pair->key_id, key.id, sizeof(key.id));
	mem_wipe(&key, sizeof(key));
	return r;
}

static void
find_profile(struct profile_credentials *pair, struct span list)
{
	if (strcmp(pair->key_id, remembered.key_id) == 0)
		profile_id_copy(pair->profile, span_of(remembered.profile));
	for (struct span item; name_list_next(&list, &item);)
		if (span_skip(&item, pair->key_id) && span_skip(&item, ":"))
			profile_id_copy(pair->profile, item);
}

/*
 * The bundle's field for a token takes the app's whole setup command, which has the key and the
 * relay too. A plain token beside a key is what an earlier version of the bundle stored.
 */
static void
unpack_setup_command(struct profile_credentials *pair)
{
	struct credentials *given = &pair->given;
	struct setup setup = {0};
	struct error err;

	if (setup_parse(&setup, span_of(given->token), &err) == 0)
		*given = (struct credentials){setup.token.data, setup.key.data,
		    setup.gateway.len > 0 ? setup.gateway.data : DEFAULT_GATEWAY};
	else if (given->key == NULL || strstr(given->token, "gbsetup") != NULL)
		pair->setup_fault = mem_strdup(err.message);
}

void
key_ring_load(struct key_ring *ring, struct call *call)
{
	const struct settings *settings = call->settings;
	struct span list = span_of(settings_get(settings, SETTING_KEY_PROFILES));

	*ring = (struct key_ring){0};
	for (const struct credential_names *n = all_names; n < all_names + KEY_RING_MAX; n++) {
		struct profile_credentials *pair = &ring->items[ring->count];
		const char *token = settings_get(settings, n->token), *gateway;

		if (token == NULL && n > all_names)
			continue;
		/* An added token never falls back to an address that was not stored with it. */
		if ((gateway = settings_get(settings, n->gateway.setting)) == NULL &&
		    n == all_names)
			gateway = DEFAULT_GATEWAY;
		*pair = (struct profile_credentials){
		    n, .given = {token, settings_get(settings, n->key), gateway}};
		ring->count++;
		if (bundle_is_running() && token != NULL && !setting_is_reference(token))
			unpack_setup_command(pair);
		/* A faulty key stops its own profile alone, when that is asked for. */
		if (credentials_check_key(pair, call) == 0)
			find_profile(pair, list);
	}
	ring->relay_has_other_profiles = list.len > 0;
	ring->no_default = ring->items[0].given.token != NULL &&
	    (span_is(list, NO_DEFAULT) || span_starts(list, NO_DEFAULT ","));
}

const struct profile_credentials *
key_ring_find(const struct key_ring *ring, const char *profile)
{
	for (size_t i = 0; i < ring->count; i++)
		if (ring->items[i].profile[0] != '\0' &&
		    strcmp(ring->items[i].profile, profile) == 0)
			return &ring->items[i];
	return NULL;
}

static void
set_variable(
    struct strings *changes, const struct settings *now, const char *name, const char *value)
{
	if (value != NULL || settings_get(now, name) != NULL)
		variables_set(changes, name, value);
}

void
key_ring_store(struct strings *changes, const struct key_ring *ring, const struct settings *now)
{
	struct buf list = {0};

	if (ring->no_default && ring->count > 0)
		buf_add_text(&list, NO_DEFAULT);
	for (size_t i = 0; i < KEY_RING_MAX; i++) {
		const struct profile_credentials *pair =
		    i < ring->count ? &ring->items[i] : &(struct profile_credentials){0};

		set_variable(changes, now, all_names[i].token, pair->given.token);
		set_variable(changes, now, all_names[i].key, pair->given.key);
		set_variable(changes, now, all_names[i].gateway.setting, pair->given.gateway);
		/* A "default" that is alone on its relay needs no line. */
		if (pair->profile[0] != '\0' &&
		    (ring->count > 1 || ring->relay_has_other_profiles || ring->no_default ||
		        strcmp(pair->profile, DEFAULT_PROFILE) != 0))
			buf_printf(
			    &list, "%s%s:%s", list.len > 0 ? "," : "", pair->key_id, pair->profile);
	}
	set_variable(changes, now, SETTING_KEY_PROFILES, list.data);
}
