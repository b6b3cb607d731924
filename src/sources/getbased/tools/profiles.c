/* getbased_list_profiles, and the "profile" argument of the other tools. */
#include "sources/getbased/wire/profiles.h"
#include "answer/profile_data.h"
#include "getbased/base/settings/bundle.h"
#include "sources/getbased/wire/names.h"
#include "sources/getbased/wire/summary.h"
#include "tools.h"

static size_t
count_open(const struct profiles *profiles)
{
	size_t count = 0;

	for (size_t i = 0; i < profiles->count; i++)
		count += profiles->items[i].opens;
	return count;
}

static void
note_failure(struct call *call, const struct profile_credentials *pair)
{
	buf_printf(&call->answer.notes, "Profile %s does not work: ",
	    pair->profile[0] != '\0' ? profile_label(call->settings, pair->profile)
	                             : "(id not known)");
	bundle_add_message(&call->answer.notes, call->error.message, call->error.kind);
	buf_add_char(&call->answer.notes, '\n');
}

/* Fails for a further pair that connect has not identified, if it adds nobody to the list. */
static int
try_key(struct profiles *profiles, const struct relay_client *relay)
{
	const struct profile_credentials *pair = relay->pair;
	size_t open_before = count_open(profiles);

	if (profiles_try_key(profiles, relay, pair->key_id,
	        settings_flag(relay->call->settings, SETTING_ALLOW_PLAINTEXT)) != 0)
		return -1;
	if (pair == relay->ring->items || pair->profile[0] != '\0' || profiles->limited ||
	    count_open(profiles) > open_before)
		return 0;
	return fail(&relay->call->error, ERR_WRONG_KEY,
	    "%s opens no further profile. It is stale, was given twice, or is for another "
	    "account's "
	    "first profile: each of those has the id \"default\", so only one can be used. Do not "
	    "answer for that person from another profile.",
	    pair->names->key);
}

/* Joins what each token sees. It fails only if none works; the notes name those that do not. */
static int
list_all(struct profiles *profiles, struct call *call, bool try_keys)
{
	struct key_ring ring;
	struct relay_client relay = {.call = call, .ring = &ring};
	struct name_filter filter;
	int r = -1;

	key_ring_load(&ring, call);
	if (profiles_load_filter(&filter, &relay) != 0)
		return -1;
	for (const struct profile_credentials *a = ring.items; a < ring.items + ring.count; a++) {
		if (relay_client_use(&relay, a) == 0 && profiles_list(profiles, &relay) == 0 &&
		    (!try_keys || try_key(profiles, &relay) == 0))
			r = 0;
		else if (name_filter_permits(&filter, span_of(a->profile)))
			note_failure(call, a);
	}
	return r;
}

/* Sex and age let a model tell people apart. They are read with the client's scope applied. */
static void
add_sex_and_age(struct buf *out, struct call *call, const char *id)
{
	struct profile_data data;

	if (profile_data_open(&data, call, id) == 0) {
		const struct header *header = &data.record.header;

		if (header->sex.len > 0)
			buf_printf(out, "  %.*s", SPAN_ARGS(header->sex));
		if (header->age.len > 0)
			buf_printf(out, "%s age %.*s", header->sex.len > 0 ? "," : " ",
			    SPAN_ARGS(header->age));
	}
	profile_data_close(&data);
}

static void
add_identity(struct buf *out, struct call *call, const struct profile *profile)
{
	const char *name = profile_name(call->settings, profile->id);

	if (name[0] != '\0' || profile->name_showable) {
		buf_add_text(out, name[0] != '\0' ? name : profile->name);
		return;
	}
	buf_add_text(out, profile->name[0] != '\0' ? "(name not shown)" : "(unnamed)");
	if (profile->opens)
		add_sex_and_age(out, call, profile->id);
}

static void
add_listing(struct call *call, const struct profiles *profiles)
{
	bool all_open = count_open(profiles) == profiles->count;

	for (size_t i = 0; i < profiles->count; i++) {
		const struct profile *p = &profiles->items[i];

		buf_printf(&call->answer.body, "%s%s  ", i > 0 ? "\n" : "", p->id);
		add_identity(&call->answer.body, call, p);
		if (!all_open)
			buf_add_text(
			    &call->answer.body, p->opens ? "  [can be opened]" : "  [locked]");
	}
	if (profiles->count == 0)
		buf_add_text(&call->answer.body,
		    "No profile is available. The getbased app sends the one that is open in it.");
	if (!all_open)
		bundle_add_message(&call->answer.notes,
		    "A locked profile cannot be opened: no working token and key are stored for "
		    "it. To add it, the user opens it in the getbased app and gives its setup "
		    "command to `getbased-mcp connect`.\n",
		    ERR_NONE);
	if (profiles->limited)
		buf_add_text(&call->answer.notes,
		    "The user limits which profiles this client sees; others may be withheld.\n");
}

static int
list_profiles(struct call *call)
{
	struct profiles profiles = {0};
	struct strings replies = {0};
	int r;

	call->replies = &replies; /* so that each profile is fetched once */
	if ((r = list_all(&profiles, call, true)) == 0)
		add_listing(call, &profiles);
	call->replies = NULL;
	return r;
}

static int
complete_profile(struct call *call)
{
	struct profiles profiles = {0};
	int r = list_all(&profiles, call, false);

	for (size_t i = 0; i < profiles.count; i++)
		buf_printf(&call->answer.body, "%s\n", profiles.items[i].id);
	return r;
}

const struct param profile_param = {
    .name = PROFILE_ARGUMENT,
    .description = "Id or name; omit for the default.",
    .completer = &(const struct completer){complete_profile, &getbased_list_profiles},
};

const struct tool getbased_list_profiles = {
    .name = "getbased_list_profiles",
    .title = "List profiles",
    .description =
        "Ids and names of the people whose health data is shared, for the profile argument.",
    .run = list_profiles,
};
