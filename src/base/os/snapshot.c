#include "getbased/base/os/snapshot.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "getbased/base/os/file.h"

#define MAX_LINKS 40

/* Unlike realpath, this also follows a link to a file that does not exist yet. */
static int
follow_links(struct buf *path, struct error *err)
{
	for (int links = 0; links < MAX_LINKS; links++) {
		char target[PATH_MAX];
		ssize_t len = readlink(buf_text(path), target, sizeof(target));

		if (len <= 0 || path->failed)
			return buf_check(path, err);
		buf_truncate(path, target[0] == '/' ? 0 : path_folder(buf_span(path)).len);
		buf_add(path, target, (size_t)len);
	}
	return fail(err, ERR_FILE, "%s is a symbolic link that leads back to itself. Remove it.",
	    buf_text(path));
}

int
snapshot_take(struct snapshot *snapshot, const char *path, size_t limit, struct error *err)
{
	buf_add_text(&snapshot->path, path);
	if (follow_links(&snapshot->path, err) != 0)
		return -1;
	snapshot->exists = file_read(buf_text(&snapshot->path), limit, &snapshot->bytes,
	                       &snapshot->info, err) == 0;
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
	return fail(err, ERR_FILE,
	    "%s cannot be written (%s). Check the permissions of the file and its folder, and that "
	    "the disk is not full.",
	    snapshot->path.data, strerror(errno));
}

int
snapshot_check_writable(const struct snapshot *snapshot, struct error *err)
{
	if (!snapshot->exists ||
	    ((snapshot->info.st_mode & 0222) != 0 && access(snapshot->path.data, W_OK) == 0))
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

static int
fill(int fd, const struct snapshot *snapshot, struct span bytes, enum snapshot_mode mode)
{
	const struct stat *old = &snapshot->info;
	bool keep_mode = snapshot->exists && mode == SNAPSHOT_KEEP_MODE;
	struct stat fresh;

	if (fstat(fd, &fresh) != 0 ||
	    (snapshot->exists && (fresh.st_uid != old->st_uid || fresh.st_gid != old->st_gid) &&
	        fchown(fd, old->st_uid, old->st_gid) != 0))
		return -1;
	if (fchmod(fd, keep_mode ? old->st_mode & 07777 : 0600) != 0 ||
	    fd_write_all(fd, bytes) != 0)
		return -1;
	return fsync(fd);
}

int
snapshot_replace(
    const struct snapshot *snapshot, struct span bytes, enum snapshot_mode mode, struct error *err)
{
	const char *path = snapshot->path.data;
	struct buf temporary = {0};
	int fd = -1, r = -1;

	buf_printf(&temporary, "%s.new-XXXXXX", path);
	if (buf_check(&temporary, err) != 0 || snapshot_check_writable(snapshot, err) != 0 ||
	    file_make_parents(path, err) != 0)
		goto out;
	if ((fd = mkstemp(temporary.data)) < 0 || fill(fd, snapshot, bytes, mode) != 0)
		r = fail_write(snapshot, err);
	else if (check_unchanged(snapshot, err) == 0)
		r = rename(temporary.data, path) == 0 ? 0 : fail_write(snapshot, err);
	if (r == 0)
		file_sync_folder(snapshot->path.data);
	else if (fd >= 0)
		unlink(temporary.data);
out:
	if (fd >= 0)
		close(fd);
	buf_free(&temporary);
	return r;
}

int
snapshot_delete(const struct snapshot *snapshot, struct error *err)
{
	if (check_unchanged(snapshot, err) != 0)
		return -1;
	if (unlink(snapshot->path.data) != 0)
		return fail_write(snapshot, err);
	file_sync_folder(snapshot->path.data);
	return 0;
}
