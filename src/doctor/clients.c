/* Checks each client's entry: its command, its own settings, and what it may see. */
#include "checks.h"

#include <string.h>

#include "getbased/base/os/file.h"
#include "getbased/connect/access.h"
#include "getbased/connect/catalog.h"
#include "getbased/mcp/policy.h"

/*
 * The command is not started: in an entry that is not ours, it could be anything. Every build of
 * this program holds this setting's name, and none is a script, as the Python package's is.
 */
static bool
is_another_program(const char *command)
{
	struct buf bytes = {0};
	struct error err;
	bool other = file_read(command, CONFIG_MAX_BYTES, &bytes, NULL, &err) == 0 &&
	    (span_starts(buf_span(&bytes), "#!") ||
	        span_find(buf_span(&bytes), SPAN(SETTING_CALLS_PER_MINUTE)) == SPAN_NOT_FOUND);

	buf_free(&bytes);
	return other;
}

static void
check_command(
    struct findings *findings, const struct client *client, const struct client_file *file)
{
	const struct entry *entry = &file->entry;
	const char *command = entry->command, *fault = NULL;
	enum finding_level level = FINDING_FAILURE;
	struct buf env_file = {0};

	if (!path_is_absolute(span_of(command))) {
		level = FINDING_WARNING;
		fault = "is not a full path, so it may start another program or none";
	} else if (file_kind(command) != FILE_IS_REGULAR || !file_can_run(command)) {
		fault = "is missing or cannot be run";
	} else if (is_another_program(command)) {
		fault =
		    "is not this program, so your limits may not hold. The Python package of the "
		    "same name may have overwritten it: remove that, and install this one again";
	} else if (entry->words.count > 2 ||
	    (entry->words.count == 2 && strcmp(entry->words.items[1], ENTRY_ARGUMENT) != 0)) {
		fault = "has other arguments than " ENTRY_ARGUMENT;
	} else if (variables_get(&entry->env, SETTING_TOKEN) == NULL &&
	    entry_names_other_env_file(&env_file, entry) && !file_exists(env_file.data)) {
		/* As when it was pinned in a Snap's folder, which goes with that revision. */
		fault = "is given a HOME or XDG_CONFIG_HOME that holds no env file";
	}
	if (fault != NULL)
		findings_add(findings, level, "client",
		    "%s: the command in %s %s. Run `getbased-mcp connect %s`.", client->name,
		    file->path, fault, client->name);
}

/* Whether the main job may go otherwise for this client than it did for the user. */
static bool
needs_own_check(const struct entry *entry, const struct source *source,
    const struct settings *settings, bool has_secret)
{
	struct buf env_file = {0};
	bool differs = settings_flag(settings, SETTING_NO_ENV_FILE), limited = false;

	for (const char *const *name = trust_settings; *name != NULL; name++)
		differs |=
		    variables_get(&entry->env, *name) != NULL && source_is_begun(source, settings);
	for (const struct source_setting *row = source->settings; row->name != NULL; row++) {
		differs |= variables_get(&entry->env, row->name) != NULL;
		limited |=
		    variables_get(&entry->env, row->name) != NULL && row->limit != LIMIT_NONE;
	}
	return (limited || (differs && !has_secret)) &&
	    !entry_names_other_env_file(&env_file, entry);
}

static bool
is_reported(const struct findings *findings, const struct finding *finding)
{
	for (size_t i = 0; i < findings->count; i++)
		if (span_equal(buf_span(&findings->items[i].message), buf_span(&finding->message)))
			return true;
	return false;
}

/* Tries the main job as this client would, and reports only what is new. False for a failure. */
static bool
check_own_settings(struct findings *findings, const struct source *const *sources,
    const struct client *client, const struct entry *entry, const struct call *blank)
{
	const struct source_setting *row;
	struct findings own = {0};
	struct call call = *blank;
	struct error err;
	bool has_secret = false, works = true;

	for (size_t i = 0; (row = catalog_at(sources, i)) != NULL; i++)
		has_secret |= row->secret && variables_get(&entry->env, row->name) != NULL;
	if (has_secret)
		findings_add(&own, FINDING_WARNING, "client",
		    "the entry holds a token or key of its own, which wins over the env file's. "
		    "Run `getbased-mcp connect %s` to take it out.",
		    client->name);
	if (entry_load_settings(call.settings, sources, entry, &err) != 0) {
		findings_fail(&own, "client", &err);
	} else if (doctor_check_policy(&own, sources, call.settings) == 0 &&
	    needs_own_check(entry, sources[0], call.settings, has_secret)) {
		(void)sources[0]->verify(&call, &own);
	}
	for (size_t i = 0; i < own.count; i++) {
		if (own.items[i].level == FINDING_OK || is_reported(findings, &own.items[i]))
			continue;
		works &= own.items[i].level != FINDING_FAILURE;
		findings_add(findings, own.items[i].level, "client", "%s: %s", client->name,
		    buf_text(&own.items[i].message));
	}
	return works;
}

static void
check_entry(struct findings *findings, const struct source *const *sources,
    const struct client *client, const struct client_files *files, const struct client_file *file,
    const struct call *blank)
{
	size_t before = findings->count;
	struct buf env_file = {0};
	bool starts;

	check_command(findings, client, file);
	starts =
	    !client_problems_report(findings, client, files, file) && findings->count == before;
	if (!check_own_settings(findings, sources, client, &file->entry, blank) || !starts)
		return;
	findings_add(findings, FINDING_OK, "client", "%s starts %s (%s)", client->name,
	    file->entry.command, file->path);
	if (entry_names_other_env_file(&env_file, &file->entry))
		findings_add(findings, FINDING_OK, "access",
		    "%s may see what its entry and %s allow", client->name, env_file.data);
	else
		findings_add(findings, FINDING_OK, "access", "%s may see %s", client->name,
		    access_describe(sources, blank->settings));
}

/* Returns whether the client has an entry. */
static bool
check_client(struct findings *findings, const struct source *const *sources,
    const struct client *client, const struct call *blank)
{
	struct client_files files = {0};
	struct error err;
	bool registered = false;

	if (client_files_read(&files, client, &err) != 0)
		findings_add(
		    findings, FINDING_WARNING, "client", "%s: %s", client->name, err.message);
	client_files_each (file, &files) {
		if (file->problem.kind != ERR_NONE) {
			findings_add(findings, FINDING_WARNING, "client", "%s: %s", client->name,
			    file->problem.message);
		} else if (file->entry.found) {
			check_entry(findings, sources, client, &files, file, blank);
			registered = true;
		}
	}
	client_problems_report_old_settings(findings, &files);
	if (registered)
		client_problems_report_missed_files(findings, client, &files);
	client_files_release(&files);
	return registered;
}

void
doctor_check_clients(
    struct findings *findings, const struct source *const *sources, const struct call *blank)
{
	const struct client *client;
	struct error ignored;
	bool any = false;

	for (size_t i = 0; (client = client_at(i)) != NULL; i++)
		any |= check_client(findings, sources, client, blank);
	if (!any)
		findings_add(findings, FINDING_WARNING, "client",
		    "No AI client is registered. Run `getbased-mcp connect <client>`.");
	if (!any &&
	    entry_load_settings(blank->settings, sources, &(struct entry){0}, &ignored) == 0)
		findings_add(findings, FINDING_OK, "access",
		    "a client with no limits of its own may see %s",
		    access_describe(sources, blank->settings));
}
