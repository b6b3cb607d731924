/*
 * Plans one entry. No edit lets a client see more than before unless the user asks for that, so
 * the entry takes over each limit that the edit would put out of force.
 */
#include "plan.h"

#include <string.h>

#include "clients/places.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/path.h"
#include "getbased/connect/access.h"
#include "getbased/connect/catalog.h"
#include "getbased/mcp/page.h"
#include "limit_values.h"

static const struct folder {
	const char *variable, *usual, *ours;
} folders[] = {
    {"XDG_CONFIG_HOME", ".config", "getbased/env"},
    {"XDG_DATA_HOME", ".local/share", "getbased"},
    {"XDG_STATE_HOME", ".local/state", "getbased"},
};

/*
 * Many clients do not pass XDG variables on, so a folder that is not the usual one is pinned.
 * A Flatpak passes its own, and an entry may set another home, so there the usual one is too.
 */
static int
pin_folder(struct strings *changes, const struct folder *folder, bool always, struct error *err)
{
	struct buf actual = {0}, usual = {0};

	if (path_xdg(&actual, folder->variable, folder->usual, folder->ours, err) != 0 ||
	    path_xdg(&usual, NULL, folder->usual, folder->ours, err) != 0)
		return -1;
	if (always || !span_equal(buf_span(&actual), buf_span(&usual))) {
		buf_truncate(&actual, actual.len - strlen(folder->ours) - 1);
		variables_set(changes, folder->variable, actual.data);
	}
	return 0;
}

/*
 * The entry's variables win over the env file, so none may hide what is stored there. An equal
 * gateway goes too: once the stored one changes, it would receive the new relay's token.
 */
static bool
hides_stored_value(
    const struct plan *plan, const struct entry *old, const struct source_setting *row)
{
	const char *stored = plan_stored(plan, row->name),
	           *own = variables_get(&old->env, row->name);

	return row->secret || row->managed || (is_credential(row) && stored != NULL && own != NULL);
}

/* A source's switch that is set to off is a limit too: it overrules a grant in the env file. */
static const struct source_setting *
find_limit(const struct source *const *sources, const char *item)
{
	const struct source_setting *row = catalog_find(sources, variable_name(item));

	if (row == NULL || row->limit != LIMIT_NONE)
		return row;
	for (; *sources != NULL; sources++)
		for (const struct source_setting *own = (*sources)->settings; own->name != NULL;
		     own++)
			if (own == row && !is_credential(row) &&
			    setting_is_off(variable_value(item)))
				return row;
	return NULL;
}

/* Makes each of the limits as strict as it is among the variables. */
static int
narrow(struct strings *limits, const struct strings *variables, struct job *job)
{
	for (size_t i = 0; i < variables->count; i++) {
		const struct source_setting *row =
		    find_limit(job->request->sources, variables->items[i]);
		struct span value = span_trim(span_of(variable_value(variables->items[i])));
		const char *joined;

		if (row == NULL || value.len == 0)
			continue;
		joined =
		    limit_join(row->limit, variables_get(limits, row->name), string_copy(value));
		if (joined != NULL)
			variables_set(limits, row->name, joined);
		else if (variables_find(&job->request->options, span_of(row->name)) == NULL)
			return fail(job->err, ERR_CONFLICT,
			    "%s has %s in two places, with values that cannot be joined. Make them "
			    "the same, or give the one that is to hold with its flag.",
			    job->request->client->title, row->name);
	}
	return 0;
}

static int
narrow_by_entry(struct strings *limits, const struct entry *entry, struct job *job)
{
	struct env_file earlier = {0};
	struct buf path = {0};

	if (entry_other_env_file(&path, entry, job->err) != 0 ||
	    (path.len > 0 && env_file_read(&earlier, path.data, job->err) != 0) ||
	    narrow(limits, &entry->settings, job) != 0)
		return -1;
	return narrow(limits, &earlier.variables, job);
}

/* A new entry inherits from all of the client's files, and an old one from those it could hide. */
static bool
inherits_from(const struct client_file *file, const struct client_file *other)
{
	return !file->entry.found || file == other ||
	    (other->entry.found && (client_file_is_layer(file) || client_file_is_layer(other)));
}

static int
find_old_limits(struct strings *limits, const struct client_file *file, const struct plan *plan,
    struct job *job)
{
	if (narrow(limits, &file->entry.env, job) != 0)
		return -1;
	client_files_each (other, &plan->files) {
		if (!inherits_from(file, other))
			continue;
		if (other->problem.kind != ERR_NONE && other->has_settings_outside_entry &&
		    file->path[0] != '\0' && file->problem.kind == ERR_NONE)
			return fail(job->err, ERR_FILE,
			    "%s\nIt may hold limits that a new entry would lift. Correct it, and "
			    "connect again.",
			    other->problem.message);
		if (narrow_by_entry(limits, &other->entry, job) != 0)
			return -1;
	}
	return 0;
}

static void
inherit_limits(struct entry_plan *entry, const struct strings *limits, const struct job *job)
{
	for (size_t i = 0; i < limits->count; i++) {
		struct span name = variable_name(limits->items[i]);
		struct span own = span_of(variable_value(variables_find(&entry->old.env, name)));

		if (span_is(span_trim(own), variable_value(limits->items[i])) ||
		    variables_find(&job->request->options, name) != NULL)
			continue;
		variables_put(&entry->change.env, limits->items[i]);
		strings_add(&entry->inherited, name);
	}
}

int
plan_entry(struct entry_plan *entry, struct plan *plan, struct job *job)
{
	const struct client *client = job->request->client;
	struct client_file *file = entry->file;
	const struct entry *old = &file->entry;
	bool pins_all =
	    place_is_in_flatpak(file->path) || variables_get(&old->env, home_variable()) != NULL;
	struct strings *changes = &entry->change.env, limits = {0};
	const struct source_setting *row;

	*entry = (struct entry_plan){file, *old,
	    .change = {buf_text(&plan->command), .drops_folder = entry_folder_is_gone(old),
	        .wsl = entry->change.wsl}};
	variables_set(changes, SETTING_STACK_MANAGED, "1");
	variables_set(changes, SETTING_NO_ENV_FILE, NULL);
	variables_set(changes, folders[0].variable, NULL);
	for (size_t i = 0; i < COUNT_OF(folders); i++)
		if (pin_folder(changes, &folders[i], pins_all, job->err) != 0)
			return -1;
	if (client->page_bytes != NULL && variables_get(&old->env, SETTING_PAGE_BYTES) == NULL)
		variables_set(changes, SETTING_PAGE_BYTES, client->page_bytes);
	for (size_t i = 0; (row = catalog_at(job->request->sources, i)) != NULL; i++)
		if (hides_stored_value(plan, old, row))
			variables_set(changes, row->name, NULL);
	if (find_old_limits(&limits, file, plan, job) != 0)
		return -1;
	inherit_limits(entry, &limits, job);
	if (plan_limit_changes(entry, &limits, plan, job) != 0)
		return -1;
	return entry_check_change(&entry->change, job->err);
}

int
entry_plan_snippet(struct buf *snippet, const struct entry_plan *entry, struct error *err)
{
	const struct entry_form *form = &entry->file->form;
	struct document empty;

	if (entry_parse(&empty, form, "", SPAN(""), err) != 0)
		return -1;
	return entry_write(snippet, &empty, form, &entry->change, err);
}
