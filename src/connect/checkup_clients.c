#include "getbased/connect/checkup.h"

#include "getbased/base/os/file.h"
#include "getbased/connect/catalog.h"
#include "getbased/connect/clients/obstacles.h"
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

/* As when it was pinned in a Snap's folder, which goes with that revision. */
static bool
has_lost_env_file(const struct entry *entry)
{
	const char *pinned = assignments_get(&entry->env, "XDG_CONFIG_HOME");
	struct buf path = {0};
	struct error ignored;
	bool lost = path_is_absolute(span_of(pinned)) &&
	    assignments_get(&entry->env, SETTING_TOKEN) == NULL &&
	    variables_env_file(&path, entry, &ignored) == 0 && !file_exists(path.data);

	buf_free(&path);
	return lost;
}

static void
check_command(
    struct findings *findings, const struct client *client, const struct client_file *file)
{
	const char *command = buf_text(&file->entry.command), *fault = NULL;
	enum finding_level level = FINDING_FAILURE;

	if (!path_is_absolute(span_of(command))) {
		level = FINDING_WARNING;
		fault = "is not a full path, so it may start another program or none";
	} else if (file_kind(command) != FILE_IS_REGULAR || !file_can_run(command)) {
		fault = "is missing or cannot be run";
	} else if (is_another_program(command)) {
		fault =
		    "is not this program, so your limits may not hold. The Python package of the "
		    "same name may have overwritten it: remove that, and install this one again";
	} else if (has_lost_env_file(&file->entry)) {
		fault = "is given an XDG_CONFIG_HOME that holds no env file";
	}
	if (fault != NULL)
		findings_add(findings, level, "client",
		    "%s: the command in %s %s. Run `getbased-mcp connect %s`.", client->name,
		    file->path.data, fault, client->name);
	if (!obstacles_report(findings, client, file) && fault == NULL)
		findings_add(findings, FINDING_OK, "client", "%s starts %s (%s)", client->name,
		    command, file->path.data);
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
	int r = -1;

	if (client == NULL)
		return open_for_entry(runner, &(struct entry){0}, err);
	if (client_files_read(&files, client, err) != 0)
		goto out;
	if ((file = client_files_main(&files))->entry.found)
		r = open_for_entry(runner, &file->entry, err);
	else if (file->problem.kind != ERR_NONE)
		*err = file->problem;
	else
		error_format(err, ERR_NOT_CONFIGURED,
		    "%s is not connected, so nothing is shared with it. To connect it, run "
		    "`getbased-mcp connect %s`.",
		    client->title, client->name);
out:
	client_files_free(&files);
	return r;
}

static bool
has_limits(const struct entry *entry, const struct source *source)
{
	for (const struct source_setting *row = source->settings; row->name != NULL; row++)
		if (row->limit != LIMIT_NONE && assignments_get(&entry->env, row->name) != NULL)
			return true;
	return false;
}

static bool
is_reported(const struct findings *findings, const struct finding *finding)
{
	for (size_t i = 0; i < findings->count; i++)
		if (span_equal(buf_span(&findings->items[i].message), buf_span(&finding->message)))
			return true;
	return false;
}

/* Tries the main job as this client would, and reports only what is new and wrong. */
static void
check_own_settings(struct findings *findings, const struct source *const *sources,
    const struct client *client, const struct entry *entry)
{
	struct findings own = {0};
	struct runner runner;
	struct error err;
	bool has_secret = false;

	for (size_t i = 0; i < entry->env.count; i++)
		has_secret |= catalog_is_secret(sources, entry->env.items[i].name);
	if (has_secret)
		findings_add(&own, FINDING_WARNING, "client",
		    "the entry holds a token or key of its own, which wins over the env file's. "
		    "Run "
		    "`getbased-mcp connect %s` to take it out.",
		    client->name);
	if (open_for_entry(&runner, entry, &err) != 0) {
		findings_fail(&own, "client", &err);
	} else if (checkup_policy(&own, sources, runner.settings) == 0 &&
	    has_limits(entry, sources[0])) {
		struct call call = call_on(&runner);

		(void)sources[0]->verify(&call, &own);
		call_free(&call);
	}
	for (size_t i = 0; i < own.count; i++)
		if (own.items[i].level != FINDING_OK && !is_reported(findings, &own.items[i]))
			findings_add(findings, own.items[i].level, "client", "%s: %s", client->name,
			    buf_text(&own.items[i].message));
	findings->failed |= own.failed;
	findings_free(&own);
	runner_close(&runner);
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
			check_command(findings, client, file);
			check_own_settings(findings, sources, client, &file->entry);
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
