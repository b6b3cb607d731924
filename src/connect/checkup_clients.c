#include "getbased/connect/checkup.h"

#include "connect/clients/obstacles.h"
#include "getbased/base/os/file.h"
#include "getbased/connect/catalog.h"
#include "getbased/mcp/policy.h"

#include "steps.h"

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

/* An entry that names no folder may be in a client that passes this shell's on. */
static bool
reads_other_env_file(struct buf *path, const struct entry *entry)
{
	struct error ignored;

	return (assignments_get(&entry->env, "XDG_CONFIG_HOME") != NULL ||
	           assignments_get(&entry->env, "HOME") != NULL) &&
	    variables_other_env_file(path, entry, &ignored) == 0 && path->len > 0;
}

static void
check_command(
    struct findings *findings, const struct client *client, const struct client_file *file)
{
	const struct entry *entry = &file->entry;
	const char *command = buf_text(&entry->words), *fault = NULL;
	struct span arguments = span_from(buf_span(&entry->words), span_of(command).len + 1);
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
	} else if (arguments.len > 0 && !span_equal(arguments, SPAN(ENTRY_ARGUMENT "\0"))) {
		fault = "has other arguments than " ENTRY_ARGUMENT;
	} else if (assignments_get(&entry->env, SETTING_TOKEN) == NULL &&
	    reads_other_env_file(&env_file, entry) && !file_exists(env_file.data)) {
		/* As when it was pinned in a Snap's folder, which goes with that revision. */
		fault = "is given a HOME or XDG_CONFIG_HOME that holds no env file";
	}
	if (fault != NULL)
		findings_add(findings, level, "client",
		    "%s: the command in %s %s. Run `getbased-mcp connect %s`.", client->name,
		    file->path.data, fault, client->name);
	buf_free(&env_file);
}

static int
open_for_entry(struct runner *runner, const struct entry *entry, struct error *err)
{
	if (runner_open(runner, err) != 0 ||
	    assignments_apply(&entry->env, runner->settings, err) != 0)
		return -1;
	return settings_refresh(runner->settings, err);
}

int
checkup_open_as(struct runner *runner, const struct client *client, struct error *err)
{
	struct client_files files = {0};
	const struct client_file *file;
	struct buf env_file = {0};
	int r = -1;

	if (client == NULL)
		return open_for_entry(runner, &(struct entry){0}, err);
	if (client_files_read(&files, client, err) != 0)
		goto out;
	file = client_files_main(&files);
	if (reads_other_env_file(&env_file, &file->entry))
		error_format(err, ERR_SETTING,
		    "%s reads %s, which is not this shell's env file. Set XDG_CONFIG_HOME as its "
		    "entry does, and run this again.",
		    client->title, env_file.data);
	else if (file->entry.found)
		r = open_for_entry(runner, &file->entry, err);
	else if (file->problem.kind != ERR_NONE)
		*err = file->problem;
	else
		error_format(err, ERR_NOT_CONFIGURED,
		    "%s is not connected, so nothing is shared with it. To connect it, run "
		    "`getbased-mcp connect %s`.",
		    client->title, client->name);
out:
	buf_free(&env_file);
	client_files_free(&files);
	return r;
}

/* Whether the main job may go otherwise for this client than it did for the user. */
static bool
needs_own_trial(const struct entry *entry, const struct source *source,
    const struct settings *settings, bool has_secret)
{
	struct buf env_file = {0};
	bool differs = settings_flag(settings, SETTING_NO_ENV_FILE), limited = false;

	for (const char *const *name = trust_settings; *name != NULL; name++)
		differs |= assignments_get(&entry->env, *name) != NULL &&
		    source_is_begun(source, settings);
	for (const struct source_setting *row = source->settings; row->name != NULL; row++) {
		differs |= assignments_get(&entry->env, row->name) != NULL;
		limited |=
		    assignments_get(&entry->env, row->name) != NULL && row->limit != LIMIT_NONE;
	}
	differs = (limited || (differs && !has_secret)) && !reads_other_env_file(&env_file, entry);
	buf_free(&env_file);
	return differs;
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
    const struct client *client, const struct entry *entry)
{
	const struct source_setting *row;
	struct findings own = {0};
	struct runner runner;
	struct error err;
	bool has_secret = false, works = true;

	for (size_t i = 0; (row = catalog_at(sources, i)) != NULL; i++)
		has_secret |= row->secret && assignments_get(&entry->env, row->name) != NULL;
	if (has_secret)
		findings_add(&own, FINDING_WARNING, "client",
		    "the entry holds a token or key of its own, which wins over the env file's. "
		    "Run `getbased-mcp connect %s` to take it out.",
		    client->name);
	if (open_for_entry(&runner, entry, &err) != 0) {
		findings_fail(&own, "client", &err);
	} else if (checkup_policy(&own, sources, runner.settings) == 0 &&
	    needs_own_trial(entry, sources[0], runner.settings, has_secret)) {
		struct call call = call_on(&runner);

		(void)sources[0]->verify(&call, &own);
		call_free(&call);
	}
	for (size_t i = 0; i < own.count; i++) {
		if (own.items[i].level == FINDING_OK || is_reported(findings, &own.items[i]))
			continue;
		works &= own.items[i].level != FINDING_FAILURE;
		findings_add(findings, own.items[i].level, "client", "%s: %s", client->name,
		    buf_text(&own.items[i].message));
	}
	findings->failed |= own.failed;
	findings_free(&own);
	runner_close(&runner);
	return works;
}

static void
check_entry(struct findings *findings, const struct source *const *sources,
    const struct client *client, const struct client_files *files, const struct client_file *file)
{
	size_t before = findings->count;
	bool starts;

	check_command(findings, client, file);
	starts = !obstacles_report(findings, client, files, file) && findings->count == before;
	if (check_own_settings(findings, sources, client, &file->entry) && starts)
		findings_add(findings, FINDING_OK, "client", "%s starts %s (%s)", client->name,
		    file->entry.words.data, file->path.data);
}

/* Says whether it has an entry. */
static bool
check_client(
    struct findings *findings, const struct source *const *sources, const struct client *client)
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
			check_entry(findings, sources, client, &files, file);
			registered = true;
		}
	}
	obstacles_report_strays(findings, &files);
	if (registered)
		obstacles_report_unreached(findings, client, &files);
	client_files_free(&files);
	return registered;
}

void
checkup_clients(struct findings *findings, const struct source *const *sources)
{
	const struct client *client;
	bool any = false;

	for (size_t i = 0; (client = client_at(i)) != NULL; i++)
		any |= check_client(findings, sources, client);
	if (!any)
		findings_add(findings, FINDING_WARNING, "client",
		    "No AI client is registered. Run `getbased-mcp connect <client>`.");
}
