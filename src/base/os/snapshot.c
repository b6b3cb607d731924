/* Replaces a file by writing a temporary one beside it and renaming that. */
#include "getbased/base/os/snapshot.h"

#include <errno.h>
#include <sodium.h>
#include <string.h>

#include "getbased/base/os/own_path.h"
#include "lock.h"
#include "native.h"

#define MAX_LINKS 40
#define CHUNK_BYTES ((size_t)64 << 10)
#define TEMPORARY_INFIX ".new-"
#define TEMPORARY_DIGITS 8
#define WHOLE_COPY_SUFFIX ".new-whole"

/* Unlike realpath, this also follows a link to a file that does not exist yet. */
static int
follow_links(struct buf *path, struct error *err)
{
	for (int links = 0; links < MAX_LINKS; links++) {
		struct buf target = {0};

		if (!file_read_link(buf_text(path), &target))
			return 0;
		buf_truncate(path,
		    path_is_absolute(buf_span(&target)) ? 0 : path_folder(buf_span(path)).len);
		buf_add_buf(path, &target);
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
fail_write(const char *path, struct error *err)
{
	if (errno == EBUSY)
		return fail(err, ERR_FILE,
		    "%s is held open by another program, or is a mount of a single file. Close "
		    "that program, or mount the file's folder instead, and try again.",
		    path);
	return fail(err, ERR_FILE,
	    "%s cannot be written (%s). Check the permissions of the file and its folder, and that "
	    "the disk is not full.",
	    path, strerror(errno));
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

/* Compares the bytes, since a change within one tick of the clock leaves the file's time alone. */
static bool
holds_bytes(const char *path, struct span bytes)
{
	struct buf chunk = {0};
	char *room = buf_reserve(&chunk, CHUNK_BYTES);
	struct error ignored;
	int fd = file_open(path, &ignored);
	ptrdiff_t got = -1;

	while (fd >= 0 && (got = fd_read(fd, room, CHUNK_BYTES)) > 0 &&
	    span_equal(span_head(bytes, (size_t)got), (struct span){room, (size_t)got}))
		bytes = span_from(bytes, (size_t)got);
	fd_close(fd);
	buf_free(&chunk);
	return got == 0 && bytes.len == 0;
}

int
snapshot_check_current(const struct snapshot *snapshot, struct error *err)
{
	const char *path = buf_text(&snapshot->path);
	struct file_stamp stamp = file_stamp(path);

	/* Reading a large file is slow, so the stamp is last: it shows a save made meanwhile. */
	if ((snapshot->exists ? holds_bytes(path, buf_span(&snapshot->bytes))
	                      : !file_exists(path)) &&
	    file_has_stamp(path, stamp))
		return 0;
	return fail(err, ERR_CONFLICT,
	    "Another program changed %s at the same moment. Close it and try again.", path);
}

static bool
is_temporary_name(struct span name, const char *file_name)
{
	if (!span_skip(&name, file_name) || !span_skip(&name, TEMPORARY_INFIX))
		return false;
	for (size_t i = 0; i < name.len; i++)
		if (hex_value(name.data[i]) < 0)
			return false;
	return name.len == TEMPORARY_DIGITS;
}

/* The caller holds the lock, so no process that is alive has a temporary file in the folder. */
static void
delete_temporary_files(const char *path)
{
	struct span folder = path_folder(span_of(path));
	struct buf found = {0}, names = {0};

	buf_printf(&found, "%.*s.", SPAN_ARGS(folder));
	file_list_folder(buf_text(&found), &names);
	for (struct span rest = buf_span(&names), name; span_next(&rest, '\0', &name);) {
		buf_truncate(&found, folder.len);
		buf_add_span(&found, name);
		if (is_temporary_name(name, path + folder.len))
			(void)native_remove(buf_text(&found));
	}
}

void
file_delete_leftovers(const char *path)
{
	if (lock_begin(path))
		delete_temporary_files(path);
	lock_end();
}

/* While the file is half written, the copy has a name that is not deleted as a leftover. */
static int
write_in_place(const struct snapshot *snapshot, const char *temporary, struct span bytes,
    enum snapshot_mode mode, struct error *err)
{
	const char *path = buf_text(&snapshot->path);
	struct buf copy = {0};
	struct error ignored;
	int r = 0;

	buf_printf(&copy, "%s" WHOLE_COPY_SUFFIX, path);
	if (native_rename(temporary, buf_text(&copy)) != 0)
		return fail_write(path, err);
	if (native_overwrite(path, bytes, mode) != 0) {
		r = fail_write(path, err);
		if (snapshot_check_current(snapshot, &ignored) != 0) {
			error_append(err, " What it should hold is in %s.", buf_text(&copy));
			return -1;
		}
	}
	(void)native_remove(buf_text(&copy));
	return r;
}

static int
replace(const struct snapshot *snapshot, bool checked, struct span bytes, enum snapshot_mode mode,
    struct error *err)
{
	const char *path = buf_text(&snapshot->path);
	struct buf temporary = {0};
	int r = 0;

	if (snapshot_check_writable(snapshot, err) != 0 ||
	    (!snapshot->exists && path_check_new(path, err) != 0) ||
	    file_make_parents(path, err) != 0)
		return -1;
	buf_printf(&temporary, "%s" TEMPORARY_INFIX "%0*x", path, TEMPORARY_DIGITS,
	    (unsigned)randombytes_random());
	if (lock_begin(path))
		delete_temporary_files(path);
	if (native_create(temporary.data, bytes, path, mode) != 0)
		r = fail_write(path, err);
	else if (checked && snapshot_check_current(snapshot, err) != 0)
		r = -1;
	else if (native_rename(temporary.data, path) != 0)
		r = errno == EBUSY ? write_in_place(snapshot, temporary.data, bytes, mode, err)
		                   : fail_write(path, err);
	if (r == 0)
		file_sync_folder(path);
	else
		(void)native_remove(temporary.data);
	lock_end();
	return r;
}

int
snapshot_replace(
    const struct snapshot *snapshot, struct span bytes, enum snapshot_mode mode, struct error *err)
{
	return replace(snapshot, true, bytes, mode, err);
}

int
file_replace(const char *path, struct span bytes, struct error *err)
{
	struct snapshot unread = {0};

	buf_add_text(&unread.path, path);
	return replace(&unread, false, bytes, SNAPSHOT_PRIVATE, err);
}

int
file_delete(const char *path, struct error *err)
{
	if (!file_exists(path))
		return 0;
	if (native_remove(path) != 0)
		return fail_write(path, err);
	file_sync_folder(path);
	return 0;
}

int
snapshot_delete(const struct snapshot *snapshot, struct error *err)
{
	const char *path = buf_text(&snapshot->path);
	int r;

	(void)lock_begin(path);
	r = snapshot_check_current(snapshot, err) == 0 ? file_delete(path, err) : -1;
	lock_end();
	return r;
}

int
own_copy(const char *path, struct error *err)
{
	struct buf own = {0}, bytes = {0};
	struct snapshot copy = {0};

	if (own_file(&own, err) != 0 || file_read(own.data, BUF_MAX / 2, &bytes, NULL, err) != 0 ||
	    snapshot_take(&copy, path, BUF_MAX / 2, err) != 0)
		return -1;
	if (span_equal(buf_span(&bytes), buf_span(&copy.bytes)) && file_can_run(path))
		return 0;
	return snapshot_replace(&copy, buf_span(&bytes), SNAPSHOT_PROGRAM, err);
}
