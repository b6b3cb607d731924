/* Finds the env file and the settings of an entry, and puts its limits into words. */
#include "getbased/connect/access.h"

#include "clients/places.h"
#include "getbased/base/os/path.h"
#include "getbased/connect/catalog.h"
#include "limit_values.h"

static int
add_env_file(struct buf *path, const struct entry *entry, struct error *err)
{
	const char *config = variables_get(&entry->settings, "XDG_CONFIG_HOME");
	struct span folder =
	    span_of(config != NULL ? config : variables_get(&entry->settings, home_variable()));

	span_chop(&folder, "/");
	if (place_fill_in(path, folder)) {
		buf_printf(path, "%s/getbased/env", config != NULL ? "" : "/.config");
		return 0;
	}
	if (config != NULL && setting_is_reference(buf_text(path)))
		return fail(err, ERR_CONFLICT,
		    "The older entry gives XDG_CONFIG_HOME as a reference that cannot be filled in "
		    "here, and the env file there may hold limits. Write the folder out, or else "
		    "disconnect first and give the limits by their flags.");
	buf_truncate(path, 0);
	return path_xdg(path, NULL, ".config", "getbased/env", err);
}

int
entry_other_env_file(struct buf *path, const struct entry *entry, struct error *err)
{
	struct buf own = {0}, ours = {0};

	if (!entry->found)
		return 0;
	if (add_env_file(&own, entry, err) != 0 || settings_file_path(&ours, err) != 0)
		return -1;
	if (!span_equal(buf_span(&own), buf_span(&ours)))
		*path = own;
	return 0;
}

bool
entry_names_other_env_file(struct buf *path, const struct entry *entry)
{
	struct error ignored;

	return (variables_get(&entry->env, "XDG_CONFIG_HOME") != NULL ||
	           variables_get(&entry->env, "HOME") != NULL) &&
	    entry_other_env_file(path, entry, &ignored) == 0 && path->len > 0;
}

int
entry_load_settings(struct settings *settings, const struct source *const *sources,
    const struct entry *entry, struct error *err)
{
	const struct source_setting *row;
	struct strings overrides = {0};

	for (size_t i = 0; (row = catalog_at(sources, i)) != NULL; i++)
		if (row->limit != LIMIT_NONE)
			variables_set(&overrides, row->name, NULL);
	strings_add_all(&overrides, &entry->env);
	settings_set_overrides(settings, &overrides);
	return settings_refresh(settings, err);
}

int
client_load_settings(struct settings *settings, const struct source *const *sources,
    const struct client *client, struct error *err)
{
	struct client_files files = {0};
	const struct client_file *file;
	struct buf env_file = {0};

	if (client_files_read(&files, client, err) != 0)
		return -1;
	file = client_files_main(&files);
	if (entry_names_other_env_file(&env_file, &file->entry))
		return fail(err, ERR_SETTING,
		    "%s reads %s, which is not this shell's env file. Set XDG_CONFIG_HOME as its "
		    "entry does, and run this again.",
		    client->title, env_file.data);
	if (file->entry.found)
		return entry_load_settings(settings, sources, &file->entry, err);
	if (file->problem.kind != ERR_NONE)
		return fail(err, file->problem.kind, "%s", file->problem.message);
	return fail(err, ERR_NOT_CONFIGURED,
	    "%s is not connected, so nothing is shared with it. To connect it, run "
	    "`getbased-mcp connect %s`.",
	    client->title, client->name);
}

static bool
follows_allow_list(const struct strings *phrases, const char *noun)
{
	struct span last = span_of(phrases->count > 0 ? phrases->items[phrases->count - 1] : NULL);

	return span_skip(&last, "only the ") && span_starts(last, noun);
}

/* Adds a phrase such as "all sections except diet", if the setting limits anything. */
static void
describe_limit(
    struct strings *phrases, const struct source_setting *row, const struct settings *settings)
{
	const char *layers[SETTINGS_LAYERS], *value, *shown;
	struct error repeated;
	struct strings names;

	if (row->limit == LIMIT_DEFAULT) {
		settings_layers(settings, row->name, layers);
	} else if (settings_limit(settings, row->name, layers, &repeated) != 0) {
		strings_printf(
		    phrases, "no %s while the env file sets %s twice", row->noun, row->name);
		return;
	}
	if (layers[0] == NULL && layers[1] == NULL)
		return;
	value = limit_join(row->limit, layers[0], layers[1]);
	names = limit_items(value);
	shown = limit_show(row, settings, &names);
	if (row->limit == LIMIT_SWITCH && setting_is_off(value))
		return;
	if (row->limit == LIMIT_SWITCH || names.count == 0)
		strings_printf(phrases, "no %s", row->noun);
	else if (row->limit == LIMIT_NUMBER)
		strings_printf(phrases, "at most %s %s",
		    span_is_word(span_of(value), "", sizeof("10000")) ? value : shown, row->noun);
	else if (row->limit == LIMIT_DENY_LIST)
		strings_printf(phrases, "%s%s except %s",
		    follows_allow_list(phrases, row->noun) ? "of those, all " : "all ", row->noun,
		    shown);
	else if (row->limit == LIMIT_ALLOW_LIST)
		strings_printf(phrases, "only the %s %s", row->noun, shown);
	else
		strings_printf(phrases, "the %s %s by default", row->noun, shown);
}

const char *
access_describe(const struct source *const *sources, const struct settings *settings)
{
	struct strings lists = {0}, others = {0};
	const struct source_setting *row;

	for (size_t i = 0; (row = catalog_at(sources, i)) != NULL; i++)
		if (row->limit != LIMIT_NONE)
			describe_limit(
			    row->limit == LIMIT_ALLOW_LIST || row->limit == LIMIT_DENY_LIST
			        ? &lists
			        : &others,
			    row, settings);
	if (lists.count == 0)
		strings_printf(&lists, "all of your connected data%s",
		    others.count == 0 ? ": nothing is withheld" : "");
	strings_add_all(&lists, &others);
	return strings_join(&lists, "; ");
}
