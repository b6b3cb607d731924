/* The variables of a client's entry. */
#include "steps.h"

#include <string.h>

#include "connect/clients/places.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/path.h"
#include "getbased/base/os/system.h"
#include "getbased/connect/catalog.h"
#include "getbased/mcp/page.h"

static const struct folder {
	const char *variable, *usual, *ours;
} folders[] = {
    {"XDG_CONFIG_HOME", ".config", "getbased/env"},
    {"XDG_DATA_HOME", ".local/share", "getbased"},
    {"XDG_STATE_HOME", ".local/state", "getbased"},
};

static const char *
home_variable(void)
{
	return strcmp(system_name, "windows") == 0 ? "USERPROFILE" : "HOME";
}

static struct span
last_setting(const struct entry *entry, const char *name)
{
	struct span value = SPAN("");

	for (struct span rest = buf_span(&entry->settings), item;
	     entry->found && span_next(&rest, '\0', &item);)
		if (span_skip(&item, name) && span_skip(&item, "="))
			value = item;
	return value;
}

static int
add_env_file(struct buf *path, const struct entry *entry, struct error *err)
{
	bool by_home = last_setting(entry, folders->variable).len == 0;
	const char *name = by_home ? home_variable() : folders->variable;
	struct span folder = last_setting(entry, name);

	span_chop(&folder, "/");
	if (place_fill_in(path, folder)) {
		buf_printf(path, "%s/%s", by_home ? "/.config" : "", folders->ours);
		return buf_check(path, err);
	}
	if (!by_home && setting_is_reference(buf_text(path)))
		return fail(err, ERR_CONFLICT,
		    "The older entry gives %s as a reference that cannot be filled in here, and "
		    "the env file there may hold limits. Write the folder out, or else disconnect "
		    "first and give the limits by their flags.",
		    name);
	buf_truncate(path, 0);
	return path_xdg(path, NULL, folders->usual, folders->ours, err);
}

int
variables_other_env_file(struct buf *path, const struct entry *entry, struct error *err)
{
	struct buf ours = {0};
	int r = add_env_file(path, entry, err) == 0 ? settings_file_path(&ours, err) : -1;

	if (r != 0 || !entry->found || span_equal(buf_span(path), buf_span(&ours)))
		buf_free(path);
	buf_free(&ours);
	return r;
}

/*
 * Many clients do not pass XDG variables on, so a folder that is not the usual one is pinned.
 * A Flatpak passes its own, and an entry may set another home, so there the usual one is too.
 */
static int
pin_folder(struct assignments *changes, const struct folder *folder, bool always, struct error *err)
{
	struct buf actual = {0}, usual = {0};
	int r = -1;

	if (path_xdg(&actual, folder->variable, folder->usual, folder->ours, err) == 0 &&
	    (r = path_xdg(&usual, NULL, folder->usual, folder->ours, err)) == 0 &&
	    (always || !span_equal(buf_span(&actual), buf_span(&usual)))) {
		buf_truncate(&actual, actual.len - strlen(folder->ours) - 1);
		assignments_set(changes, folder->variable, actual.data);
	}
	buf_free(&actual);
	buf_free(&usual);
	return r;
}

/* The entry's variables win over the env file, so none may hide what is stored there. */
static bool
is_stale(const struct connection *c, const struct entry *old, const struct source_setting *setting)
{
	const char *stored = assignments_get(&c->stored, setting->name);
	const char *own = assignments_get(&old->env, setting->name);

	return setting->secret || setting->managed ||
	    (is_credential(setting) && stored != NULL && own != NULL && strcmp(stored, own) != 0);
}

int
variables_change(struct assignments *changes, struct connection *c, const struct client_file *file)
{
	const struct entry *old = &file->entry;
	const struct source_setting *row;
	bool elsewhere = place_is_in_flatpak(buf_text(&file->path)) ||
	    assignments_get(&old->env, home_variable()) != NULL;

	assignments_set(changes, SETTING_STACK_MANAGED, "1");
	assignments_set(changes, SETTING_NO_ENV_FILE, NULL);
	assignments_set(changes, folders->variable, NULL);
	for (size_t i = 0; i < COUNT_OF(folders); i++)
		if (pin_folder(changes, &folders[i], elsewhere, &c->error) != 0)
			return -1;
	if (c->client->page_bytes != NULL && assignments_get(&old->env, SETTING_PAGE_BYTES) == NULL)
		assignments_set(changes, SETTING_PAGE_BYTES, c->client->page_bytes);
	for (size_t i = 0; (row = catalog_at(c->sources, i)) != NULL; i++)
		if (is_stale(c, old, row))
			assignments_set(changes, row->name, NULL);
	if (limits_keep(changes, c, file) != 0)
		return -1;
	assignments_merge(changes, &c->options);
	return changes->failed ? fail_memory(&c->error) : 0;
}
