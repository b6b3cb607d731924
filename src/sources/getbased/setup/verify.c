/* Tries each token, key and profile for doctor and connect, and reports each step. */
#include "setup.h"

#include <string.h>

#include "getbased/base/options.h"
#include "sources/getbased/query/sections.h"
#include "sources/getbased/record/scope.h"
#include "sources/getbased/tools/answer/profile_data.h"
#include "sources/getbased/wire/names.h"
#include "sources/getbased/wire/profiles.h"

/* The app stops pushing without a word, and merely opening it pushes nothing. */
#define ADVICE_OLD_PUSH \
	". Open it in the getbased app, since newer entries may be missing here. Check that Sync " \
	"is on under Settings → Data (moving to another copy of the app turns it off), and that " \
	"Agent Access is on. Then change \"Push wearable daily series\" to force a push, and run " \
	"`getbased-mcp doctor` again."

/* With several tokens, one that fails does not end the job. Its profile reports it later. */
static int
check_token(struct findings *findings, struct relay_client *relay,
    const struct profile_credentials *pair, struct profiles *profiles)
{
	const struct error *err = &relay->call->error;
	bool alone = relay->ring->count == 1;
	const char *check = "settings";
	int r;

	relay->opened_ms = 0;
	if ((r = relay_client_use(relay, pair)) == 0 && (r = profiles_list(profiles, relay)) != 0 &&
	    err->kind != ERR_SETTING)
		check = err->kind == ERR_UNAUTHORIZED ? "token" : "relay";
	if (r == 0 || err->kind == ERR_UNAUTHORIZED)
		findings_add(findings, FINDING_OK, "relay", "%s answers, %s",
		    buf_text(&relay->base),
		    span_starts(buf_span(&relay->base), "https:")
		        ? "and its TLS certificate is verified"
		        : "without TLS, on a private address");
	if (r == 0)
		findings_add(findings, FINDING_OK, "token", "%s%saccepted by the relay",
		    alone ? "" : pair->names->token, alone ? "" : " is ");
	else if (alone)
		findings_fail(findings, check, err);
	else if (pair->profile[0] == '\0' && pair != relay->ring->items)
		findings_add(findings, FINDING_FAILURE, CHECK_PROFILE, "The profile of %s: %s",
		    pair->names->token, err->message);
	return alone ? r : 0;
}

static void
report_failure(struct findings *findings, struct error *err, const struct profile_credentials *pair,
    const struct decrypted_summary *push)
{
	const char *check = err->kind == ERR_SETTING ? "settings" : CHECK_PROFILE;

	if (err->kind == ERR_WRONG_KEY && push->key_id[0] != '\0')
		error_format(err, ERR_WRONG_KEY,
		    "Wrong key: %s has the key id %s, but the data was encrypted under %s. The key "
		    "here is probably stale. " ADVICE_CONNECT,
		    pair->names->key, pair->key_id, push->key_id);
	if (err->kind == ERR_WRONG_KEY || (pair->key_id[0] == '\0' && err->kind != ERR_DECRYPTION))
		check = "key";
	findings_fail(findings, check, err);
}

static void
report_markers(struct findings *findings, const struct profile_data *data)
{
	const struct record *record = &data->record;
	struct buf doubts = {0};

	/* What the user withholds is no fault. */
	if (!record->labs_limited || record->unparsed_count > 0 || record->unknown_layout)
		record_add_incomplete_reasons(&doubts, record);
	findings_add(findings, doubts.len > 0 ? FINDING_WARNING : FINDING_OK, "markers",
	    "%s: %zu of %zu marker lines understood%s%s", data->push.label, record->parsed_count,
	    record->lab_lines, doubts.len > 0 ? "." : "", buf_text(&doubts));
}

static void
report_profile(struct findings *findings, const struct profile_data *data, bool is_default)
{
	const char *role = is_default ? " (read by default)" : "";
	long age = data->age;

	if (data->push.unencrypted)
		findings_add(findings, FINDING_WARNING, CHECK_PROFILE,
		    "%s%s is plaintext on the relay. Update the getbased app, and remove "
		    "GETBASED_ALLOW_PLAINTEXT.",
		    data->push.label, role);
	else if (data->as_of[0] == '\0')
		findings_add(findings, FINDING_OK, CHECK_PROFILE,
		    "%s%s decrypts, and carries no date", data->push.label, role);
	else
		findings_add(findings, age > PUSH_STALE_DAYS ? FINDING_WARNING : FINDING_OK,
		    CHECK_PROFILE, "%s%s decrypts; pushed %s, %ld day%s ago%s", data->push.label,
		    role, data->as_of, age > 0 ? age : 0, age == 1 ? "" : "s",
		    age > PUSH_STALE_DAYS ? ADVICE_OLD_PUSH : "");
	report_markers(findings, data);
}

static void
check_other(struct findings *findings, const struct relay_client *relay, const char *id,
    struct buf *section_names)
{
	struct call *call = relay->call;
	const char *label = profile_label(call->settings, id);
	bool stored = key_ring_find(relay->ring, id) != NULL;
	struct profile_data data;

