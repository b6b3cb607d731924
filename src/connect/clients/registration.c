/* Edits one config file, and keeps the backups that let disconnect restore it. */
#include "registration.h"

#include <stdlib.h>

#include "getbased/base/crypto.h"
#include "getbased/base/os/file.h"
#include "getbased/base/text/base64.h"
#include "getbased/base/text/utf8.h"

#define LOCK_WAIT_MS 3000
#define TAG_BYTES 4

/* The paths of one config file's backups. */
struct backups {
	const char *previous; /* the file before our last change */
	const char *original; /* the file before it had our entry */
	const char *missing;  /* an empty note that there was no file before our entry */
};

static int
add_backup_folder(struct buf *path, struct error *err)
{
	return path_xdg(path, "XDG_STATE_HOME", ".local/state", "getbased/backups", err);
}

static int
find_backups(struct backups *backups, const struct registration *registration, struct error *err)
{
	static const char *const endings[] = {"backup", "original", "missing", NULL};
	char tag[2 * TAG_BYTES + 1]; /* one client may have several files */
	uint8_t hash[HASH_BYTES];
	struct strings paths = {0};
	struct buf folder = {0};

	if (sha256(hash, buf_span(&registration->file->snapshot.path), err) != 0 ||
	    add_backup_folder(&folder, err) != 0)
		return -1;
	hex_encode(tag, hash, TAG_BYTES);
	for (size_t i = 0; endings[i] != NULL; i++) {
		strings_printf(&paths, "%s/%s-%s.%s", folder.data, registration->client->name, tag,
		    endings[i]);
		if (!registration->dry_run)
			file_delete_leftovers(paths.items[i]);
	}
	*backups = (struct backups){paths.items[0], paths.items[1], paths.items[2]};
	return 0;
}

static int
find_result(struct buf *result, struct client_file *file, const struct entry_change *change,
    const struct backups *backups, struct error *err)
{
	struct buf original = {0};
	bool has_original = file->entry.found && file_exists(backups->original);

	if (change != NULL)
		return entry_write(result, file->document, &file->form, change, err);
	if (has_original &&
	    file_read(backups->original, CONFIG_MAX_BYTES, &original, NULL, err) != 0)
		return -1;
	return entry_remove(result, file->document, &file->form,
	    has_original || (file->entry.found && file_exists(backups->missing)) ? &original : NULL,
	    err);
}

static enum file_outcome
outcome_of(const struct snapshot *before, struct span result, const struct backups *backups)
{
	if (span_equal(result, buf_span(&before->bytes)))
		return FILE_UNCHANGED;
	if (!before->exists)
		return FILE_CREATED;
	return result.len == 0 && file_exists(backups->missing) ? FILE_DELETED : FILE_CHANGED;
}

/* Records what the file was before it had our entry. For NULL it forgets that. */
static int
record_original(const struct backups *backups, const struct snapshot *before, struct error *err)
{
	if (file_delete(backups->original, err) != 0 || file_delete(backups->missing, err) != 0)
		return -1;
	if (before == NULL)
		return 0;
	return file_replace(
	    before->exists ? backups->original : backups->missing, buf_span(&before->bytes), err);
}

static int
write_files(struct registration *registration, struct span result, bool removes,
    const struct backups *backups, struct error *err)
{
	const struct client_file *file = registration->file;
	const struct snapshot *before = &file->snapshot;

	if (registration->outcome == FILE_CHANGED && !registration->has_backup) {
		registration->backup = backups->previous;
		if (file_replace(backups->previous, buf_span(&before->bytes), err) != 0)
			return -1;
	}
	if (!removes && !file->entry.found && record_original(backups, before, err) != 0)
		return -1;
	if (registration->outcome == FILE_DELETED
	        ? snapshot_delete(before, err) != 0
	        : snapshot_replace(before, result, SNAPSHOT_KEEP_MODE, err) != 0)
		return -1;
	return removes ? record_original(backups, NULL, err) : 0;
}

