/* The job of connecting, from its checks to its last word. */
#include "steps.h"

#include "connect/clients/obstacles.h"
#include "connect/clients/places.h"
#include "connect/formats/env_edit.h"
#include "getbased/base/os/own_path.h"
#include "getbased/base/os/path.h"

/* Reads the client's files, and finds the command. If a copy is to be that, says so. */
static int
open_client(struct connection *c, bool *needs_copy)
{
	c->from_windows |= c->client->never_in_wsl && place_wsl() != NULL;
	if (client_files_read(&c->files, c->client, &c->error) != 0)
		return -1;
	return own_choose_path(&c->command, "getbased-mcp", needs_copy, &c->error);
}

static int
add_snippet(struct buf *snippet, struct connection *c, const struct client_file *file)
{
	struct assignments changes = {0};
	struct entry_change change = {.command = buf_text(&c->command), .env = &changes};
	int r = variables_change(&changes, c, file);

	if (c->from_windows && file->path.len == 0)
		change.wsl = place_wsl() != NULL ? place_wsl() : "";
	if (r == 0)
		r = entry_write(
		    snippet, &file->form, (struct config_text){"", SPAN("")}, &change, &c->error);
	assignments_free(&changes);
	return r;
}

static int
say_snippet(struct connection *c, const struct client_file *file)
{
	struct buf snippet = {0};
	int r = add_snippet(&snippet, c, file);

	if (r == 0)
		say(c, "%.*s", SPAN_ARGS(span_trim(buf_span(&snippet))));
	buf_free(&snippet);
	return r;
}

/* Stands for a config that we cannot see. Its entry is a new one, so it takes on every limit. */
static struct client_file
unseen_file(const struct connection *c)
{
	return (struct client_file){.form = c->client->form};
}

static bool
gets_entry(const struct connection *c, const struct client_file *file)
{
	return c->from_windows ? file->entry.found : file->chosen;
}

/* Fails if an entry could not be written, while nothing has been changed yet. */
static int
check_entries(struct connection *c)
{
	struct buf snippet = {0};
	int r = 0;

	client_files_each (file, &c->files)
		if (r == 0 && file->chosen)
			r = add_snippet(&snippet, c, file);
	buf_free(&snippet);
	return r;
}

static int
settle_and_try(struct connection *c)
{
	if (credentials_complete(c) != 0 || check_entries(c) != 0)
		return -1;
	if (c->no_verify || trial_verify(c) == 0)
		return 0;
	return credentials_replace(c) == 0 ? trial_verify(c) : -1;
}

/* Never a diff of the file, whose lines may hold an old token or other servers' secrets. */
static int
show_change(struct connection *c, const struct client_file *file, const struct assignments *changes)
{
	for (size_t i = 0; i < changes->count; i++)
		if (changes->items[i].value == NULL &&
		    assignments_find(&file->entry.env, span_of(changes->items[i].name)) != NULL)
			say(c, "Our entry would lose %s", changes->items[i].name);
	say(c, "Our entry would get this%s:",
	    file->entry.found ? ", and keep its other settings" : "");
	return say_snippet(c, file);
}

static void
explain_change(
    struct connection *c, const struct client_file *file, const struct entry_change *change)
{
	struct assignments kept = {0};

	if (limits_keep(&kept, c, file) == 0)
		for (size_t i = 0; i < kept.count; i++)
			say(c, "  The entry takes over %s, which held for %s before",
			    kept.items[i].name, c->client->title);
	if (change->drops_folder)
		say(c, "  The entry loses its cwd, since that folder does not exist");
	if (place_is_in_flatpak(file->path.data))
		warn(c,
		    "The Flatpak of %s can start the server only if its sandbox lets it run %s and "
		    "read the env file.",
		    c->client->title, change->command);
	assignments_free(&kept);
}

static int
register_in(struct connection *c, const struct client_file *file, bool *changed)
{
	struct assignments changes = {0};
	struct entry_change change = {.command = c->command.data,
	    .env = &changes,
	    .drops_folder = obstacle_folder_is_gone(&file->entry)};
	int r = variables_change(&changes, c, file);

	if (r == 0 && (r = changes_write_entry(c, file, &change, changed)) == 0 && *changed) {
		explain_change(c, file, &change);
		if (c->dry_run)
			r = show_change(c, file, &changes);
	}
	if (r != 0)
		findings_fail(&c->report, NULL, &c->error);
	if (r != 0 && c->error.kind == ERR_FILE) {
		say(c,
		    "%s is as it was. Correct it and connect again, or merge this into it by hand:",
		    file->path.data);
		(void)say_snippet(c, file);
	}
	assignments_free(&changes);
	return r;
}

