#include "connect.h"

#include <unistd.h>

#include "getbased/base/os/process.h"
#include "getbased/base/print.h"
#include "getbased/cli/commands.h"
#include "getbased/cli/sources.h"
#include "getbased/connect/env_edit.h"

static int
remove_from(struct connection *c, const struct client_file *file)
{
	struct registration registration = {.client = c->client,
	    .path = file->path.data,
	    .dry_run = option_value(c->invocation, "dry-run") != NULL};
	int r = registration_remove(&registration, &c->error);

	if (r == 0)
		connection_report_file(&registration);
	else if (c->error.kind == ERR_FILE)
		error_append(&c->error,
		    "\nCorrect that and disconnect again, "
		    "or remove the entry " ENTRY_NAME " by hand.");
	buf_free(&registration.backup);
	return r == 0 ? EXIT_DONE : print_failure(&c->error);
}

static int
remove_entries(struct connection *c)
{
	int status = EXIT_DONE;

	for (const struct client_file *file = c->files.items;
	     file < c->files.items + c->files.count; file++)
		if ((file->entry.found || file->problem.kind != ERR_NONE) &&
		    remove_from(c, file) != EXIT_DONE)
			status = EXIT_FAILED;
	if (status == EXIT_DONE && client_files_registered(&c->files) == NULL)
		print_format(STDOUT_FILENO, "%s was not connected.\n", c->client->title);
	else if (status == EXIT_DONE && option_value(c->invocation, "dry-run") == NULL)
		print_format(STDOUT_FILENO, "%s is disconnected. Restart it if it is running.\n",
		    c->client->title);
	return status;
}

static void
mention_other_secrets(const struct connection *c)
{
	for (const struct source *const *source = all_sources; *source != NULL; source++) {
		bool stored = false;

		for (const struct source_setting *row = (*source)->settings; row->name != NULL;
		     row++)
			stored |= row->secret && assignments_get(&c->stored, row->name) != NULL;
		if (stored)
			print_format(STDOUT_FILENO,
			    "Those of %s are still stored; --forget --source %s removes them.\n",
			    (*source)->name, (*source)->name);
	}
}

static int
forget(struct connection *c)
{
	for (const struct source_setting *row = c->source->settings; row->name != NULL; row++)
		if (row->secret)
			assignments_set(&c->to_store, row->name, NULL);
	if (connection_change_env_file(c) != 0)
		return -1;
	if (option_value(c->invocation, "dry-run") != NULL)
		return 0;
	if (registration_purge_backups(&c->to_store, &c->error) != 0 ||
	    env_file_read(&c->stored, &c->error) != 0)
		return -1;
	print_format(STDOUT_FILENO,
	    "The secrets of %s are forgotten here, for every client. That does not revoke them.\n",
	    c->source->name);
	mention_other_secrets(c);
	return 0;
}

static int
disconnect_client(const struct invocation *invocation)
{
	struct connection c = {.invocation = invocation};
	int status;

	if (option_value(invocation, "source") != NULL &&
	    option_value(invocation, "forget") == NULL)
		return usage_error(invocation, "--source only says what --forget removes.");
	if ((status = connection_name_source(&c)) == EXIT_DONE &&
	    (status = connection_name_client(&c, invocation->operands[0])) == EXIT_DONE) {
		status = remove_entries(&c);
		connection_warn_of_strays(&c);
		if (option_value(invocation, "forget") != NULL && forget(&c) != 0)
			status = print_failure(&c.error);
	}
	connection_free(&c);
	return status;
}

const struct command disconnect_command = {
    .name = "disconnect",
    .operands = "CLIENT",
    .summary = "Take our entry out of a client's config",
    .min_operands = 1,
    .max_operands = 1,
    .options =
        {
            {"forget", NULL, "Also remove the stored token and key"},
            {"source", "NAME", "Make --forget remove this source's secrets instead"},
            {"dry-run", NULL, "Show which files would change, and change none"},
        },
    .run = disconnect_client,
};
