#include "getbased/connect/client.h"

#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "getbased/base/mem.h"
#include "getbased/base/os/file.h"
#include "getbased/base/text/encoding.h"
#include "getbased/base/text/utf8.h"

#define PROFILE_MAX_BYTES 255

static const struct client clients[] = {
#include "clients.inc"
};

const struct client *
client_at(size_t index)
{
	return index < COUNT_OF(clients) ? &clients[index] : NULL;
}

const struct client *
client_find(const char *name)
{
	for (size_t i = 0; i < COUNT_OF(clients); i++)
		if (span_equal_nocase(span_of(name), span_of(clients[i].name)) ||
		    (clients[i].alias != NULL &&
		        span_equal_nocase(span_of(name), span_of(clients[i].alias))))
			return &clients[i];
	return NULL;
}

void
client_append_names(struct error *err)
{
	for (size_t i = 0; i < COUNT_OF(clients); i++)
		error_append(err, "%s%s", i == 0 ? " The clients are " : ", ", clients[i].name);
	error_append(err, ".");
}

static bool
on_macos(void)
{
	struct utsname system;

	return uname(&system) >= 0 && strcmp(system.sysname, "Darwin") == 0;
}

/* Without the slash that ends the folder. */
static size_t
folder_length(const struct buf *path)
{
	struct span folder = path_folder(buf_span(path));

	span_chop(&folder, "/");
	return folder.len;
}

static bool
folder_exists(struct buf *path)
{
	size_t len = folder_length(path);
	bool exists;

	if (len == 0)
		return true;
	path->data[len] = '\0';
	exists = access(path->data, F_OK) == 0;
	path->data[len] = '/';
	return exists;
}

/* Adds the path that "~/rest" or "$NAME/rest" stands for, or nothing if NAME is not set. */
static int
expand(struct buf *path, const char *pattern, struct error *err)
{
	size_t name_len = strcspn(pattern, "/");
	struct buf text = {0};
	struct span value;
	int r;

	if (pattern[0] != '$')
		return path_expand(path, pattern, err);
	buf_add(&text, pattern + 1, name_len - 1);
	value = span_trim(span_of(getenv(buf_text(&text))));
	if (span_starts(buf_span(&text), "XDG_") && !span_starts(value, "/"))
		value.len = 0; /* as the XDG specification asks */
	buf_truncate(&text, 0);
	if (value.len > 0) {
		span_chop(&value, "/");
		buf_printf(&text, "%.*s%s", SPAN_ARGS(value), pattern + name_len);
	}
	if ((r = buf_check(&text, err)) == 0)
		r = path_expand(path, buf_text(&text), err);
	buf_free(&text);
	return r;
}

/* Adds a place's path, or nothing if the condition before it does not hold. */
static int
resolve(struct buf *path, const char *pattern, struct error *err)
{
	struct span rest = span_of(pattern);
	bool applies = !span_skip(&rest, "[macos] ") || on_macos();
	bool needs_file = span_skip(&rest, "[if file] ");
	bool needs_folder = span_skip(&rest, "[if folder] ");

	if (applies && expand(path, rest.data, err) != 0)
		return -1;
	if ((needs_file && access(buf_text(path), F_OK) != 0) ||
	    (needs_folder && !folder_exists(path)))
		buf_truncate(path, 0);
	return 0;
}

/* Moves the path into profiles/P/ if the file beside it names a profile P. */
static int
enter_profile(struct buf *path, const char *profile_file, struct error *err)
{
	struct buf name = {0}, raw = {0}, text = {0}, moved = {0};
	struct span folder = span_head(buf_span(path), folder_length(path)), profile;
	int r;

	buf_printf(&name, "%.*s/%s", SPAN_ARGS(folder), profile_file);
	if ((r = buf_check(&name, err)) != 0 ||
	    (r = file_read(name.data, PROFILE_MAX_BYTES * 4, &raw, NULL, err)) != 0 ||
	    (r = encoding_decode(&text, buf_span(&raw), name.data, err)) != 0) {
		r = err->kind == ERR_NOT_FOUND ? 0 : r;
		goto out;
	}
	profile = utf8_trim(buf_span(&text));
	if (profile.len == 0 || span_is(profile, "default"))
		goto out;
	if (!span_is_word(profile, "_-.", PROFILE_MAX_BYTES) || profile.data[0] == '.') {
		r = fail(err, ERR_FILE,
		    "%s does not hold a profile's name. Correct it or remove it.", name.data);
		goto out;
	}
	buf_printf(&moved, "%.*s/profiles/%.*s%s", SPAN_ARGS(folder), SPAN_ARGS(profile),
	    path->data + folder.len);
	buf_truncate(path, 0);
	buf_add_buf(path, &moved);
	r = buf_check(path, err);
out:
	buf_free(&name);
	buf_free(&raw);
	buf_free(&text);
	buf_free(&moved);
	return r;
}

