#include "getbased/base/os/snapshot.h"

#include <errno.h>
#include <sodium.h>
#include <string.h>

#include "getbased/base/os/own_path.h"
#include "native.h"

#define MAX_LINKS 40

/* Unlike realpath, this also follows a link to a file that does not exist yet. */
static int
follow_links(struct buf *path, struct error *err)
{
	for (int links = 0; links < MAX_LINKS; links++) {
		struct buf target = {0};

		if (path->failed || !file_read_link(path->data, &target))
			return buf_check(path, err);
		buf_truncate(path,
		    path_is_absolute(buf_span(&target)) ? 0 : path_folder(buf_span(path)).len);
		buf_add_buf(path, &target);
		buf_free(&target);
	}
	return fail(err, ERR_FILE, "%s is a symbolic link that leads back to itself. Remove it.",
	    buf_text(path));
}

int
snapshot_take(struct snapshot *snapshot, const char *path, size_t limit, struct error *err)
{
	struct file_info info = {0};

	buf_add_text(&snapshot->path, path);
	if (follow_links(&snapshot->path, err) != 0)
		return -1;
	snapshot->exists =
	    file_read(buf_text(&snapshot->path), limit, &snapshot->bytes, &info, err) == 0;
	snapshot->exposed = info.exposed;
	return snapshot->exists || err->kind == ERR_NOT_FOUND ? 0 : -1;
}

void
snapshot_free(struct snapshot *snapshot)
{
	buf_free(&snapshot->path);
	buf_free(&snapshot->bytes);
	snapshot->exists = false;
}

static int
fail_write(const struct snapshot *snapshot, struct error *err)
{
	if (errno == EBUSY)
		return fail(err, ERR_FILE,
		    "%s is held open by another program, or is a mount of a single file. Close "
		    "that program, or mount the file's folder instead, and try again.",
		    snapshot->path.data);
	return fail(err, ERR_FILE,
	    "%s cannot be written (%s). Check the permissions of the file and its folder, and that "
	    "the disk is not full.",
	    snapshot->path.data, strerror(errno));
}

int
snapshot_check_writable(const struct snapshot *snapshot, struct error *err)
{
	if (!snapshot->exists || native_is_writable(snapshot->path.data))
		return 0;
	return fail(err, ERR_FILE,
	    "%s is read-only for you. Make it writable, or change it where it is managed.",
	    snapshot->path.data);
}

/* Compares the bytes, since a change within one tick of the clock leaves the time alone. */
static int
check_unchanged(const struct snapshot *snapshot, struct error *err)
{
	struct snapshot now = {0};
	bool same = snapshot_take(&now, snapshot->path.data, snapshot->bytes.len, err) == 0 &&
	    now.exists == snapshot->exists &&
	    span_equal(buf_span(&now.bytes), buf_span(&snapshot->bytes));

	snapshot_free(&now);
	if (same)
		return 0;
	return fail(err, ERR_CONFLICT,
	    "Another program changed %s at the same moment. Close it and try again.",
	    snapshot->path.data);
}

/* The fresh file is gone afterwards, unless it is the only whole one. */
static int
put_in_place(const struct snapshot *snapshot, const char *fresh, struct span bytes,
    enum snapshot_mode mode, struct error *err)
{
	const char *path = snapshot->path.data;
	struct error ignored;
	int r = check_unchanged(snapshot, err);

	if (r == 0 && native_rename(fresh, path) == 0)
		return 0;
	if (r == 0 && (errno != EBUSY || native_overwrite(path, bytes, mode) != 0)) {
		r = fail_write(snapshot, err);
		if (check_unchanged(snapshot, &ignored) != 0) {
			error_append(err, " What it should hold is in %s.", fresh);
			return -1;
		}
	}
	(void)native_remove(fresh);
	return r;
}

int
snapshot_replace(
    const struct snapshot *snapshot, struct span bytes, enum snapshot_mode mode, struct error *err)
{
	const char *path = snapshot->path.data;
	struct buf fresh = {0};
	int r = -1;

	buf_printf(&fresh, "%s.new-%08x", path, (unsigned)randombytes_random());
	if (buf_check(&fresh, err) != 0 || snapshot_check_writable(snapshot, err) != 0 ||
	    (!snapshot->exists && path_check_new(path, err) != 0) ||
	    file_make_parents(path, err) != 0)
		goto out;
	if (native_create(fresh.data, bytes, path, mode) != 0) {
		r = fail_write(snapshot, err);
		(void)native_remove(fresh.data);
	} else if ((r = put_in_place(snapshot, fresh.data, bytes, mode, err)) == 0) {
		file_sync_folder(path);
	}
out:
	buf_free(&fresh);
	return r;
}

int
snapshot_delete(const struct snapshot *snapshot, struct error *err)
{
	if (check_unchanged(snapshot, err) != 0)
		return -1;
	if (native_remove(snapshot->path.data) != 0)
		return fail_write(snapshot, err);
	file_sync_folder(snapshot->path.data);
	return 0;
}

int
own_copy(const char *path, struct error *err)
{
	struct buf own = {0}, bytes = {0};
	struct snapshot copy = {0};
	int r = -1;

	if (own_file(&own, err) == 0 && file_read(own.data, BUF_MAX / 2, &bytes, NULL, err) == 0 &&
	    snapshot_take(&copy, path, BUF_MAX / 2, err) == 0)
		r = span_equal(buf_span(&bytes), buf_span(&copy.bytes)) && file_can_run(path)
		    ? 0
		    : snapshot_replace(&copy, buf_span(&bytes), SNAPSHOT_PROGRAM, err);
	snapshot_free(&copy);
	buf_free(&bytes);
	buf_free(&own);
	return r;
}
