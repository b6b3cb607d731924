#include "registration.h"

#include <stdlib.h>

#include "backup.h"
#include "getbased/base/os/file.h"

#define ATTEMPTS 3
#define LOCK_WAIT_MS 3000

/* One attempt at a change. With no change, the entry is to go. */
struct edit {
	struct registration *registration;
	const struct entry_change *change;

	struct snapshot file, previous, original, missing;
	bool had_entry;
	struct buf result;
};

static int
open_files(struct edit *e, struct error *err)
{
	const struct client *client = e->registration->client;

	if (snapshot_take(&e->file, e->registration->path, CONFIG_MAX_BYTES, err) != 0 ||
	    backup_open(&e->previous, client, &e->file, BACKUP_PREVIOUS, err) != 0 ||
	    backup_open(&e->original, client, &e->file, BACKUP_ORIGINAL, err) != 0)
		return -1;
	return backup_open(&e->missing, client, &e->file, BACKUP_MISSING, err);
}

static int
find_result(struct edit *e, struct error *err)
{
	const struct entry_form *form = e->registration->form;
	struct config_text config = {e->registration->path, buf_span(&e->file.bytes)};
	struct span earlier = buf_span(&e->original.bytes);
	struct entry entry = {0};
	int r = entry_read(&entry, form, config, err);

	e->had_entry = entry.found;
	entry_free(&entry);
	if (r != 0)
		return -1;
	if (e->change != NULL)
		return entry_write(&e->result, form, config, e->change, err);
	return entry_remove(&e->result, form, config,
	    e->had_entry && (e->original.exists || e->missing.exists) ? &earlier : NULL, err);
}

static enum file_outcome
outcome_of(const struct edit *e)
{
	if (span_equal(buf_span(&e->result), buf_span(&e->file.bytes)))
		return FILE_UNCHANGED;
	if (!e->file.exists)
		return FILE_CREATED;
	return e->result.len == 0 && e->missing.exists ? FILE_DELETED : FILE_CHANGED;
}

/* Makes a backup hold the file's bytes, or not exist. */
static int
set_backup(const struct snapshot *backup, const struct edit *e, bool wanted, struct error *err)
{
	if (wanted)
		return snapshot_replace(backup, buf_span(&e->file.bytes), SNAPSHOT_PRIVATE, err);
	return backup->exists ? snapshot_delete(backup, err) : 0;
}

static int
set_origin(const struct edit *e, struct error *err)
{
	bool adding = e->change != NULL;

	if (set_backup(&e->original, e, adding && e->file.exists, err) != 0)
		return -1;
	return set_backup(&e->missing, e, adding && !e->file.exists, err);
}

static int
write_files(struct edit *e, struct error *err)
{
	struct registration *registration = e->registration;

	if (registration->outcome == FILE_CHANGED && !registration->has_backup) {
		buf_truncate(&registration->backup, 0);
		buf_add_buf(&registration->backup, &e->previous.path);
		if (set_backup(&e->previous, e, true, err) != 0)
			return -1;
	}
	if (!e->had_entry && set_origin(e, err) != 0)
		return -1;
	if (registration->outcome == FILE_DELETED
	        ? snapshot_delete(&e->file, err) != 0
	        : snapshot_replace(&e->file, buf_span(&e->result), SNAPSHOT_KEEP_MODE, err) != 0)
		return -1;
	return e->change == NULL ? set_origin(e, err) : 0;
}

static int
check_permitted(const struct registration *registration, struct error *err)
{
	const char *variable = registration->client->read_only_variable;

	if (variable == NULL || !span_is(span_trim(span_of(getenv(variable))), "1"))
		return 0;
	return fail(err, ERR_FILE, "%s=1 says that other programs must not edit %s.", variable,
	    registration->path);
}

static int
attempt(struct edit e, struct error *err)
{
	int r = -1;

	if (open_files(&e, err) != 0 || find_result(&e, err) != 0)
		goto out;
	if ((e.registration->outcome = outcome_of(&e)) == FILE_UNCHANGED)
		r = 0;
	else if (check_permitted(e.registration, err) == 0 &&
	    snapshot_check_writable(&e.file, err) == 0)
		r = e.registration->dry_run ? 0 : write_files(&e, err);
out:
	snapshot_free(&e.file);
	snapshot_free(&e.previous);
	snapshot_free(&e.original);
	snapshot_free(&e.missing);
	buf_free(&e.result);
	return r;
}

/* The client's own writers lock the file by making a folder. The path is empty if we made none. */
static int
take_lock(struct buf *lock, const struct registration *registration, struct error *err)
{
	enum lock_status status;

	if (registration->client->lock_suffix == NULL || registration->dry_run)
		return 0;
	buf_printf(lock, "%s%s", registration->path, registration->client->lock_suffix);
	if (buf_check(lock, err) != 0)
		return -1;
	if ((status = file_lock(lock->data, LOCK_WAIT_MS)) == LOCK_BUSY)
		return fail(err, ERR_CONFLICT,
		    "%s has locked its config. Close it and try again; if it is not running, "
		    "remove the folder %s.",
		    registration->client->title, lock->data);
	if (status == LOCK_IMPOSSIBLE)
		buf_truncate(lock, 0);
	return 0;
}

int
registration_change(
    struct registration *registration, const struct entry_change *change, struct error *err)
{
	struct buf lock = {0};
	int r = take_lock(&lock, registration, err);

	if (r == 0) {
		int attempts = 0;

		do
			r = attempt(
			    (struct edit){.registration = registration, .change = change}, err);
		while (r != 0 && err->kind == ERR_CONFLICT && ++attempts < ATTEMPTS);
		if (lock.len > 0)
			file_unlock(lock.data);
	}
	buf_free(&lock);
	return r;
}
