/* Changing the env file and a client's config, and saying what happened to each. */
#include "steps.h"

#include "connect/clients/obstacles.h"
#include "connect/clients/registration.h"
#include "connect/formats/env_edit.h"
#include "getbased/base/os/file.h"
#include "getbased/connect/catalog.h"

void
changes_store(struct connection *c, const char *name, const char *value)
{
	const char *old = assignments_get(&c->stored, name);

	c->replaces_secret |= catalog_is_secret(c->sources, name) && old != NULL && value != NULL &&
	    !span_is(span_of(old), value);
	assignments_set(&c->to_store, name, value);
	assignments_set(&c->stored, name, value);
}

void
changes_take(struct connection *c, const struct buf *lines, const struct buf *notes)
{
	struct span rest = buf_span(lines), line, name;

	while (span_next_line(&rest, &line) && span_next(&line, '=', &name)) {
		struct buf pair = {0};

		buf_printf(&pair, "%.*s%c%.*s", SPAN_ARGS(name), '\0', SPAN_ARGS(line));
		if (!pair.failed)
			changes_store(c, pair.data, line.len > 0 ? pair.data + name.len + 1 : NULL);
		c->to_store.failed |= pair.failed;
		buf_free(&pair);
	}
	c->to_store.failed |= lines->failed;
	buf_add_buf(&c->stored_notes, notes);
}

static void
report_file(struct connection *c, enum file_outcome outcome, const char *path)
{
	static const char *const verbs[][2] = {
	    [FILE_UNCHANGED] = {"No change to", "No change to"},
	    [FILE_CREATED] = {"Created", "Would create"},
	    [FILE_CHANGED] = {"Changed", "Would change"},
	    [FILE_DELETED] = {"Deleted", "Would delete"},
	};

	say(c, "%s %s", verbs[outcome][c->dry_run], path);
}

int
changes_write_env_file(struct connection *c)
{
	struct buf path = {0};
	int r = settings_file_path(&path, &c->error);
	bool existed = file_exists(buf_text(&path)), changed;

	if (r == 0 && (r = env_file_change(&c->to_store, c->dry_run, &changed, &c->error)) == 0) {
		report_file(c,
		    !changed      ? FILE_UNCHANGED
		        : existed ? FILE_CHANGED
		                  : FILE_CREATED,
		    path.data);
		for (struct span rest = buf_span(&c->stored_notes), line;
		     span_next_line(&rest, &line);)
			say(c, "  %.*s", SPAN_ARGS(line));
		if (c->replaces_secret)
			say(c, "  The new credentials replace the stored ones, for every client");
		else if (c->beside_default && changed)
			say(c,
			    "  Every client can read it, unless --allow-profiles limits that "
			    "client");
	}
	buf_free(&path);
	return r;
}

int
changes_write_entry(struct connection *c, const struct client_file *file,
    const struct entry_change *change, bool *changed)
{
	struct registration registration = {.client = c->client,
	    .form = &file->form,
	    .path = file->path.data,
	    .dry_run = c->dry_run};
	int r;

	registration.has_backup =
	    *changed && span_equal(buf_span(&file[-1].path), buf_span(&file->path));
	r = registration_change(&registration, change, &c->error);
	if (r == 0)
		report_file(c, registration.outcome, registration.path);
	if (r == 0 && registration.backup.len > 0)
		say(c, "  Its backup is %s", registration.backup.data);
	*changed = r == 0 && registration.outcome != FILE_UNCHANGED;
	if (*changed && obstacle_client_runs(c->client, file))
		warn(c,
		    "%s is running, and may overwrite this edit with its own copy of the file. "
		    "Quit it fully, and then run this command again.",
		    c->client->title);
	buf_free(&registration.backup);
	return r;
}

void
connection_free(struct connection *c)
{
	assignments_free(&c->options);
	findings_free(&c->report);
	setup_free(&c->setup);
	client_files_free(&c->files);
	buf_free(&c->command);
	assignments_free(&c->stored);
	assignments_free(&c->to_store);
	buf_free(&c->stored_notes);
}
