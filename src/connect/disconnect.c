/* Taking our entry out of a client, and credentials out of the env file. */
#include "steps.h"

#include "connect/clients/backup.h"
#include "connect/clients/obstacles.h"
#include "connect/clients/places.h"
#include "connect/formats/env_edit.h"
#include "getbased/base/os/path.h"

static bool
remove_from(struct connection *c, const struct client_file *file, bool *changed)
{
	if (changes_write_entry(c, file, NULL, changed) == 0)
		return true;
	if (c->error.kind == ERR_FILE)
		error_append(&c->error,
		    "\nCorrect that and disconnect again, or remove the entry " ENTRY_NAME
		    " by hand.");
	findings_fail(&c->report, NULL, &c->error);
	return false;
}

int
connection_remove(struct connection *c)
{
	bool done = true, changed = false;

	if (path_check_home(&c->error) != 0 ||
	    client_files_read(&c->files, c->client, &c->error) != 0)
		return -1;
	client_files_each (file, &c->files)
		if (file->entry.found ||
		    (file->problem.kind != ERR_NONE && file->role != PLACE_FORMER))
			done &= remove_from(c, file, &changed);
	if (c->client->outside_wsl != NULL && place_wsl() != NULL)
		warn(c, "An entry on the Windows side stays. Take it out of %s by hand.",
		    c->client->outside_wsl);
	if (done && !client_files_main(&c->files)->entry.found)
		say(c, "%s was not connected.", c->client->title);
	else if (done && !c->dry_run)
		say(c, "%s is disconnected. Restart it if it is running.", c->client->title);
	obstacles_report_strays(&c->report, &c->files);
	c->error.kind = ERR_NONE;
	return done ? 0 : -1;
}

static void
mention_other_secrets(struct connection *c)
{
	for (const struct source *const *source = c->sources; *source != NULL; source++) {
		bool stored = false;

		for (const struct source_setting *row = (*source)->settings; row->name != NULL;
		     row++)
			stored |= row->secret && assignments_get(&c->stored, row->name) != NULL;
		if (stored)
			say(c, "Those of %s are still stored; --forget --source %s removes them.",
			    (*source)->name, (*source)->name);
	}
}

int
connection_forget(struct connection *c, const char *profile)
{
	struct assignments secrets = {0};
	int r = -1;

	if (path_check_home(&c->error) != 0 || env_file_read(&c->stored, NULL, &c->error) != 0 ||
	    (profile != NULL && trial_change_credentials(c, profile) != 0))
		return -1;
	for (const struct source_setting *row = c->source->settings; row->name != NULL; row++) {
		if (row->secret)
			assignments_set(&secrets, row->name, NULL);
		if (profile == NULL && (row->secret || row->managed))
			changes_store(c, row->name, NULL);
	}
	c->replaces_secret = false;
	c->to_store.failed |= secrets.failed;
	if (changes_write_env_file(c) == 0)
		r = c->dry_run ? 0 : backup_purge(&secrets, &c->error);
	if (r == 0 && !c->dry_run && profile == NULL) {
		say(c,
		    "The secrets of %s are forgotten here, for every client. That does not revoke "
		    "them.",
		    c->source->name);
		mention_other_secrets(c);
	}
	assignments_free(&secrets);
	return r;
}