static int
find_paths(struct client_files *files, const struct client *client, struct error *err)
{
	struct client_file *file = NULL;

	for (size_t i = 0; i < CLIENT_MAX_PLACES && client->places[i].pattern != NULL; i++) {
		if (client->places[i].role != PLACE_OR && files->count < CLIENT_MAX_FILES) {
			file = &files->items[files->count++];
			file->role = client->places[i].role;
		}
		if (file == NULL || file->path.len > 0)
			continue;
		if (resolve(&file->path, client->places[i].pattern, err) != 0 ||
		    (file->path.len > 0 && client->profile_file != NULL &&
		        enter_profile(&file->path, client->profile_file, err) != 0))
			return -1;
	}
	return 0;
}

static void
read_file(struct client_file *file, const struct client *client)
{
	struct config_text config = {buf_text(&file->path), SPAN("")};
	struct buf bytes = {0};

	if (file_read(config.name, CONFIG_MAX_BYTES, &bytes, NULL, &file->problem) == 0) {
		config.bytes = buf_span(&bytes);
		if (entry_read(&file->entry, &client->form, config, &file->problem) != 0)
			entry_free(&file->entry);
	}
	file->exists = file->problem.kind != ERR_NOT_FOUND;
	if (!file->exists)
		file->problem.kind = ERR_NONE;
	buf_free(&bytes);
}

static void
choose(struct client_files *files)
{
	struct client_file *first = &files->items[0];
	bool any = false;

	for (size_t i = 0; i < files->count; i++) {
		struct client_file *file = &files->items[i];

		file->chosen = file->entry.found || file->role == PLACE_FILE ||
		    (file->role == PLACE_OPTIONAL && folder_exists(&file->path));
		if (file->role == PLACE_TWIN && !first->entry.found &&
		    (file->entry.found || (file->exists && !first->exists))) {
			file->chosen = true;
			first->chosen = false;
		}
		any |= file->chosen;
	}
	/* Nothing tells which version of the client is to come, so each gets its file. */
	for (size_t i = 0; !any && i < files->count; i++)
		files->items[i].chosen = true;
}

int
client_files_read(struct client_files *files, const struct client *client, struct error *err)
{
	*files = (struct client_files){0};
	if (find_paths(files, client, err) != 0)
		return -1;
	for (size_t i = 0; i < files->count; i++)
		read_file(&files->items[i], client);
	choose(files);
	return 0;
}

const struct client_file *
client_files_registered(const struct client_files *files)
{
	for (size_t i = 0; i < files->count; i++)
		if (files->items[i].entry.found)
			return &files->items[i];
	return NULL;
}

bool
client_file_mentions(const struct client_file *file, const struct client *client, struct span text)
{
	struct buf bytes = {0}, rest = {0};
	struct error ignored;
	bool found =
	    file_read(buf_text(&file->path), CONFIG_MAX_BYTES, &bytes, NULL, &ignored) == 0 &&
	    entry_remove(&rest, &client->form, (struct config_text){"", buf_span(&bytes)}, NULL,
	        &ignored) == 0 &&
	    span_find(buf_span(&rest), text) != SPAN_NOT_FOUND;

	buf_free(&bytes);
	buf_free(&rest);
	return found;
}

void
client_files_free(struct client_files *files)
{
	for (size_t i = 0; i < files->count; i++) {
		buf_free(&files->items[i].path);
		entry_free(&files->items[i].entry);
	}
	files->count = 0;
}
