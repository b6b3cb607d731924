/* Turns the names that a user types for sections and profiles into those that a limit stores. */
#include "setup.h"

#include "getbased/sources.h"
#include "sources/getbased/query/sections.h"
#include "sources/getbased/tools/answer/profile_data.h"
#include "sources/getbased/wire/names.h"
#include "sources/getbased/wire/profiles.h"

static struct profiles
list_profiles(struct call *call)
{
	struct key_ring ring;
	struct relay_client relay = {.call = call, .ring = &ring, .for_setup = true};
	struct profiles profiles = {0};

	key_ring_load(&ring, call);
	(void)profiles_list_all(&profiles, &relay);
	return profiles;
}

/* Adds a section's own spelling of its name, or a pattern that matches a section. */
static void
add_exact(struct strings *names, const struct profile_data *data, struct span typed)
{
	struct buf known = {0};

	profile_data_add_names(&known, data);
	for (struct span rest = buf_span(&known), name; span_next_line(&rest, &name);)
		if (name_matches(typed, name, false))
			strings_add_once(names, span_ends(typed, "*") ? typed : name);
}

static void
add_nearest(struct strings *names, const struct profile_data *data, struct span typed)
{
	struct name_set meant = sections_find(&data->record, typed, false).meant;

	for (size_t i = 0; i < meant.count; i++)
		if (name_list_check(string_copy(meant.names[i]), "", &(struct error){0}) == 0)
			strings_add_once(names, meant.names[i]);
}

/* Users make categories of their own, which only their records can tell. */
static void
search_records(struct strings *names, struct call *call, struct span typed,
    void (*add)(struct strings *, const struct profile_data *, struct span))
{
	struct profiles profiles = list_profiles(call);

	for (size_t i = 0; i < profiles.count; i++) {
		struct profile_data data;

		if (profile_data_open(&data, call, profiles.items[i].id) == 0)
			add(names, &data, typed);
	}
}

void
resolve_section(struct call *call, const char *typed, bool offline, struct strings *names)
{
	struct span word = span_of(typed);
	bool is_pattern = span_find(word, SPAN("*")) != SPAN_NOT_FOUND;
	const char *known = is_pattern ? NULL : section_names_for(word);

	/* A category of the user's own wins over an everyday word, as it does in a call. */
	if (!offline && !span_is(word, known))
		search_records(names, call, word, add_exact);
	if (names->count > 0)
		return;
	for (struct span rest = span_of(known), name; name_list_next(&rest, &name);)
		strings_add(names, name);
	if (is_pattern && offline && name_list_check(typed, "", &call->error) == 0)
		strings_add(names, word);
	else if (!is_pattern && !offline && known == NULL)
		search_records(names, call, word, add_nearest);
}

void
resolve_profile(struct call *call, const char *typed, bool offline, struct strings *names)
{
	struct key_ring ring;
	struct profiles profiles;
	char named[PROFILE_ID_MAX + 1];
	const char *id;

	key_ring_load(&ring, call);
	id = profiles_resolve(&(struct relay_client){.call = call, .ring = &ring}, typed);
	/* The env file does not record a lone profile with the id "default". */
	if (id == NULL && offline && span_is(span_of(typed), DEFAULT_PROFILE))
		id = typed;
	profiles = id != NULL || offline ? (struct profiles){0} : list_profiles(call);
	for (size_t i = 0; i < profiles.count; i++)
		if (name_matches(span_of(typed), span_of(profiles.items[i].id), true))
			id = typed;
	if (id == NULL && profiles_count_named(&profiles, typed, named) == 1)
		id = named;
	if (id != NULL)
		strings_add(names, span_of(id));
}

const char *
label_profile(const struct settings *settings, const char *id)
{
	struct span recorded = span_of(settings_get(settings, SETTING_KEY_PROFILES)), key_id;
	bool known = profile_name(settings, id)[0] != '\0';

	for (struct span item; name_list_next(&recorded, &item);)
		known |= span_next(&item, ':', &key_id) && span_is(item, id);
	return known ? profile_label(settings, id) : NULL;
}

int
getbased_list_sections(struct section_list *list, struct call *call, const char *profile)
{
	struct profile_data data;

	if (profile_data_open(&data, call, profile) != 0)
		return -1;
	list->profile = data.push.label;
	context_add_names(&list->shared, &data.context);
	buf_add_buf(&list->withheld, &data.withheld);
	return 0;
}
