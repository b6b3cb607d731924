/* Finds and reads a client's config files, and chooses those that get our entry. */
#include "getbased/connect/clients.h"

#include <string.h>

#include "entry.h"
#include "getbased/base/mem.h"
#include "getbased/base/text/encoding.h"
#include "places.h"

static void
release(struct client_file *file)
{
	if (file->document != NULL)
		document_free(file->document);
	snapshot_free(&file->snapshot);
}

void
client_file_reload(struct client_file *file)
{
	struct entry *entry = &file->entry;
	int r;

	release(file);
	*entry = (struct entry){0};
	file->document = mem_calloc(1, sizeof(*file->document));
	r = snapshot_take(&file->snapshot, file->path, CONFIG_MAX_BYTES, &file->problem);
	file->exists = r != 0 || file->snapshot.exists;
	if (r != 0 ||
	    entry_parse(file->document, &file->form, file->path, buf_span(&file->snapshot.bytes),
	        &file->problem) != 0 ||
	    entry_read(entry, file->document, &file->form, &file->problem) != 0)
		return;
	file->problem.kind = ERR_NONE;
	script_follow(&entry->settings, span_of(entry->env_file));
	for (size_t i = 0; i < entry->words.count; i++)
		script_follow(&entry->settings, span_of(entry->words.items[i]));
}

/* A file in UTF-16 cannot be edited, but the limits in it must still be noticed. */
static size_t
mentions_in_file(const struct client_file *file)
{
	struct span bytes = buf_span(&file->snapshot.bytes);
	struct buf text = {0};
	struct error ignored;

	if (encoding_detect(bytes) == ENCODING_PLAIN || encoding_detect(bytes) == ENCODING_UTF8_BOM)
		return count_mentions(bytes);
	(void)encoding_decode(&text, bytes, "", &ignored);
	return count_mentions(buf_span(&text));
}

static void
add_file(
    struct client_files *files, const struct client *client, const char *path, enum place_role role)
{
	struct client_file file = {.path = path, .form = client->form, .role = role};
	struct client_file second = {.path = path, .form = client->form, .role = PLACE_LAYER};

	if (role == PLACE_FORMER)
		file.form.parent = NULL;
	client_file_reload(&file);
	second.form.parent = client->second_parent;
	if (client->second_parent != NULL && file.problem.kind == ERR_NONE && file.exists)
		client_file_reload(&second);
	file.has_settings_outside_entry =
	    mentions_in_file(&file) > file.entry.mentions + second.entry.mentions;
	if ((role == PLACE_FORMER && !file.has_settings_outside_entry) ||
	    (role == PLACE_SEPARATE && (file.entry.found || file.problem.kind != ERR_NONE)))
		return;
	*mem_append(files->items, files->count) = file;
	if (second.entry.found || second.problem.kind != ERR_NONE)
		*mem_append(files->items, files->count) = second;
}

static bool
is_listed(const struct client_files *files, const char *path)
{
	client_files_each (file, files)
		if (strcmp(file->path, path) == 0)
			return true;
	return false;
}

static int
find_files(struct client_files *files, const struct client *client, struct error *err)
{
	enum place_role role = PLACE_FILE;
	struct strings paths = {0};
	const char *before = NULL;

	for (const struct place *place = client->places;
	     place < client->places + CLIENT_MAX_PLACES && place->pattern != NULL; place++) {
		if (place->role == PLACE_OR && paths.count > 0)
			continue;
		if (place->role != PLACE_OR) {
			role = place->role;
			before = paths.count > 0 ? paths.items[0] : NULL;
			paths = (struct strings){0};
		}
		if (place_resolve(&paths, span_of(place->pattern), before, err) != 0)
			return -1;
		for (size_t i = 0; i < paths.count; i++) {
			if (client->profile_file != NULL &&
			    place_enter_profile(&paths.items[i], client->profile_file, err) != 0)
				return -1;
			if (!is_listed(files, paths.items[i]))
				add_file(files, client, paths.items[i], role);
		}
	}
	return 0;
}

bool
client_file_is_layer(const struct client_file *file)
{
	return file->role == PLACE_TWIN || file->role == PLACE_LAYER;
}

/* A new entry never goes beside one that the client would merge it with, and that it could hide. */
static struct client_file *
find_substitute(const struct client_files *files)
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
	const struct client_file *substitute = find_substitute(files);
	bool any = false;

	client_files_each (file, files) {
		file->chosen = file->entry.found || file == substitute ||
		    (file->role == PLACE_FILE && substitute == NULL) ||
		    (file->role == PLACE_OPTIONAL && place_has_folder(file->path));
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
client_files_release(struct client_files *files)
{
	client_files_each (file, files)
		release(file);
}
