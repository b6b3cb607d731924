/* Reads files within a limit, creates folders, and takes a lock that other programs share. */
#include "getbased/base/os/file.h"

#include <errno.h>
#include <string.h>

#include "getbased/base/os/clock.h"
#include "lock.h"
#include "native.h"

#define READ_BYTES 4095
#define PAUSE_MS 50
#define NO_DEADLINE 0

static int
fail_read(struct error *err, const char *name)
{
	if (errno == ENOENT || errno == ENOTDIR)
		return fail(err, ERR_NOT_FOUND, "%s does not exist. Check the path.", name);
	return fail(err, ERR_FILE, "%s cannot be read (%s). Check its owner and permissions.", name,
	    strerror(errno));
}

static int
read_until(
    int fd, const char *name, size_t limit, int64_t deadline, struct buf *out, struct error *err)
{
	for (size_t total = 0; total <= limit;) {
		char *room = buf_reserve(out, READ_BYTES);
		ptrdiff_t got;

		if (deadline != NO_DEADLINE &&
		    (clock_monotonic_ms() > deadline || native_wait(fd, deadline) == 0))
			return fail(err, ERR_TIMEOUT,
			    "%s is a pipe, and the program that fills it did not do so in time. If "
			    "that is a password manager, unlock it, allow the request and try "
			    "again.",
			    name);
		if ((got = fd_read(fd, room, READ_BYTES)) < 0)
			return fail_read(err, name);
		if (got == 0 && (total > 0 || deadline == NO_DEADLINE))
			return 0;
		if (got == 0) /* A pipe may seem to have ended before its writer has come. */
			clock_sleep_ms(PAUSE_MS);
		buf_commit(out, (size_t)got);
		total += (size_t)got;
	}
	return fail(err, ERR_FILE,
	    "%s is larger than the limit of %zu KiB. Check that it is the right file.", name,
	    limit >> 10);
}

int
fd_read_all(int fd, const char *name, size_t limit, struct buf *out, struct error *err)
{
	return read_until(fd, name, limit, NO_DEADLINE, out, err);
}

static int
open_file(const char *path, bool or_pipe, struct file_info *info, struct error *err)
{
	int fd;

	/* Asked first, since to open a pipe is to set its writer going. */
	if (!or_pipe && file_kind(path) == FILE_IS_PIPE)
		return fail(err, ERR_FILE,
		    "%s is not a regular file but a pipe, such as a password manager makes, so it "
		    "is left as it is. Make the change in the program that fills it, or use a "
		    "file.",
		    path);
	if ((fd = native_open(path, info)) < 0)
		return fail_read(err, path);
	if (info->kind == FILE_IS_REGULAR || (or_pipe && info->kind == FILE_IS_PIPE))
		return fd;
	fd_close(fd);
	return fail(err, ERR_FILE, "%s is not a regular file. Move it out of the way.", path);
}

int
file_open(const char *path, struct error *err)
{
	return open_file(path, false, &(struct file_info){0}, err);
}

int
file_read_or_wait(const char *path, size_t limit, int wait_ms, struct buf *out,
    struct file_info *info, struct error *err)
{
	struct file_info unwanted;
	uint64_t size;
	int fd, r;

	if (info == NULL)
		info = &unwanted;
	if ((fd = open_file(path, wait_ms > 0, info, err)) < 0)
		return -1;
	/* A buffer that grew by doubling would hold up to three times a large file. */
	if ((size = file_stamp(path).size) <= limit)
		(void)buf_reserve(out, (size_t)size + READ_BYTES);
	r = read_until(fd, path, limit,
	    info->kind == FILE_IS_PIPE ? clock_monotonic_ms() + wait_ms : NO_DEADLINE, out, err);
	fd_close(fd);
	return r;
}

int
file_read(
    const char *path, size_t limit, struct buf *out, struct file_info *info, struct error *err)
{
	return file_read_or_wait(path, limit, 0, out, info, err);
}

bool
file_exists(const char *path)
{
	return file_kind(path) != FILE_IS_MISSING;
}

bool
file_has_stamp(const char *path, struct file_stamp stamp)
{
	struct file_stamp now = file_stamp(path);

	return now.identity == stamp.identity && now.size == stamp.size && now.time == stamp.time;
}

bool
file_can_write(const char *path)
{
	enum file_kind wanted = FILE_IS_REGULAR;
	struct buf nearest = {0};
	const char *found = path;
	bool writable;

	buf_add_text(&nearest, path);
	while (nearest.len > 0 && !file_exists(found)) {
		size_t len = path_folder(buf_span(&nearest)).len;

		buf_truncate(&nearest, len > 1 || len == nearest.len ? len - 1 : len);
		found = nearest.len > 0 ? nearest.data : ".";
		wanted = FILE_IS_FOLDER;
	}
	writable = file_kind(found) == wanted && native_is_writable(found);
	buf_free(&nearest);
	return writable;
}

int
file_make_parents(const char *path, struct error *err)
{
	struct buf folder = {0};
	int r = 0;

	buf_add_span(&folder, path_folder(span_of(path)));
	if (folder.len == 0 || file_exists(folder.data) || (r = path_check_new(path, err)) != 0)
		goto out;
	for (size_t at = 1; at < folder.len; at++) {
		if (path[at] != '/' && path[at] != native_separator)
			continue;
		folder.data[at] = '\0';
		/* A failure may not be final: the \\server of a network path is no folder. */
		if (file_exists(folder.data) || native_make_folder(folder.data) == 0 ||
		    errno == EEXIST)
			r = 0;
		else if (r == 0)
			r = fail(err, ERR_FILE,
			    "The folder %s cannot be created (%s). Check the permissions of the "
			    "folder above it.",
			    folder.data, strerror(errno));
		folder.data[at] = path[at];
	}
out:
	buf_free(&folder);
	return r;
}

/* An empty folder inside the lock marks it as ours. */
static const char *
marker_in(const char *folder)
{
	struct buf path = {0};

	buf_printf(&path, "%s/getbased-mcp", folder);
	return buf_text(&path);
}

enum lock_status
file_lock(const char *folder, int wait_ms)
{
	/* A process of ours that is alive holds the writers' lock for as long as this one. */
	if (lock_begin(folder) && file_exists(marker_in(folder)))
		return LOCK_TAKEN;
	for (int waited = 0; native_make_folder(folder) != 0; waited += PAUSE_MS) {
		enum lock_status status = errno == EEXIST ? LOCK_BUSY : LOCK_IMPOSSIBLE;

		if (status == LOCK_IMPOSSIBLE || waited >= wait_ms) {
			lock_end();
			return status;
		}
		clock_sleep_ms(PAUSE_MS);
	}
	(void)native_make_folder(marker_in(folder));
	return LOCK_TAKEN;
}

void
file_unlock(const char *folder)
{
	(void)native_remove_folder(marker_in(folder));
	(void)native_remove_folder(folder);
	lock_end();
}

int
file_append(const char *path, struct span line, size_t limit, const char *old_path)
{
	struct error ignored;

	if (path_check_new(path, &ignored) != 0)
		return -1;
	if (native_append(path, line, limit, old_path) == 0)
		return 0;
	if (errno != ENOENT || file_make_parents(path, &ignored) != 0)
		return -1;
	return native_append(path, line, limit, old_path);
}
