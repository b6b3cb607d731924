#include "obstacles.h"

#include <string.h>

#include "connect/formats/document.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/file.h"
#include "getbased/base/os/system.h"
#include "places.h"

/* What a relative path or a reference means, only the client knows. */
static bool
is_gone(const struct buf *named, enum file_kind kind)
{
	struct buf path = {0};
	bool gone = place_fill_in(&path, buf_span(named)) && file_kind(path.data) != kind;

	buf_free(&path);
	return gone;
}

bool
obstacle_folder_is_gone(const struct entry *entry)
{
	return is_gone(&entry->folder, FILE_IS_FOLDER);
}

/* The link says HOST-PID, and stays behind after a crash. */
bool
obstacle_client_runs(const struct client *client, const struct client_file *file)
{
	struct buf link = {0}, target = {0};
	struct error ignored;
	struct span host;
	long long id;
	bool runs = false;

	if (place_resolve(&link, span_of(client->running_link), file->path.data, &ignored) == 0 &&
	    file_read_link(buf_text(&link), &target)) {
		for (host = buf_span(&target); host.len > 0 && is_digit(host.data[host.len - 1]);)
			host.len--;
		runs = span_to_integer(span_from(buf_span(&target), host.len), &id) &&
		    span_chop(&host, "-") && system_runs_process(host, id);
	}
	buf_truncate(&link, 0);
	runs |=
	    place_resolve(&link, span_of(client->running_file), file->path.data, &ignored) == 0 &&
	    link.len > 0;
	buf_free(&link);
	buf_free(&target);
	return runs;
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
	struct buf path = {0};
	struct error ignored;

	if (strcmp(blocker->file, ".") == 0)
		buf_add_buf(&path, &file->path);
	for (struct span rest = span_of(blocker->file), pattern;
	     path.len == 0 && span_next(&rest, '|', &pattern);)
		if (place_resolve(&path, pattern, file->path.data, &ignored) != 0)
			buf_truncate(&path, 0);
	if (path.len > 0 && blocks(blocker, path.data, file->form.format))
		findings_add(findings, FINDING_WARNING, "client",
		    "%s: the server is blocked by a setting in %s. %s", client->name, path.data,
		    blocker->advice);
	findings->failed |= path.failed;
	buf_free(&path);
}

bool
obstacles_report(struct findings *findings, const struct client *client,
    const struct client_files *files, const struct client_file *file)
{
	const struct entry *entry = &file->entry;
	const struct {
		bool holds;
		enum finding_level level;
		const char *what, *fix; /* with no fix, connect mends it */
	} faults[] = {
	    {entry->disabled, FINDING_WARNING, "is switched off", "Switch it on in the client."},
	    {obstacle_folder_is_gone(entry), FINDING_FAILURE,
	        "cannot start, as the folder in its cwd does not exist", NULL},
	    {is_gone(&entry->env_file, FILE_IS_REGULAR), FINDING_WARNING,
	        "cannot start, as its envFile does not exist", "Correct or remove that key."},
	    {entry->is_misshapen, FINDING_FAILURE, "is not in the form of a local server", NULL},
	    {entry->has_non_text, FINDING_WARNING,
	        "has a variable that is not text, which most clients reject",
	        "Put its value in quotes."},
	    {entry->has_bom && file->form.rejects_bom, FINDING_FAILURE,
	        "is not loaded, as the client rejects the file's byte-order mark", NULL},
	    {client->never_in_wsl && place_wsl() != NULL, FINDING_WARNING,
	        "is inside WSL, where the Windows app does not look", NULL},
	};
	size_t before = findings->count;

	for (size_t i = 0; i < COUNT_OF(faults); i++) {
		if (faults[i].holds && faults[i].fix != NULL)
			findings_add(findings, faults[i].level, "client",
			    "%s: the entry in %s %s. %s", client->name, file->path.data,
			    faults[i].what, faults[i].fix);
		else if (faults[i].holds)
			findings_add(findings, faults[i].level, "client",
			    "%s: the entry in %s %s. Run `getbased-mcp connect %s`.", client->name,
			    file->path.data, faults[i].what, client->name);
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
obstacles_report_strays(struct findings *findings, const struct client_files *files)
{
	client_files_each (file, files) {
		if (file->has_strays && file->problem.kind == ERR_NONE)
			findings_add(findings, FINDING_WARNING, "client",
			    "%s names a GETBASED_ setting outside the entry " ENTRY_NAME
			    ". If that is a second entry for this server, or an old token or key, "
			    "remove it by hand.",
			    file->path.data);
		if (file->entry.import != NULL)
			findings_add(findings, FINDING_WARNING, "client",
			    "%s takes settings from another file with %s. If that holds an older "
			    "entry for this server, or an old token or key, remove it by hand.",
			    file->path.data, file->entry.import);
	}
}

void
obstacles_report_unreached(
    struct findings *findings, const struct client *client, const struct client_files *files)
{
	client_files_each (file, files) {
		if (file->entry.found || file->problem.kind != ERR_NONE)
			continue;
		if (file->role == PLACE_PROFILE || file->role == PLACE_SEPARATE)
			findings_add(findings, FINDING_WARNING, "client",
			    "%s: one of its profiles reads %s, which lacks our entry. To have the "
			    "server there too, merge in what `getbased-mcp mcp-config %s` prints.",
			    client->name, file->path.data, client->name);
		else if (file->chosen)
			findings_add(findings, FINDING_WARNING, "client",
			    "%s: it also reads %s, which lacks our entry. Run `getbased-mcp "
			    "connect %s`.",
			    client->name, file->path.data, client->name);
	}
}
