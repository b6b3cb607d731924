#include <unistd.h>

#include "getbased/cli/checkup.h"
#include "getbased/cli/client_settings.h"
#include "getbased/cli/sources.h"
#include "getbased/sources/getbased/record/scope.h"
#include "getbased/sources/getbased/wire/profiles.h"

static bool
holds_a_secret(const struct entry *entry)
{
	for (size_t i = 0; i < entry->env.count; i++)
		if (is_secret_setting(entry->env.items[i].name))
			return true;
	return false;
}

/* The command is not started: in an entry that is not ours, it could be anything. */
static void
check_command(
    struct findings *findings, const struct client *client, const struct client_file *file)
{
	const char *command = buf_text(&file->entry.command), *path = buf_text(&file->path);
	const char *name = client->name;

	if (command[0] != '/')
		findings_add(findings, FINDING_WARNING, "client",
		    "%s: the command in %s is not a full path, so it may start another program or "
		    "none. Run `getbased-mcp connect %s`.",
		    name, path, name);
	else if (access(command, X_OK) != 0)
		findings_add(findings, FINDING_FAILURE, "client",
		    "%s: the command in %s is missing or cannot be run. "
		    "Run `getbased-mcp connect %s`.",
		    name, path, name);
	else if (file->entry.disabled)
		findings_add(findings, FINDING_WARNING, "client",
		    "%s: the entry in %s is switched off. Switch it on in %s.", name, path,
		    client->title);
	else
		findings_add(
		    findings, FINDING_OK, "client", "%s starts %s (%s)", name, command, path);
	if (holds_a_secret(&file->entry))
		findings_add(findings, FINDING_WARNING, "client",
		    "%s: the entry holds a token or key of its own, which wins over the env "
		    "file's. Run `getbased-mcp connect %s` to take it out.",
		    name, name);
}

static bool
changes_what_is_read(const struct entry *entry)
{
	return assignments_get(&entry->env, SETTING_DENY_SECTIONS) != NULL ||
	    assignments_get(&entry->env, SETTING_ALLOW_SECTIONS) != NULL ||
	    assignments_get(&entry->env, SETTING_ALLOW_PROFILES) != NULL ||
	    assignments_get(&entry->env, SETTING_PROFILE) != NULL;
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
check_own_settings(
    struct findings *findings, const struct client *client, const struct entry *entry)
{
	struct findings own = {0};
	struct runner runner;
	struct error err;

	if (runner_open_for_entry(&runner, entry, &err) != 0) {
		findings_fail(&own, "client", &err);
	} else if (checkup_policy(&own, runner.settings) == 0 && changes_what_is_read(entry)) {
		struct call call = call_on(&runner);

		(void)all_sources[0]->verify(&call, &own);
		call_free(&call);
	}
	for (const struct finding *f = own.items; f < own.items + own.count; f++)
		if (f->level != FINDING_OK && !is_reported(findings, f))
			findings_add(findings, f->level, "client", "%s: %s", client->name,
			    buf_text(&f->message));
	findings->failed |= own.failed;
	findings_free(&own);
	runner_close(&runner);
}

void
checkup_strays(
    struct findings *findings, const struct client *client, const struct client_file *file)
{
	if (client_file_mentions(file, client, SPAN("GETBASED_")))
		findings_add(findings, FINDING_WARNING, "client",
		    "%s names a GETBASED_ setting outside the entry " ENTRY_NAME
		    ". If that is a second entry for this server, or an old token or key, "
		    "remove it by hand.",
		    file->path.data);
	if (file->entry.import != NULL)
		findings_add(findings, FINDING_WARNING, "client",
		    "%s takes settings from another file with %s. If that holds an older entry for "
		    "this server, or an old token or key, remove it by hand.",
		    file->path.data, file->entry.import);
}

/* Gives the number of entries. */
static size_t
check_client(struct findings *findings, const struct client *client)
{
	struct client_files files = {0};
	struct error err;
	size_t entries = 0;

	if (client_files_read(&files, client, &err) != 0)
		findings_add(
		    findings, FINDING_WARNING, "client", "%s: %s", client->name, err.message);
	for (const struct client_file *file = files.items; file < files.items + files.count;
	     file++) {
		if (file->problem.kind != ERR_NONE) {
			findings_add(findings, FINDING_WARNING, "client", "%s: %s", client->name,
			    file->problem.message);
		} else if (file->entry.found) {
			check_command(findings, client, file);
			check_own_settings(findings, client, &file->entry);
			entries++;
		}
		checkup_strays(findings, client, file);
	}
	client_files_free(&files);
	return entries;
}

void
checkup_clients(struct findings *findings)
{
	const struct client *client;
	size_t entries = 0;

	for (size_t i = 0; (client = client_at(i)) != NULL; i++)
		entries += check_client(findings, client);
	if (entries == 0)
		findings_add(findings, FINDING_WARNING, "client",
		    "No AI client is registered. Run `getbased-mcp connect <client>`.");
}