static int
register_in_all(struct connection *c)
{
	bool failed = false, changed = false;

	client_files_each (file, &c->files)
		if (gets_entry(c, file))
			failed |= register_in(c, file, &changed) != 0;
	warnings_report(c);
	obstacles_report_strays(&c->report, &c->files);
	c->error.kind = ERR_NONE;
	return failed ? -1 : 0;
}

static int
hand_over_to_windows(struct connection *c)
{
	struct client_file unseen = unseen_file(c);

	warn(c, "%s runs on Windows and reads no file inside WSL, so one step is left to you.",
	    c->client->title);
	say(c, "Quit %s, and merge this into %s. Keep any limits of an older entry there.",
	    c->client->title, c->client->outside_wsl);
	return say_snippet(c, &unseen);
}

static int
conclude(struct connection *c)
{
	bool blocked = false;

	client_files_free(&c->files);
	if (client_files_read(&c->files, c->client, &c->error) != 0 || trial_start(c) != 0)
		return -1;
	obstacles_report_unreached(&c->report, c->client, &c->files);
	client_files_each (file, &c->files)
		if (file->entry.found)
			blocked |= obstacles_report(&c->report, c->client, &c->files, file);
	if (c->client->outside_wsl != NULL && place_wsl() != NULL)
		warn(c,
		    "This entry is inside WSL. Where %s starts its servers on Windows itself, it "
		    "reads %s instead. `getbased-mcp mcp-config %s --from-windows` prints the "
		    "entry for that.",
		    c->client->title, c->client->outside_wsl, c->client->name);
	if (blocked)
		say(c, "%s has our entry, but will not start it until you do as the warning says.",
		    c->client->title);
	else
		say(c, "%s is connected%s. %s", c->client->title,
		    c->no_verify ? ", but the credentials were not tried" : "", c->client->reload);
	return 0;
}

int
connection_make(struct connection *c)
{
	bool needs_copy;

	if (path_check_home(&c->error) != 0 || open_client(c, &needs_copy) != 0)
		return -1;
	if (env_file_read(&c->stored, NULL, &c->error) != 0) {
		error_append(&c->error,
		    "\nFor the client's entry alone, run `getbased-mcp mcp-config %s`.",
		    c->client->name);
		return -1;
	}
	if (settle_and_try(c) != 0 ||
	    (needs_copy && !c->dry_run && own_copy(c->command.data, &c->error) != 0)) {
		error_append(&c->error, "\nNothing was changed.");
		return -1;
	}
	if (needs_copy)
		say(c, "%s this program to %s, since its present folder may not last",
		    c->dry_run ? "Would copy" : "Copied", c->command.data);
	if (changes_write_env_file(c) != 0 || register_in_all(c) != 0)
		return -1;
	if (c->from_windows)
		return hand_over_to_windows(c);
	return c->dry_run ? 0 : conclude(c);
}

int
connection_describe(struct connection *c, struct buf *snippet, struct buf *files)
{
	struct client_file unseen = unseen_file(c);
	bool needs_copy;

	if (open_client(c, &needs_copy) != 0)
		return -1;
	if (needs_copy)
		warn(c,
		    "This program's folder may not last, so the entry names a copy. Run "
		    "`getbased-mcp install` to make that copy.");
	if (c->from_windows)
		buf_printf(files, "%s\n",
		    c->client->outside_wsl != NULL ? c->client->outside_wsl
		                                   : "its config on Windows");
	client_files_each (file, &c->files) {
		if (!c->from_windows && file->chosen && file->form.parent == unseen.form.parent)
			buf_printf(files, "%s\n", file->path.data);
		else if (!c->from_windows && file->chosen)
			warn(c,
			    "%s has an entry under %s. Merge this into that one, and add no "
			    "second.",
			    file->path.data, file->form.parent);
	}
	return add_snippet(snippet, c, &unseen);
}
