#include "getbased/base/os/file.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define READ_BYTES 4095

/* Whether a read or write that just failed is worth repeating; it waits until it may be. */
static bool
may_repeat(int fd, short events)
{
	if (errno != EAGAIN)
		return errno == EINTR;
	return poll(&(struct pollfd){.fd = fd, .events = events}, 1, -1) >= 0 || errno == EINTR;
}

ssize_t
fd_read(int fd, void *bytes, size_t len)
{
	ssize_t got;

	do
		got = read(fd, bytes, len);
	while (got < 0 && may_repeat(fd, POLLIN));
	return got;
}

int
fd_write_all(int fd, struct span data)
{
	while (data.len > 0) {
		ssize_t written = write(fd, data.data, data.len);

		if (written >= 0)
			data = span_from(data, (size_t)written);
		else if (!may_repeat(fd, POLLOUT))
			return -1;
	}
	return 0;
}

static int
fail_read(struct error *err, const char *name)
{
	if (errno == ENOENT || errno == ENOTDIR)
		return fail(err, ERR_NOT_FOUND, "%s does not exist. Check the path.", name);
	return fail(err, ERR_FILE, "%s cannot be read (%s). Check its owner and permissions.", name,
	    strerror(errno));
}

int
fd_read_all(int fd, const char *name, size_t limit, struct buf *out, struct error *err)
{
	for (size_t total = 0; total <= limit;) {
		char *room = buf_reserve(out, READ_BYTES);
		ssize_t got;

		if (room == NULL)
			return fail_memory(err);
		if ((got = fd_read(fd, room, READ_BYTES)) <= 0)
			return got < 0 ? fail_read(err, name) : 0;
		buf_commit(out, (size_t)got);
		total += (size_t)got;
	}
	return fail(err, ERR_FILE,
	    "%s is larger than the limit of %zu KiB. Check that it is the right file.", name,
	    limit >> 10);
}

int
file_read(const char *path, size_t limit, struct buf *out, struct stat *info, struct error *err)
{
	/* O_NONBLOCK, or opening a FIFO would wait for a writer. */
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY), r;
	struct stat own_info;

	if (fd < 0)
		return fail_read(err, path);
	if (info == NULL)
		info = &own_info;
	if (fstat(fd, info) != 0)
		r = fail_read(err, path);
	else if (!S_ISREG(info->st_mode))
		r = fail(err, ERR_FILE, "%s is not a regular file. Move it out of the way.", path);
	else
		r = fd_read_all(fd, path, limit, out, err);
	close(fd);
	return r;
}

struct span
path_folder(struct span path)
{
	while (path.len > 0 && path.data[path.len - 1] != '/')
		path.len--;
	return path;
}

void
file_sync_folder(const char *path)
{
	struct buf folder = {0};
	int fd;

	buf_add_span(&folder, path_folder(span_of(path)));
	buf_add_char(&folder, '.');
	if (!folder.failed && (fd = open(folder.data, O_RDONLY | O_CLOEXEC)) >= 0) {
		(void)fsync(fd);
		close(fd);
	}
	buf_free(&folder);
}

int
file_make_parents(const char *path, struct error *err)
{
	struct buf folder = {0};
	int r;

	buf_add_text(&folder, path);
	r = buf_check(&folder, err);
	for (size_t at = 1; r == 0 && at < folder.len; at++) {
		if (folder.data[at] != '/')
			continue;
		folder.data[at] = '\0';
		if (access(folder.data, F_OK) != 0 && mkdir(folder.data, 0700) != 0 &&
		    errno != EEXIST)
			r = fail(err, ERR_FILE,
			    "The folder %s cannot be created (%s). Check the permissions of the "
			    "folder above it.",
			    folder.data, strerror(errno));
		folder.data[at] = '/';
	}
	buf_free(&folder);
	return r;
}

static int
add_home(struct buf *out, struct error *err)
{
	const char *home = getenv("HOME");
	struct passwd entry, *found = NULL;
	char strings[4096];

	if (home == NULL || home[0] != '/') {
		if (getpwuid_r(getuid(), &entry, strings, sizeof(strings), &found) != 0 ||
		    found == NULL)
			return fail(err, ERR_NOT_FOUND,
			    "The home folder is unknown. Set HOME to its full path.");
		home = found->pw_dir;
	}
	buf_add_text(out, home);
	if (span_ends(buf_span(out), "/"))
		buf_truncate(out, out->len - 1);
	return 0;
}

int
path_expand(struct buf *out, const char *path, struct error *err)
{
	bool from_home = span_starts(span_of(path), "~/");

	if (from_home && add_home(out, err) != 0)
		return -1;
	buf_add_text(out, from_home ? path + 1 : path);
	return buf_check(out, err);
}

int
path_xdg(struct buf *out, const char *variable, const char *fallback, const char *rest,
    struct error *err)
{
	struct span folder = span_of(getenv(variable));

	if (span_starts(folder, "/")) {
		span_chop(&folder, "/");
		buf_printf(out, "%.*s/%s", SPAN_ARGS(folder), rest);
	} else {
		if (add_home(out, err) != 0)
			return -1;
		buf_printf(out, "/%s/%s", fallback, rest);
	}
	return buf_check(out, err);
}
