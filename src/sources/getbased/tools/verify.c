#include "getbased/sources/getbased/tools/verify.h"

#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/options.h"
#include "getbased/sources/getbased/record/scope.h"
#include "getbased/sources/getbased/tools/reading.h"
#include "getbased/sources/getbased/wire/profiles.h"

static void
report_relay(struct findings *findings, const struct relay_client *relay)
{
	findings_add(findings, FINDING_OK, "relay", "%s answers, %s", buf_text(&relay->base),
	    span_starts(buf_span(&relay->base), "https:") ? "and its TLS certificate is verified"
	                                                  : "without TLS, on a private address");
}

static int
check_relay(struct findings *findings, const struct relay_client *relay, struct profiles *profiles)
{
	const struct error *err = &relay->call->error;
	int r = profiles_list(profiles, relay);

	if (r != 0 && err->kind != ERR_UNAUTHORIZED)
		return findings_fail(
		    findings, err->kind == ERR_SETTING ? "settings" : "relay", err);
	report_relay(findings, relay);
	if (r != 0)
		return findings_fail(findings, "token", err);
	findings_add(findings, FINDING_OK, "token", "accepted by the relay");
	return 0;
}

/* Only reports the two ids; opening the profile is what decides. */
static int
compare_key_ids(struct findings *findings, const struct relay_client *relay, struct span context)
{
	struct call *call = relay->call;
	struct envelope envelope = {0};
	struct context_key key;
	int r = -1;

	if (relay_load_key(&key, call) != 0 ||
	    envelope_parse(&envelope, context, &call->error) != 0)
		goto out;
	if (strcmp(key.id, envelope.key_id) != 0) {
		error_format(&call->error, ERR_WRONG_KEY,
		    "Wrong key: GETBASED_AGENT_CONTEXT_KEY has the key id %s, but the data was "
		    "encrypted under %s. The key here is probably stale. " ADVICE_CONNECT,
		    key.id, envelope.key_id);
		goto out;
	}
	findings_add(findings, FINDING_OK, "key", "key id %s matches the envelope's", key.id);
	r = 0;
out:
	mem_wipe(&key, sizeof(key));
	envelope_free(&envelope);
	return r == 0 ? 0 : findings_fail(findings, "key", &call->error);
}

static int
check_key(struct findings *findings, const struct relay_client *relay)
{
	char id[PROFILE_ID_MAX + 1];
	struct fetched fetched = {0};
	int r = 0;

	if (profiles_fetch(relay, NULL, &fetched, id) != 0)
		r = findings_fail(findings, "profile", &relay->call->error);
	else if (envelope_is_claimed(span_of(fetched.context)))
		r = compare_key_ids(findings, relay, span_of(fetched.context));
	fetched_free(&fetched);
	return r;
}

static void
report_profile(struct findings *findings, const struct reading *reading, bool is_default)
{
	const char *role = is_default ? " (read by default)" : "";
	long age = date_today() - reading->day;

	if (reading->push.unencrypted)
		findings_add(findings, FINDING_WARNING, "profile",
		    "%s%s is plaintext on the relay. Update the getbased app, and remove "
		    "GETBASED_ALLOW_PLAINTEXT.",
		    reading->push.profile, role);
	else if (reading->as_of[0] == '\0')
		findings_add(findings, FINDING_OK, "profile", "%s%s decrypts, and carries no date",
		    reading->push.profile, role);
	else
		findings_add(findings, age > READING_STALE_DAYS ? FINDING_WARNING : FINDING_OK,
		    "profile", "%s%s decrypts; pushed %s, %ld day%s ago%s", reading->push.profile,
		    role, reading->as_of, age > 0 ? age : 0, age == 1 ? "" : "s",
		    age > READING_STALE_DAYS ? ". Open it in the getbased app to refresh it." : "");
}

static void
add_section_names(struct buf *names, const struct reading *reading)
{
	buf_add_buf(names, &reading->withheld);
	context_add_names(names, &reading->context);
}

/* Opens the default profile, which must work, and then the others, which may not. */
static int
check_profiles(struct findings *findings, struct call *call, const struct profiles *profiles,
    struct buf *section_names)
{
	struct reading first, other;
	int r = reading_open(&first, call, NULL);

	if (r != 0) {
		findings_fail(findings, call->error.kind == ERR_SETTING ? "settings" : "profile",
		    &call->error);
	} else {
		report_profile(findings, &first, true);
		add_section_names(section_names, &first);
	}
	for (size_t i = 0; r == 0 && i < profiles->count; i++) {
		const char *id = profiles->items[i].id;

		if (strcmp(id, first.push.profile) == 0)
			continue;
		if (reading_open(&other, call, id) != 0) {
			findings_add(findings, FINDING_WARNING, "profile", "%s: %s", id,
			    call->error.message);
		} else {
			report_profile(findings, &other, false);
			add_section_names(section_names, &other);
		}
		reading_close(&other);
	}
	reading_close(&first);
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
			if (!matches_a_line(pattern, names, profiles))
				findings_add(findings, FINDING_WARNING, "scope",
				    "%.*s in %s matches no %s.", SPAN_ARGS(showable_span(pattern)),
				    setting,
				    profiles
				        ? "shared profile. Check its spelling, capitals too"
				        : "section. `getbased-mcp sections` shows their names");
}

static void
check_scope(struct findings *findings, const struct settings *settings,
    const struct profiles *profiles, const struct buf *section_names)
{
	struct buf ids = {0};

	profiles_add_ids(&ids, profiles);
	check_list(findings, settings, SETTING_DENY_SECTIONS, buf_span(section_names));
	check_list(findings, settings, SETTING_ALLOW_SECTIONS, buf_span(section_names));
	check_list(findings, settings, SETTING_ALLOW_PROFILES, buf_span(&ids));
	findings->failed |= ids.failed || section_names->failed;
	buf_free(&ids);
}

int
getbased_verify(struct call *call, struct findings *findings)
{
	struct profiles profiles = {0};
	struct buf section_names = {0};
	struct relay_client relay;
	int r = -1;

	if (relay_client_open(&relay, call) != 0) {
		findings_fail(findings, "settings", &call->error);
	} else if (check_relay(findings, &relay, &profiles) == 0 &&
	    check_key(findings, &relay) == 0 &&
	    check_profiles(findings, call, &profiles, &section_names) == 0) {
		check_scope(findings, call->settings, &profiles, &section_names);
		r = 0;
	}
	buf_free(&section_names);
	profiles_free(&profiles);
	relay_client_close(&relay);
	return r;
}
