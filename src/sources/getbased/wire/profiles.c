/* Lists the profiles on the relay, and chooses the one that an id or a relay's name means. */
#include "profiles.h"

#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/text/fold.h"
#include "getbased/base/text/utf8.h"
#include "names.h"

#define IMPOSSIBLE_ID "." /* asking for it makes the relay list its ids */
#define NAME_MAX_CHARS 40
#define NAME_MAX_WORDS 4
#define ID_MAX_WORDS 6 /* a UUID has five */

int
profiles_load_filter(struct name_filter *filter, const struct relay_client *relay)
{
	int r = name_filter_load(filter, relay->call->settings,
	    relay->for_setup ? NULL : SETTING_ALLOW_PROFILES, NULL, &relay->call->error);

	filter->exact_case = true;
	return r;
}

static size_t
count_words(struct span text)
{
	size_t words = 0;

	for (bool in_word = false; text.len > 0; text = span_from(text, 1)) {
		bool letter =
		    is_alnum(text.data[0]) || text.data[0] == '\'' || (text.data[0] & 0x80) != 0;

		words += letter && !in_word;
		in_word = letter;
	}
	return words;
}

static bool
looks_like_a_name(struct span name)
{
	if (name.len == 0 || utf8_head_chars(name, NAME_MAX_CHARS).len < name.len ||
	    count_words(name) > NAME_MAX_WORDS)
		return false;
	while (name.len > 0) {
		struct span first = span_head(name, 1);
		uint32_t code = utf8_next(&name);
		bool unseen = (code >= 0x80 && code <= 0xa0) ||
		    (code >= 0x2000 && code <= 0x200c) || (code >= 0x2028 && code <= 0x206f) ||
		    code == 0x3000 || code >= 0xe0000;

		if (unseen || (code < 0x80 && !span_is_word(first, " .,'-()&/_+#:", 1)))
			return false;
	}
	return true;
}

struct profile *
profiles_find(const struct profiles *profiles, const char *id)
{
	for (size_t i = 0; i < profiles->count; i++)
		if (strcmp(profiles->items[i].id, id) == 0)
			return &profiles->items[i];
	return NULL;
}

static void
add(struct profiles *profiles, const struct name_filter *filter, const char *id, const char *name)
{
	struct span trimmed = span_trim(span_of(name));
	struct profile *profile;

	if (id == NULL || !profile_id_valid(span_of(id)) ||
	    count_words(span_of(id)) > ID_MAX_WORDS || !name_filter_permits(filter, span_of(id)))
		return;
	if ((profile = profiles_find(profiles, id)) == NULL) {
		if (profiles->count == PROFILES_MAX)
			return;
		profile = mem_append(profiles->items, profiles->count);
		profile_id_copy(profile->id, span_of(id));
	}
	if (profile->name[0] == '\0' && trimmed.len <= PROFILE_NAME_MAX) {
		memcpy(profile->name, trimmed.data, trimmed.len);
		profile->name_showable = looks_like_a_name(trimmed);
	}
}

static void
add_all(
    struct profiles *profiles, const struct name_filter *filter, const struct relay_reply *fetched)
{
	json_for_each (id, fetched->available)
		add(profiles, filter, id->string != NULL ? id->string : cJSON_GetStringValue(id),
		    NULL);
	json_for_each (entry, fetched->names)
		add(profiles, filter, json_get_string(entry, "id"), json_get_string(entry, "name"));
}

/* The ids come with a refusal, and the names, if there are any, with a profile. */
static int
list_from_relay(struct profiles *profiles, const struct relay_client *relay,
    struct relay_reply *fetched, bool with_names)
{
	struct name_filter filter;

	if (profiles_load_filter(&filter, relay) != 0 ||
	    (fetched->available == NULL && relay_fetch(relay, IMPOSSIBLE_ID, fetched) != 0))
		return -1;
	profiles->limited = name_filter_is_set(&filter);
	add_all(profiles, &filter, fetched);
	if (fetched->context != NULL) {
		/* A gateway from before profiles answers whatever is asked. */
		add(profiles, &filter, fetched->profile_id, NULL);
	} else if (with_names && profiles->count > 0) {
		if (relay_fetch(relay, profiles->items[0].id, fetched) != 0)
			return -1;
		add_all(profiles, &filter, fetched);
	}
	return 0;
}

