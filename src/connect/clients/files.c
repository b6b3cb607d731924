#include "files.h"

#include "getbased/base/mem.h"
#include "getbased/base/os/file.h"
#include "getbased/base/text/encoding.h"
#include "places.h"

#include "scripts.h"

static struct client_file *
append(struct client_files *files, struct span path, enum place_role role, struct entry_form form)
{
	struct client_file *items = mem_extend(files->items, files->count, sizeof(*items)), *file;

	if (items == NULL)
		return NULL;
	files->items = items;
	file = &items[files->count++];
	file->role = role;
	file->form = form;
	buf_add_span(&file->path, path);
	return file->path.failed ? NULL : file;
}

static void
drop_last(struct client_files *files)
{
	files->count--;
	buf_free(&files->items[files->count].path);
	entry_free(&files->items[files->count].entry);
}

static void
read_entry(struct client_file *file, struct span bytes)
{
	struct config_text config = {file->path.data, bytes};
	struct entry *entry = &file->entry;
	int r = entry_read(entry, &file->form, config, &file->problem);

	script_follow(&entry->settings, buf_span(&entry->env_file));
	script_follow(&entry->settings, buf_span(&entry->words));
	if (r != 0 || buf_check(&entry->settings, &file->problem) != 0)
		entry_free(entry);
}

static bool
names_a_setting(struct span bytes)
{
	struct buf text = {0};
	struct error ignored;
	bool named = encoding_decode(&text, bytes, "", &ignored) == 0 &&
	    span_find(buf_span(&text), SPAN("GETBASED_")) != SPAN_NOT_FOUND;

	buf_free(&text);
	return named;
}

/* Takes each of the file's entries out of the bytes, to see what is left. */
static bool
has_strays(const struct client_file *file, const struct client_file *end, struct buf *bytes)
{
	for (; file < end && names_a_setting(buf_span(bytes)); file++) {
		struct buf rest = {0};
		struct error ignored;

		if (!file->entry.found)
			continue;
		(void)entry_remove(
		    &rest, &file->form, (struct config_text){"", buf_span(bytes)}, NULL, &ignored);
		buf_free(bytes);
		*bytes = rest;
	}
	return names_a_setting(buf_span(bytes));
}

static int
add_file(struct client_files *files, const struct client *client, struct span path,
    enum place_role role, struct error *err)
{
	struct client_file *file = append(files, path, role, client->form), *second;
	size_t index = files->count - 1;
	struct buf bytes = {0};
	int r = 0;

	if (file == NULL)
		return fail_memory(err);
	if (role == PLACE_FORMER)
		file->form.parent = NULL;
	if (file_read(file->path.data, CONFIG_MAX_BYTES, &bytes, NULL, &file->problem) == 0)
		read_entry(file, buf_span(&bytes));
	if (!(file->exists = file->problem.kind != ERR_NOT_FOUND))
		file->problem.kind = ERR_NONE;
	if (client->second_parent != NULL && file->problem.kind == ERR_NONE) {
		if ((second = append(files, path, PLACE_LAYER, client->form)) == NULL) {
			r = fail_memory(err);
		} else {
			second->form.parent = client->second_parent;
			second->exists = true;
			read_entry(second, buf_span(&bytes));
			if (!second->entry.found && second->problem.kind == ERR_NONE)
				drop_last(files);
		}
	}
	file = &files->items[index];
	file->has_strays = has_strays(file, files->items + files->count, &bytes);
	if (role == PLACE_FORMER
	        ? !file->has_strays
	        : role == PLACE_SEPARATE && (file->entry.found || file->problem.kind != ERR_NONE))
		drop_last(files);
	buf_free(&bytes);
	return r;
}

static bool
is_listed(const struct client_files *files, struct span path)
{
	client_files_each (file, files)
		if (span_equal(buf_span(&file->path), path))
			return true;
	return false;
}

static int
find_files(struct client_files *files, const struct client *client, struct error *err)
{
	struct buf paths = {0}, before = {0};
	enum place_role role = PLACE_FILE;
	int r = 0;

	for (const struct place *place = client->places;
	     r == 0 && place < client->places + CLIENT_MAX_PLACES && place->pattern != NULL;
	     place++) {
		if (place->role == PLACE_OR && paths.len > 0)
			continue;
		if (place->role != PLACE_OR) {
			role = place->role;
			buf_free(&before);
			before = paths;
			paths = (struct buf){0};
		}
		r = place_resolve(&paths, span_of(place->pattern), before.data, err);
		if (r == 0 && paths.len > 0 && client->profile_file != NULL) {
			buf_truncate(&paths, paths.len - 1);
			r = place_enter_profile(&paths, client->profile_file, err);
		}
		for (struct span rest = buf_span(&paths), path;
		     r == 0 && span_next(&rest, 0, &path);)
			if (!is_listed(files, path))
				r = add_file(files, client, path, role, err);
	}
	buf_free(&paths);
	buf_free(&before);
	return r;
}

bool
client_file_is_layer(const struct client_file *file)
{
	return file->role == PLACE_TWIN || file->role == PLACE_LAYER;
}

/* A new entry never goes beside one that the client would merge it with, and that it could hide. */
static struct client_file *
find_stand_in(const struct client_files *files)
{
	struct client_file *twin = NULL;

	client_files_each (file, files) {
		if (client_file_is_layer(file) && file->entry.found)
			return file;
		if (file->role == PLACE_TWIN && file->exists && !files->items[0].exists)
			twin = file;
	}
	return twin;
}

static void
choose(struct client_files *files)
{
	const struct client_file *stand_in = find_stand_in(files);
	bool any = false;

	client_files_each (file, files) {
		file->chosen = file->entry.found || file == stand_in ||
		    (file->role == PLACE_FILE && stand_in == NULL) ||
		    (file->role == PLACE_OPTIONAL && place_has_folder(file->path.data));
		any |= file->chosen;
	}
	/* Nothing tells which version of the client is to come, so each gets its file. */
	client_files_each (file, files)
		file->chosen |= !any;
}

int
client_files_read(struct client_files *files, const struct client *client, struct error *err)
{
	if (find_files(files, client, err) != 0)
		return -1;
	if (files->count == 0)
		return fail(err, ERR_NOT_FOUND, "%s has no config on this system.", client->title);
	client_files_each (file, files)
		if (file->problem.kind == ERR_MEMORY)
			return fail_memory(err);
	choose(files);
	return 0;
}

const struct client_file *
client_files_main(const struct client_files *files)
{
	client_files_each (file, files)
		if (file->entry.found)
			return file;
	return files->items;
}

void
client_files_free(struct client_files *files)
{
	while (files->count > 0)
		drop_last(files);
	mem_free(files->items);
	files->items = NULL;
}