	if (profile_data_open(&data, call, id) == 0) {
		report_profile(findings, &data, false);
		profile_data_add_names(section_names, &data);
	} else if (call->error.kind == ERR_WRONG_KEY && !stored) {
		findings_add(findings, FINDING_WARNING, CHECK_PROFILE,
		    "%s is on the relay under a different key. To read it too, open it in the "
		    "getbased app and give its setup command to `getbased-mcp connect`.",
		    label);
	} else {
		findings_add(findings, stored ? FINDING_FAILURE : FINDING_WARNING, CHECK_PROFILE,
		    "%s: %s", label, call->error.message);
	}
	profile_data_close(&data);
}

/* The default profile must work, unless the user forgot it. Its failure is the last word. */
static int
check_profiles(struct findings *findings, const struct relay_client *relay,
    const struct strings *ids, struct buf *section_names)
{
	const struct key_ring *ring = relay->ring;
	struct call *call = relay->call;
	struct profile_data data;
	int r = profile_data_open(&data, call, NULL);
	struct error failure = call->error;

	if (r == 0) {
		if (!data.push.unencrypted)
			findings_add(findings, FINDING_OK, "key",
			    "key id %s matches the envelope's", data.push.key_id);
		report_profile(findings, &data, true);
		profile_data_add_names(section_names, &data);
	} else if (ring->no_default && failure.kind == ERR_NOT_CONFIGURED) {
		findings_add(findings, FINDING_WARNING, CHECK_PROFILE, "%s", failure.message);
		r = 0;
	}
	for (size_t i = 0; i < ids->count; i++) {
		const char *id = ids->items[i];
		const struct profile_credentials *own = key_ring_find(ring, id);

		if (r == 0 ? strcmp(id, data.push.profile) != 0
		           : own != NULL && own != &ring->items[data.push.pair_index])
			check_other(findings, relay, id, section_names);
	}
	if (r != 0) {
		call->error = failure;
		report_failure(
		    findings, &call->error, &ring->items[data.push.pair_index], &data.push);
	}
	profile_data_close(&data);
	return r;
}

static bool
matches_a_line(struct span pattern, struct span names, bool exact_case)
{
	for (struct span name; span_next_line(&names, &name);)
		if (name_matches(pattern, name, exact_case))
			return true;
	return false;
}

/* Such a name is no mistake, even if the record lacks the section. Only a deny list takes "dna". */
static bool
is_built_in_section(struct span name, const char *setting)
{
	const char *sections = section_names_for(name);

	if (strcmp(setting, SETTING_DENY_SECTIONS) == 0 && !span_ends(name, "*"))
		return sections != NULL;
	return name_list_matches(sections, name, false);
}

/* Warns of each pattern in the setting that matches none of the names, which stand one a line. */
static void
check_list(struct findings *findings, const struct settings *settings, const char *setting,
    struct span names)
{
	bool profiles = strcmp(setting, SETTING_ALLOW_PROFILES) == 0;
	const char *lists[SETTINGS_LAYERS];

	settings_layers(settings, setting, lists);
	for (size_t i = 0; i < SETTINGS_LAYERS; i++)
		for (struct span rest = span_of(lists[i]), pattern;
		     name_list_next(&rest, &pattern);)
			if (!matches_a_line(pattern, names, profiles) &&
			    (profiles || !is_built_in_section(pattern, setting)))
				findings_add(findings, FINDING_WARNING, "scope",
				    "%.*s in %s matches no %s.", SPAN_ARGS(showable_span(pattern)),
				    setting,
				    profiles
				        ? "shared profile. It takes ids, not names: check its "
				          "spelling, capitals too"
				        : "section. `getbased-mcp sections` shows their names");
}

static void
check_scope(struct findings *findings, const struct settings *settings, const struct strings *ids,
    const struct buf *section_names)
{
	check_list(findings, settings, SETTING_DENY_SECTIONS, buf_span(section_names));
	check_list(findings, settings, SETTING_ALLOW_SECTIONS, buf_span(section_names));
	check_list(findings, settings, SETTING_ALLOW_PROFILES, span_of(strings_join(ids, "\n")));
}

/* A stored profile whose token is revoked may be in no relay's list. */
static struct strings
shared_ids(const struct relay_client *relay, const struct profiles *profiles)
{
	struct strings ids = {0};
	struct name_filter filter;

	for (size_t i = 0; i < profiles->count; i++)
		strings_add(&ids, span_of(profiles->items[i].id));
	for (size_t i = 0; i < relay->ring->count; i++) {
		struct span id = span_of(relay->ring->items[i].profile);

		if (id.len > 0 && profiles_load_filter(&filter, relay) == 0 &&
		    name_filter_permits(&filter, id))
			strings_add_once(&ids, id);
	}
	return ids;
}

int
getbased_verify(struct call *call, struct findings *findings)
{
	struct profiles profiles = {0};
	struct buf section_names = {0};
	struct key_ring ring;
	struct relay_client relay = {.call = call, .ring = &ring};
	struct strings ids;

	if (!profile_names_are_valid(call->settings))
		findings_add(findings, FINDING_WARNING, "settings",
		    "A part of " SETTING_PROFILE_NAMES
		    " is not ID:NAME in UTF-8, so that profile has no name. "
		    "Give it again with `getbased-mcp connect --profile ID --name NAME`.");
	key_ring_load(&ring, call);
	for (size_t i = 0; i < ring.count; i++)
		if (check_token(findings, &relay, &ring.items[i], &profiles) != 0)
			return -1;
	ids = shared_ids(&relay, &profiles);
	if (check_profiles(findings, &relay, &ids, &section_names) != 0)
		return -1;
	check_scope(findings, call->settings, &ids, &section_names);
	return 0;
}