int
profiles_list(struct profiles *profiles, const struct relay_client *relay)
{
	struct relay_reply fetched = {0};
	int r = list_from_relay(profiles, relay, &fetched, false);

	relay_reply_free(&fetched);
	return r;
}

static bool
is_sealed_for(struct span context, const char *key_id)
{
	struct envelope envelope;
	struct error unread;
	bool is = envelope_parse(&envelope, context, &unread) == 0 &&
	    strcmp(envelope.key_id, key_id) == 0;

	envelope_free(&envelope);
	return is;
}

int
profiles_try_key(struct profiles *profiles, const struct relay_client *relay, const char *key_id,
    bool takes_plaintext)
{
	struct relay_client unhurried = *relay;
	struct relay_reply fetched = {0};
	struct name_filter filter;
	int r = profiles_load_filter(&filter, relay);

	unhurried.opened_ms = 0; /* each has its own time-out, as there may be many */

	for (size_t i = 0; r == 0 && i < profiles->count; i++) {
		struct profile *p = &profiles->items[i];
		const struct profile_credentials *own = key_ring_find(relay->ring, p->id);

		if (!p->opens && (own == NULL || own == relay->pair || relay->for_setup) &&
		    (r = relay_fetch(&unhurried, p->id, &fetched)) == 0)
			p->opens = is_sealed_for(span_of(fetched.context), key_id) ||
			    (takes_plaintext && fetched.context != NULL &&
			        !looks_like_envelope(span_of(fetched.context)));
		add_all(profiles, &filter, &fetched);
	}
	relay_reply_free(&fetched);
	return r;
}

int
profiles_find_key(
    const struct relay_client *relay, const char *key_id, char id[static PROFILE_ID_MAX + 1])
{
	struct profiles profiles = {0};
	struct relay_reply fetched = {0};
	int count = -1;

	if (list_from_relay(&profiles, relay, &fetched, false) == 0 &&
	    profiles_try_key(&profiles, relay, key_id, false) == 0)
		count = 0;
	for (size_t i = 0; count >= 0 && i < profiles.count; i++)
		if (profiles.items[i].opens && count++ == 0)
			profile_id_copy(id, span_of(profiles.items[i].id));
	relay_reply_free(&fetched);
	return count;
}

int
profiles_list_all(struct profiles *profiles, struct relay_client *relay)
{
	int r = -1;

	for (size_t i = 0; i < relay->ring->count; i++)
		if (relay_client_use(relay, &relay->ring->items[i]) == 0 &&
		    profiles_list(profiles, relay) == 0)
			r = 0;
	return r;
}

/* The user may have several accounts, and an error that left one out would mislead the model. */
static struct strings
all_known_ids(const struct relay_client *relay, const struct profiles *profiles)
{
	struct strings own = {0}, *ids = relay->seen_ids != NULL ? relay->seen_ids : &own;
	struct name_filter filter;

	for (size_t i = 0; i < profiles->count; i++)
		strings_add_once(ids, span_of(profiles->items[i].id));
	if (profiles_load_filter(&filter, relay) != 0)
		return *ids;
	for (size_t i = 0; i < relay->ring->count; i++) {
		struct span id = span_of(relay->ring->items[i].profile);

		if (id.len > 0 && count_words(id) <= ID_MAX_WORDS &&
		    name_filter_permits(&filter, id))
			strings_add_once(ids, id);
	}
	return *ids;
}

static int
fail_unknown(const struct relay_client *relay, const struct profiles *profiles, const char *problem)
{
	struct strings ids = all_known_ids(relay, profiles);
	struct error *err = &relay->call->error;

	error_format(err, profiles->limited ? ERR_REFUSED : ERR_NOT_FOUND, "%s%s.", problem,
	    profiles->limited
	        ? " among those that the user shares with this client (" SETTING_ALLOW_PROFILES ")"
	        : "");
	if (ids.count == 0) {
		error_append(err, " No profile is available. %s",
		    profiles->limited ? "Ask the user to check that setting."
		                      : "Open the getbased app so that it sends one.");
		return -1;
	}
	error_append(err, " Give the profile as one of these ids:");
	for (size_t i = 0; i < ids.count; i++) {
		const char *name = profile_name(relay->call->settings, ids.items[i]);

		error_append(err, "%s %s", i > 0 ? "," : "", ids.items[i]);
		if (name[0] != '\0')
			error_append(err, " (%s)", name);
	}
	return -1;
}

