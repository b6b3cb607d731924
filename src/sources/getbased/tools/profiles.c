/* getbased_list_profiles, and the "profile" argument of the other tools. */
#include "sources/getbased/wire/profiles.h"
#include "sources/getbased/wire/push.h"
#include "tools.h"

/* Joins what each token sees. It fails only if none works; the footer names those that do not. */
static int
list_all(struct profiles *profiles, struct call *call, bool try_keys)
{
	bool plaintext = settings_flag(call->settings, SETTING_ALLOW_PLAINTEXT);
	struct key_ring ring;
	struct relay_client relay = {.call = call, .ring = &ring};
	struct name_filter filter;
	int r = -1;

	if (key_ring_load(&ring, call) != 0 || profiles_load_filter(&filter, &relay) != 0)
		return -1;
	for (const struct access *a = ring.items; a < ring.items + ring.count; a++) {
		if (relay_client_use(&relay, a) == 0 && profiles_list(profiles, &relay) == 0 &&
		    (!try_keys || profiles_try_key(profiles, &relay, a->key_id, plaintext) == 0))
			r = 0;
		else if (name_filter_permits(&filter, span_of(a->profile)))
			buf_printf(&call->answer.notes, "Profile %s does not work: %s\n",
			    a->profile[0] != '\0' ? a->profile : "(id not known)",
			    call->error.message);
	}
	relay_client_close(&relay);
	return r;
}

static void
add_listing(struct call *call, const struct profiles *profiles)
{
	bool all_open = true;

	for (size_t i = 0; i < profiles->count; i++)
		all_open &= profiles->items[i].opens;
	for (size_t i = 0; i < profiles->count; i++) {
		const struct profile *p = &profiles->items[i];

		buf_printf(&call->answer.body, "%s%s  %s", i > 0 ? "\n" : "", p->id,
		    p->name_showable         ? p->name
		        : p->name[0] != '\0' ? "(name not shown)"
		                             : "(unnamed)");
		if (!all_open)
			buf_add_text(
			    &call->answer.body, p->opens ? "  [can be opened]" : "  [locked]");
	}
	if (profiles->count == 0)
		buf_add_text(&call->answer.body,
		    "No profile is available. The getbased app sends the one that is open in it.");
	if (!all_open)
		buf_add_text(&call->answer.notes,
		    "A locked profile cannot be opened: no working token and key are stored for "
		    "it. To add it, the user opens it in the getbased app and gives its setup "
		    "command to `getbased-mcp connect`.\n");
	if (profiles->limited)
		buf_add_text(&call->answer.notes,
		    "The user limits which profiles this client sees; others may be withheld.\n");
}

static int
list_profiles(struct call *call)
{
	struct profiles profiles = {0};
	int r = list_all(&profiles, call, true);

	if (r == 0)
		add_listing(call, &profiles);
	profiles_free(&profiles);
	return r;
}

static int
complete_profile(struct call *call)
{
	struct profiles profiles = {0};
	int r = list_all(&profiles, call, false);

	profiles_add_ids(&call->answer.body, &profiles);
	profiles_free(&profiles);
	return r;
}

const struct param profile_param = {
    .name = "profile",
    .description = "Profile id; omit for the default.",
    .completer = &(const struct completer){complete_profile, &getbased_list_profiles},
};

const struct tool getbased_list_profiles = {
    .name = "getbased_list_profiles",
    .title = "List profiles",
    .description = "Ids of the people whose health data is shared, for the profile argument.",
    .run = list_profiles,
};
