/* Looks for profiles in the arguments that a call would otherwise ignore. */
#include "intent.h"

#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/options.h"
#include "getbased/base/text/utf8.h"
#include "profiles.h"

/* Profiles that this client may not read count too: the default person must not stand in. */
struct known_profiles {
	struct relay_client relay;
	bool may_ask_relay;
	struct profiles on_relay;
};

/* A request may hold 100,000 values, so the work on each is freed at once. */
static bool
is_stored_profile(const struct relay_client *relay, const char *text)
{
	struct mem_scope scratch = {0};
	bool is_stored;

	mem_enter(&scratch);
	is_stored = profiles_resolve(relay, text) != NULL;
	mem_release(&scratch);
	return is_stored;
}

/* Returns the id of the profile that the value names, or NULL. */
static const char *
find_profile(struct known_profiles *known, const cJSON *value)
{
	const char *text = string_copy(utf8_trim(span_of(cJSON_GetStringValue(value))));

	if (text[0] != '\0' && is_stored_profile(&known->relay, text))
		return profiles_resolve(&known->relay, text);
	if (!profile_id_valid(span_of(text)))
		return NULL;
	if (known->may_ask_relay)
		(void)profiles_list_all(&known->on_relay, &known->relay);
	known->may_ask_relay = false;
	return profiles_find(&known->on_relay, text) != NULL ? text : NULL;
}

const char *
intent_filler_profile(struct call *call, const struct key_ring *ring)
{
	struct known_profiles known = {
	    {.call = call, .ring = ring, .for_setup = true}, .may_ask_relay = true};

	return find_profile(&known, json_get(call->raw_arguments, PROFILE_ARGUMENT));
}

static bool
names_another(struct known_profiles *known, const cJSON *value, const char *opened_id)
{
	const char *id;

	json_for_each (member, value)
		if (names_another(known, member, opened_id))
			return true;
	/* Too many of a client's own arguments have the value "default". */
	return (id = find_profile(known, value)) != NULL && strcmp(id, opened_id) != 0 &&
	    strcmp(id, DEFAULT_PROFILE) != 0;
}

int
intent_check_arguments(struct call *call, const struct key_ring *ring, const char *opened_id)
{
	bool writes = call->tool != NULL && call->tool->effect != TOOL_READS;
	/* An answer says whose it is, so only a write is worth one more request. */
	struct known_profiles known = {
	    {.call = call, .ring = ring, .for_setup = true}, .may_ask_relay = writes};

	if (call->tool == NULL || tool_param_index(call->tool, PROFILE_ARGUMENT) < 0 ||
	    (!writes && call_string(call, PROFILE_ARGUMENT) != NULL))
		return 0;
	json_for_each (value, call->raw_arguments)
		if (tool_param_index(call->tool, value->string) < 0 &&
		    names_another(&known, value, opened_id))
			return fail(&call->error, ERR_ARGUMENT,
			    "%s has no argument \"%s\", and that one names a profile. %s Call "
			    "again with the person in the argument \"" PROFILE_ARGUMENT "\" alone.",
			    call->tool->name, showable_word(value->string),
			    writes ? "Nothing was sent."
			           : "Nothing is shown, as it could be another person's.");
	return 0;
}