int
profiles_count_named(
    const struct profiles *profiles, const char *wanted, char id[static PROFILE_ID_MAX + 1])
{
	struct buf folded = {0}, name = {0};
	int exact = 0, loose = 0;

	fold_words(&folded, span_of(wanted));
	for (size_t i = 0; i < profiles->count; i++) {
		const struct profile *p = &profiles->items[i];

		buf_truncate(&name, 0);
		fold_words(&name, span_of(p->name));
		if (strcmp(p->name, wanted) == 0)
			exact++;
		else if (exact == 0 && name.len > 0 &&
		    span_equal(buf_span(&name), buf_span(&folded)))
			loose++;
		else
			continue;
		profile_id_copy(id, span_of(p->id));
	}
	return exact != 0 ? exact : loose;
}

/* Only a name that fits exactly one profile will do: the wrong person's data is worse than none. */
static int
choose_by_name(const struct relay_client *relay, const struct profiles *profiles,
    const char *wanted, char id[static PROFILE_ID_MAX + 1])
{
	int matches = profiles_count_named(profiles, wanted, id);

	if (matches == 1)
		return 0;
	if (matches > 1)
		return fail_unknown(relay, profiles, "Several profiles have that name");
	return fail_unknown(relay, profiles,
	    span_is(span_of(wanted), settings_get(relay->call->settings, SETTING_PROFILE))
	        ? "Unknown profile: the one in " SETTING_PROFILE " was not found"
	        : "Unknown profile: that id or name was not found");
}

/* The relay's own choice might be a profile that this client may not read. */
static int
choose_default(const struct relay_client *relay, const struct profiles *profiles,
    char id[static PROFILE_ID_MAX + 1])
{
	if (profiles->count == 0)
		return fail_unknown(relay, profiles, "The relay holds no profile");
	profile_id_copy(id,
	    span_of(profiles_find(profiles, DEFAULT_PROFILE) != NULL ? DEFAULT_PROFILE
	                                                             : profiles->items[0].id));
	return 0;
}

static int
fetch_from_list(const struct relay_client *relay, const char *wanted, struct relay_reply *fetched,
    char id[static PROFILE_ID_MAX + 1])
{
	struct profiles profiles = {0};
	int r = -1;

	if (list_from_relay(&profiles, relay, fetched, wanted != NULL) == 0 &&
	    (wanted != NULL ? choose_by_name(relay, &profiles, wanted, id)
	                    : choose_default(relay, &profiles, id)) == 0 &&
	    relay_fetch(relay, id, fetched) == 0)
		r = fetched->context != NULL
		    ? 0
		    : fail_unknown(relay, &profiles, "The relay holds no data for that profile");
	return r;
}

int
profiles_fetch(const struct relay_client *relay, const char *wanted, struct relay_reply *fetched,
    char id[static PROFILE_ID_MAX + 1])
{
	struct name_filter filter;
	bool direct;

	if (profiles_load_filter(&filter, relay) != 0)
		return -1;
	direct = wanted == NULL
	    ? !name_filter_is_set(&filter)
	    : profile_id_valid(span_of(wanted)) && name_filter_permits(&filter, span_of(wanted));
	if (direct && relay_fetch(relay, wanted, fetched) != 0)
		return -1;
	if (!direct || fetched->context == NULL)
		return fetch_from_list(relay, wanted, fetched, id);
	profile_id_copy(id, span_of(wanted != NULL ? wanted : fetched->profile_id));
	return 0;
}

const char *
profiles_resolve(const struct relay_client *relay, const char *typed)
{
	if (key_ring_find(relay->ring, typed) != NULL)
		return typed;
	return profile_with_name(relay->call->settings, typed);
}
