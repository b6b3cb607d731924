/* getbased_list_profiles, and the "profile" argument of the other tools. */
#include "getbased/sources/getbased/wire/profiles.h"
#include "getbased/sources/getbased/tools/tools.h"

static void
add_listing(struct call *call, const struct profiles *profiles)
{
	for (const struct profile *p = profiles->items; p < profiles->items + profiles->count; p++)
		buf_printf(&call->text, "%s%s  %s", p > profiles->items ? "\n" : "", p->id,
		    p->name_showable         ? p->name
		        : p->name[0] != '\0' ? "(name not shown)"
		                             : "(unnamed)");
	if (profiles->count == 0)
		buf_add_text(&call->text,
		    "No profile is available. The getbased app sends the one that is open in it.");
	if (profiles->limited)
		buf_add_text(&call->footer,
		    "The user limits which profiles this client sees; others may be withheld.\n");
}

static void
add_ids(struct call *call, const struct profiles *profiles)
{
	profiles_add_ids(&call->text, profiles);
}

static int
answer_with(struct call *call, void (*add)(struct call *, const struct profiles *))
{
	struct profiles profiles = {0};
	struct relay_client relay;
	int r = -1;

	if (relay_client_open(&relay, call) == 0 && (r = profiles_list(&profiles, &relay)) == 0)
		add(call, &profiles);
	profiles_free(&profiles);
	relay_client_close(&relay);
	return r;
}

static int
list_profiles(struct call *call)
{
	return answer_with(call, add_listing);
}

static int
complete_profile(struct call *call)
{
	return answer_with(call, add_ids);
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