static int
check_permitted(const struct registration *registration, struct error *err)
{
	const char *variable = registration->client->read_only_variable;

	if (variable != NULL && span_is(span_trim(span_of(getenv(variable))), "1"))
		return fail(err, ERR_FILE, "%s=1 says that other programs must not edit %s.",
		    variable, registration->file->path);
	return snapshot_check_writable(&registration->file->snapshot, err);
}

int
registration_change(
    struct registration *registration, const struct entry_change *change, struct error *err)
{
	struct client_file *file = registration->file;
	struct buf result = {0};
	struct backups backups;
	int r;

	if (file->problem.kind != ERR_NONE) {
		*err = file->problem;
		return -1;
	}
	if (!registration->dry_run)
		file_delete_leftovers(buf_text(&file->snapshot.path));
	if (snapshot_check_current(&file->snapshot, err) != 0 ||
	    find_backups(&backups, registration, err) != 0 ||
	    find_result(&result, file, change, &backups, err) != 0)
		return -1;
	registration->outcome = outcome_of(&file->snapshot, buf_span(&result), &backups);
	r = registration->outcome != FILE_UNCHANGED ? check_permitted(registration, err) : 0;
	if (r != 0 || registration->outcome == FILE_UNCHANGED || registration->dry_run ||
	    (r = write_files(registration, buf_span(&result), change == NULL, &backups, err)) !=
	        0) {
		buf_free(&result);
		return r;
	}
	file->entry = (struct entry){0};
	r = entry_read(&file->entry, file->document, &file->form, err);
	file->entry.has_bom = span_starts(buf_span(&result), UTF8_BOM);
	document_free(file->document);
	buf_free(&file->snapshot.bytes);
	file->snapshot.bytes = result;
	file->snapshot.exists = registration->outcome != FILE_DELETED;
	return r;
}

int
registration_lock(struct registration *registration, struct error *err)
{
	const struct client *client = registration->client;
	struct buf folder = {0};
	enum lock_status status;

	if (client->lock_suffix == NULL || registration->dry_run)
		return 0;
	buf_printf(&folder, "%s%s", registration->file->path, client->lock_suffix);
	if ((status = file_lock(folder.data, LOCK_WAIT_MS)) == LOCK_BUSY)
		return fail(err, ERR_CONFLICT,
		    "%s has locked its config. Close it and try again; if it is not running, "
		    "remove the folder %s.",
		    client->title, folder.data);
	registration->lock = status == LOCK_TAKEN ? folder.data : NULL;
	return 0;
}

void
registration_unlock(struct registration *registration)
{
	if (registration->lock != NULL)
		file_unlock(registration->lock);
	registration->lock = NULL;
}

void
registration_clean_up(const struct client *client, const struct client_file *file)
{
	struct buf folder = {0};

	file_delete_leftovers(buf_text(&file->snapshot.path));
	if (client->lock_suffix == NULL)
		return;
	buf_printf(&folder, "%s%s", file->path, client->lock_suffix);
	if (file_exists(folder.data) && file_lock(folder.data, 0) == LOCK_TAKEN)
		file_unlock(folder.data);
}

static int
purge_file(const char *path, const struct strings *names, struct error *err)
{
	struct buf bytes = {0};
	bool named = false;

	if (file_read(path, CONFIG_MAX_BYTES, &bytes, NULL, err) != 0)
		return err->kind == ERR_NOT_FOUND ? 0 : -1;
	for (size_t i = 0; i < names->count; i++)
		named |= span_find(buf_span(&bytes), span_of(names->items[i])) != SPAN_NOT_FOUND;
	buf_free(&bytes);
	return named ? file_delete(path, err) : 0;
}

int
backups_purge(const struct strings *names, struct error *err)
{
	struct buf folder = {0}, files = {0};

	if (add_backup_folder(&folder, err) != 0)
		return -1;
	file_list_folder(folder.data, &files);
	for (struct span rest = buf_span(&files), file; span_next(&rest, '\0', &file);) {
		struct buf path = {0};

		buf_printf(&path, "%s/%.*s", folder.data, SPAN_ARGS(file));
		if (!span_starts(file, ".") && purge_file(path.data, names, err) != 0)
			return -1;
	}
	return 0;
}
