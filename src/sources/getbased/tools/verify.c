#include "verify.h"

#include <string.h>

#include "getbased/base/options.h"
#include "reading.h"
#include "sources/getbased/record/scope.h"
#include "sources/getbased/wire/profiles.h"

/* With several tokens, one that fails is only a warning: the default profile decides, later. */
static int
check_token(struct findings *findings, struct relay_client *relay, const struct access *access,
    struct profiles *profiles)
{
	const struct error *err = &relay->call->error;
	bool alone = relay->ring->count == 1;
	const char *check = "settings";
	int r;

	relay->opened_ms = 0;
	if ((r = relay_client_use(relay, access)) == 0 &&
	    (r = profiles_list(profiles, relay)) != 0 && err->kind != ERR_SETTING)
		check = err->kind == ERR_UNAUTHORIZED ? "token" : "relay";
	if (r == 0 || err->kind == ERR_UNAUTHORIZED)
		findings_add(findings, FINDING_OK, "relay", "%s answers, %s",
		    buf_text(&relay->base),
		    span_starts(buf_span(&relay->base), "https:")
		        ? "and its TLS certificate is verified"
		        : "without TLS, on a private address");
	if (r == 0)
		findings_add(findings, FINDING_OK, "token", "%s%saccepted by the relay",
		    alone ? "" : access->names->token, alone ? "" : " is ");
	else
		findings_add(
		    findings, alone ? FINDING_FAILURE : FINDING_WARNING, check, "%s", err->message);
	return alone ? r : 0;
}

static void
report_failure(struct findings *findings, struct error *err, const struct access *access,
    const struct push *push)
{
	const char *check = err->kind == ERR_SETTING ? "settings" : "profile";

	if (err->kind == ERR_WRONG_KEY && push->key_id[0] != '\0')
		error_format(err, ERR_WRONG_KEY,
		    "Wrong key: %s has the key id %s, but the data was encrypted under %s. The key "
		    "here is probably stale. " ADVICE_CONNECT,
		    access->names->key, access->key_id, push->key_id);
	if (err->kind == ERR_WRONG_KEY ||
	    (access->key_id[0] == '\0' && err->kind != ERR_DECRYPTION))
		check = "key";
	findings_fail(findings, check, err);
}

static void
report_markers(struct findings *findings, const struct reading *reading)
{
	const struct record *record = &reading->record;
	struct buf doubts = {0};

	/* What the user withholds is no fault. */
	if (record->withheld_markers == 0 || record->unread > 0 || record->strange)
		record_add_doubts(&doubts, record);
	findings_add(findings, doubts.len > 0 ? FINDING_WARNING : FINDING_OK, "markers",
	    "%s: %zu of %zu marker lines understood%s%s", reading->push.profile, record->understood,
	    record->lab_lines, doubts.len > 0 ? "." : "", buf_text(&doubts));
	findings->failed |= doubts.failed;
	buf_free(&doubts);
}

static void
report_profile(struct findings *findings, const struct reading *reading, bool is_default)
{
	const char *role = is_default ? " (read by default)" : "";
	long age = reading->age;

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
	report_markers(findings, reading);
}

static void
check_other(struct findings *findings, const struct relay_client *relay, const char *id,
    struct buf *section_names)
{
	struct call *call = relay->call;
	struct reading reading;

	if (reading_open(&reading, call, id) == 0) {
		report_profile(findings, &reading, false);
		reading_add_names(section_names, &reading);
	} else if (call->error.kind == ERR_WRONG_KEY && key_ring_find(relay->ring, id) == NULL) {
		findings_add(findings, FINDING_WARNING, "profile",
		    "%s is on the relay under a different key. To read it too, open it in the "
		    "getbased app and give its setup command to `getbased-mcp connect`.",
		    id);
	} else {
		findings_add(
		    findings, FINDING_WARNING, "profile", "%s: %s", id, call->error.message);
	}
	reading_close(&reading);
}

/* The default profile must work, unless the user forgot it. Its failure is the last word. */
static int
check_profiles(struct findings *findings, const struct relay_client *relay,
    const struct profiles *profiles, struct buf *section_names)
{
	const struct key_ring *ring = relay->ring;
	struct call *call = relay->call;
	struct reading reading;
	int r = reading_open(&reading, call, NULL);
	struct error failure = call->error;

	if (r == 0) {
		if (!reading.push.unencrypted)
			findings_add(findings, FINDING_OK, "key",
			    "key id %s matches the envelope's", reading.push.key_id);
		report_profile(findings, &reading, true);
		reading_add_names(section_names, &reading);
	} else if (ring->no_default && failure.kind == ERR_NOT_CONFIGURED) {
		findings_add(findings, FINDING_WARNING, "profile", "%s", failure.message);
		r = 0;
	}
	for (size_t i = 0; i < profiles->count; i++) {
		const char *id = profiles->items[i].id;
		const struct access *own = key_ring_find(ring, id);

		if (r == 0 ? strcmp(id, reading.push.profile) != 0
		           : own != NULL && own != &ring->items[reading.push.access])
			check_other(findings, relay, id, section_names);
	}
	if (r != 0) {
		call->error = failure;
		report_failure(
		    findings, &call->error, &ring->items[reading.push.access], &reading.push);
	}
	reading_close(&reading);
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
	struct key_ring ring;
	struct relay_client relay = {.call = call, .ring = &ring};
	int r =
	    key_ring_load(&ring, call) == 0 ? 0 : findings_fail(findings, "settings", &call->error);

	for (size_t i = 0; r == 0 && i < ring.count; i++)
		r = check_token(findings, &relay, &ring.items[i], &profiles);
	if (r == 0 && (r = check_profiles(findings, &relay, &profiles, &section_names)) == 0)
		check_scope(findings, call->settings, &profiles, &section_names);
	buf_free(&section_names);
	profiles_free(&profiles);
	relay_client_close(&relay);
	return r;
}
