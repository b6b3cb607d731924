/* Finds what keeps a client from starting our entry, though the entry itself is valid. */
#include "getbased/connect/clients.h"

#include <string.h>

#include "connect/formats/document.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/file.h"
#include "getbased/base/os/system.h"
#include "places.h"

/* Only the client knows what a relative path or a reference means. */
static bool
is_gone(const char *named, enum file_kind kind)
{
	struct buf path = {0};

	return place_fill_in(&path, span_of(named)) && file_kind(path.data) != kind;
}

bool
entry_folder_is_gone(const struct entry *entry)
{
	return is_gone(entry->folder, FILE_IS_FOLDER);
}

/* Returns the first path that a pattern means, or NULL. */
static const char *
first_place(struct span pattern, const struct client_file *file)
{
	struct strings paths = {0};
	struct error ignored;

	return place_resolve(&paths, pattern, file->path, &ignored) == 0 && paths.count > 0
	    ? paths.items[0]
	    : NULL;
}

/* The link's target is HOST-PID, and the link stays behind after a crash. */
static bool
is_running(const struct client *client, const struct client_file *file)
{
	const char *link = first_place(span_of(client->running_link), file);
	struct buf target = {0};
	struct span host;
	long long id;

	if (first_place(span_of(client->running_file), file) != NULL)
		return true;
	if (link == NULL || !file_read_link(link, &target))
		return false;
	for (host = buf_span(&target); host.len > 0 && is_digit(host.data[host.len - 1]);)
		host.len--;
	return span_to_integer(span_from(buf_span(&target), host.len), &id) &&
	    span_chop(&host, "-") && system_runs_process(host, id);
}

void
client_problems_report_running(
    struct findings *findings, const struct client *client, const struct client_file *file)
{
	if (span_is(span_of(client->runs_unseen_on), system_name))
		findings_add(findings, FINDING_WARNING, NULL,
		    "If %s is running, it may overwrite this edit with its own copy of the file. "
		    "Quit it fully, and then run this command again.",
		    client->title);
	else if (is_running(client, file))
		findings_add(findings, FINDING_WARNING, NULL,
		    "%s is running, and may overwrite this edit with its own copy of the file. "
		    "Quit it fully, and then run this command again.",
		    client->title);
}

/* Whether the value is that word, or holds it at any depth. */
static bool
holds(const struct node *node, struct span word)
{
	if (span_equal_nocase(span_trim(buf_span(&node->text)), word))
		return true;
	for (node = node->first; node != NULL; node = node->next)
		if (holds(node, word))
			return true;
	return false;
}

static bool
is_met(const struct blocker *blocker, const struct node *node)
{
	if (node == NULL || node->kind == NODE_NULL)
		return false;
	if (blocker->test == BLOCKER_LACKS)
		return node->kind == NODE_LIST && !holds(node, span_of(blocker->value));
	return strcmp(blocker->value, "set") == 0 || holds(node, span_of(blocker->value));
}

/* A file that cannot be read blocks nothing that we could name. */
static bool
blocks(const struct blocker *blocker, const char *path, enum config_format format)
{
	struct document document = {.name = path, .format = format};
	struct span keys = span_of(blocker->keys), rest = keys;
	struct buf bytes = {0};
	struct error ignored;
	bool met;

	span_next(&rest, '/', &document.focus);
	met = file_read(path, CONFIG_MAX_BYTES, &bytes, NULL, &ignored) == 0 &&
	    document_read(&document, buf_span(&bytes), &ignored) == 0 &&
	    is_met(blocker, node_follow(document.root, keys, '/'));
	document_free(&document);
	buf_free(&bytes);
	return met;
}

static void
report_blocker(struct findings *findings, const struct client *client,
    const struct client_file *file, const struct blocker *blocker)
{
	const char *path = strcmp(blocker->file, ".") == 0 ? file->path : NULL;

	for (struct span rest = span_of(blocker->file), pattern;
	     path == NULL && span_next(&rest, '|', &pattern);)
		path = first_place(pattern, file);
	if (path != NULL && blocks(blocker, path, file->form.format))
		findings_add(findings, FINDING_WARNING, "client",
		    "%s: the server is blocked by a setting in %s. %s", client->name, path,
		    blocker->advice);
}

