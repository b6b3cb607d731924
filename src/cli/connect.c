#include "connect.h"

#include <unistd.h>

#include "getbased/base/os/process.h"
#include "getbased/base/os/prompt.h"
#include "getbased/base/print.h"
#include "getbased/cli/commands.h"
#include "getbased/connect/env_edit.h"

static bool
has_option(const struct connection *c, const char *name)
{
	return option_value(c->invocation, name) != NULL;
}

/* With no client named, the setup code names it. */
static int
read_client_and_credentials(struct connection *c)
{
	const struct invocation *invocation = c->invocation;
	bool named = invocation->operand_count > 0, from_user = has_option(c, "source");
	bool from_setup = has_option(c, "setup") || (!named && !from_user && prompt_possible());
	struct buf client = {0};
	int status = EXIT_DONE;

	if (from_user && from_setup)
		return usage_error(invocation, "Give --setup or --source, not both.");
	if (named || !from_setup)
		status = connection_name_client(c, named ? invocation->operands[0] : NULL);
	if (status != EXIT_DONE)
		return status;
	if (env_file_read(&c->stored, &c->error) != 0 ||
	    (from_user && credentials_from_user(c) != 0) ||
	    (from_setup &&
	        credentials_from_setup(c, option_value(invocation, "setup"), &client) != 0))
		status = print_failure(&c->error);
	else if (!named)
		status = connection_name_client(c, client.len > 0 ? client.data : NULL);
	buf_free(&client);
	return status;
}

/* Never a diff of the file, whose lines may hold an old token or other servers' secrets. */
static int
show_change(struct connection *c, const struct entry *old, const struct assignments *changes)
{
	for (size_t i = 0; i < changes->count; i++)
		if (changes->items[i].value == NULL &&
		    assignments_find(&old->env, span_of(changes->items[i].name)) != NULL)
			print_format(
			    STDOUT_FILENO, "Our entry would lose %s\n", changes->items[i].name);
	print_format(STDOUT_FILENO, "Our entry would get%s:\n",
	    old->found ? " this, and keep its other settings" : " this");
	return connection_print_snippet(c, old);
}

static int
offer_snippet(struct connection *c, const struct client_file *file)
{
	print_failure(&c->error);
	if (c->error.kind == ERR_FILE) {
		print_format(STDOUT_FILENO,
		    "%s is as it was. Correct it and connect again, "
		    "or merge this into it by hand:\n",
		    file->path.data);
		(void)connection_print_snippet(c, &file->entry);
	}
	return EXIT_FAILED;
}

static int
register_in(struct connection *c, const struct client_file *file)
{
	struct registration registration = {
	    .client = c->client, .path = file->path.data, .dry_run = has_option(c, "dry-run")};
	struct assignments changes = {0};
	int status = EXIT_DONE;

	connection_entry_changes(&changes, c, &file->entry);
	if (registration_add(&registration, c->command.data, &changes, &c->error) != 0) {
		status = offer_snippet(c, file);
	} else {
		connection_report_file(&registration);
		if (registration.dry_run && registration.outcome != FILE_UNCHANGED)
			status = show_change(c, &file->entry, &changes);
	}
	assignments_free(&changes);
	buf_free(&registration.backup);
	return status;
}

static int
make_changes(struct connection *c)
{
	int status = EXIT_DONE;

	if (credentials_complete(c) != 0 || connection_check_entry(c) != 0 ||
	    (!has_option(c, "no-verify") && connection_verify(c) != 0)) {
		connection_name_options(c);
		error_append(&c->error, "\nNothing was changed.");
		return print_failure(&c->error);
	}
	if (connection_change_env_file(c) != 0)
		return print_failure(&c->error);
	for (size_t i = 0; i < c->files.count; i++)
		if (c->files.items[i].chosen && register_in(c, &c->files.items[i]) != EXIT_DONE)
			status = EXIT_FAILED;
	connection_warn(c);
	if (status != EXIT_DONE || has_option(c, "dry-run"))
		return status;
	if (connection_try_entry(c) != 0)
		return print_failure(&c->error);
	print_format(STDOUT_FILENO, "%s is connected%s. %s\n", c->client->title,
	    has_option(c, "no-verify") ? ", but the credentials were not tried" : "",
	    c->client->reload);
	return EXIT_DONE;
}

static int
connect_client(const struct invocation *invocation)
{
	struct connection c = {.invocation = invocation};
	int status;

	if ((status = connection_read_options(&c)) == EXIT_DONE &&
	    (status = connection_name_source(&c)) == EXIT_DONE &&
	    (status = read_client_and_credentials(&c)) == EXIT_DONE)
		status = make_changes(&c);
	connection_free(&c);
	return status;
}

const struct command connect_command = {
    .name = "connect",
    .operands = "[CLIENT]",
    .summary = "Store your credentials and register with an AI client",
    .details =
        "Without --setup it uses the stored credentials, or asks. With no CLIENT it takes the\n"
        "setup code's; `getbased-mcp mcp-config` names them all. A later connect keeps\n"
        "the profile and the limits, and an empty value removes one.",
    .max_operands = 1,
    .options =
        {
            {"setup", "CODE", "The app's setup code or whole command; - reads stdin"},
            {"source", "NAME", "Ask for another source's settings, or read stdin"},
            {"no-verify", NULL, "Do not fetch and decrypt first"},
            {"dry-run", NULL, "Show the change, and make none"},
            ENTRY_OPTIONS,
        },
    .run = connect_client,
};
