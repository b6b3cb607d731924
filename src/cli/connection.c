/* The steps that connect, disconnect and mcp-config have in common. */
#include "connect.h"

#include <string.h>
#include <unistd.h>

#include "getbased/base/os/file.h"
#include "getbased/base/os/own_path.h"
#include "getbased/base/os/process.h"
#include "getbased/base/print.h"
#include "getbased/connect/env_edit.h"

int
connection_name_client(struct connection *c, const char *name)
{
	if (name != NULL && (c->client = client_find(name)) != NULL) {
		if (client_files_read(&c->files, c->client, &c->error) != 0 ||
		    own_path(&c->command, &c->error) != 0)
			return print_failure(&c->error);
		return EXIT_DONE;
	}
	if (name == NULL)
		error_format(&c->error, ERR_ARGUMENT, "Name a client.");
	else if (strstr(name, "gbsetup_") != NULL)
		error_format(&c->error, ERR_ARGUMENT,
		    "A setup code stands where the client's name should; "
		    "it belongs after --setup.");
	else
		error_format(
		    &c->error, ERR_ARGUMENT, "There is no client %s.", showable_word(name));
	client_append_names(&c->error);
	return usage_error(c->invocation, "%s", c->error.message);
}

const struct entry *
connection_old_entry(const struct connection *c)
{
	const struct client_file *file = client_files_registered(&c->files);

	return file != NULL ? &file->entry : &c->files.items[0].entry;
}

void
connection_report_file(const struct registration *registration)
{
	static const char *const verbs[][2] = {
	    [FILE_UNCHANGED] = {"No change to", "No change to"},
	    [FILE_CREATED] = {"Created", "Would create"},
	    [FILE_CHANGED] = {"Changed", "Would change"},
	    [FILE_DELETED] = {"Deleted", "Would delete"},
	};

	print_format(STDOUT_FILENO, "%s %s\n", verbs[registration->outcome][registration->dry_run],
	    registration->path);
	if (registration->backup.len > 0)
		print_format(STDOUT_FILENO, "  Its backup is %s\n", registration->backup.data);
}

int
connection_change_env_file(struct connection *c)
{
	struct registration report = {.dry_run = option_value(c->invocation, "dry-run") != NULL};
	struct buf path = {0};
	bool existed, changed;
	int r = settings_file_path(&path, &c->error);

	existed = access(buf_text(&path), F_OK) == 0;
	if (r == 0 &&
	    (r = env_file_change(&c->to_store, report.dry_run, &changed, &c->error)) == 0) {
		report.path = path.data;
		report.outcome = !changed ? FILE_UNCHANGED : existed ? FILE_CHANGED : FILE_CREATED;
		connection_report_file(&report);
		if (c->replaces_secret)
			print_format(STDOUT_FILENO,
			    "  The new credentials replace the stored ones, for every client\n");
	}
	buf_free(&path);
	return r;
}

void
connection_free(struct connection *c)
{
	client_files_free(&c->files);
	buf_free(&c->command);
	assignments_free(&c->options);
	assignments_free(&c->stored);
	assignments_free(&c->to_store);
}