bool
client_problems_report(struct findings *findings, const struct client *client,
    const struct client_files *files, const struct client_file *file)
{
	const struct entry *entry = &file->entry;
	const struct {
		bool holds;
		enum finding_level level;
		const char *what, *fix; /* with no fix, connect repairs it */
	} faults[] = {
	    {entry->disabled, FINDING_WARNING, "is switched off", "Switch it on in the client."},
	    {entry_folder_is_gone(entry), FINDING_FAILURE,
	        "cannot start, as the folder in its cwd does not exist", NULL},
	    {is_gone(entry->env_file, FILE_IS_REGULAR), FINDING_WARNING,
	        "cannot start, as its envFile does not exist", "Correct or remove that key."},
	    {entry->is_not_stdio, FINDING_FAILURE, "is not in the form of a local server", NULL},
	    {entry->has_non_text, FINDING_WARNING,
	        "has a variable that is not text, which most clients reject",
	        "Put its value in quotes."},
	    {entry->has_bom && file->form.rejects_bom, FINDING_FAILURE,
	        "is not loaded, as the client rejects the file's byte-order mark", NULL},
	    {span_is(span_of(client->unquoted_on), system_name) &&
	            span_find(span_of(entry->command), SPAN(" ")) != SPAN_NOT_FOUND,
	        FINDING_WARNING,
	        "has a space in its command, which the client's command line does not quote",
	        "If connect leaves it there, copy this program to a folder with no space in its "
	        "path, and connect from that."},
	    {client->never_in_wsl && place_wsl() != NULL, FINDING_WARNING,
	        "is inside WSL, where the Windows app does not look", NULL},
	};
	size_t before = findings->count;

	for (size_t i = 0; i < COUNT_OF(faults); i++) {
		if (faults[i].holds && faults[i].fix != NULL)
			findings_add(findings, faults[i].level, "client",
			    "%s: the entry in %s %s. %s", client->name, file->path, faults[i].what,
			    faults[i].fix);
		else if (faults[i].holds)
			findings_add(findings, faults[i].level, "client",
			    "%s: the entry in %s %s. Run `getbased-mcp connect %s`.", client->name,
			    file->path, faults[i].what, client->name);
	}
	for (size_t i = 0; i < CLIENT_MAX_BLOCKERS && client->blockers[i].file != NULL; i++)
		report_blocker(findings, client, file, &client->blockers[i]);
	client_files_each (other, files)
		if (other->problem.kind != ERR_NONE &&
		    (client_file_is_layer(file) || client_file_is_layer(other)))
			findings_add(findings, FINDING_WARNING, "client",
			    "%s: it loads no config until this is corrected. %s", client->name,
			    other->problem.message);
	return findings->count > before;
}

void
client_problems_report_old_settings(struct findings *findings, const struct client_files *files)
{
	client_files_each (file, files) {
		if (file->has_settings_outside_entry && file->problem.kind == ERR_NONE)
			findings_add(findings, FINDING_WARNING, "client",
			    "%s names a GETBASED_ setting outside the entry " ENTRY_NAME
			    ". If that is a second entry for this server, or an old token or key, "
			    "remove it by hand.",
			    file->path);
		if (file->entry.import != NULL)
			findings_add(findings, FINDING_WARNING, "client",
			    "%s takes settings from another file with %s. If that holds an older "
			    "entry for this server, or an old token or key, remove it by hand.",
			    file->path, file->entry.import);
	}
}

void
client_problems_report_missed_files(
    struct findings *findings, const struct client *client, const struct client_files *files)
{
	client_files_each (file, files) {
		if (file->entry.found || file->problem.kind != ERR_NONE)
			continue;
		if (file->role == PLACE_PROFILE || file->role == PLACE_SEPARATE)
			findings_add(findings, FINDING_WARNING, "client",
			    "%s: one of its profiles reads %s, which lacks our entry. To have the "
			    "server there too, merge in what `getbased-mcp mcp-config %s` prints.",
			    client->name, file->path, client->name);
		else if (file->chosen)
			findings_add(findings, FINDING_WARNING, "client",
			    "%s: it also reads %s, which lacks our entry. Run `getbased-mcp "
			    "connect %s`.",
			    client->name, file->path, client->name);
	}
}
