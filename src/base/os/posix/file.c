/* Opens, lists, creates and renames files with the POSIX calls. */
#include "getbased/base/os/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "getbased/base/os/private.h"
#include "native.h"

/* Without O_NONBLOCK, opening a FIFO would wait for its other end. */
#define OPEN_FLAGS (O_CLOEXEC | O_NONBLOCK | O_NOCTTY)

const char file_privacy_advice[] = "Run chmod 600 on it.";

static enum file_kind
kind_of(mode_t mode)
{
	if (S_ISREG(mode))
		return FILE_IS_REGULAR;
	if (S_ISDIR(mode))
		return FILE_IS_FOLDER;
	return S_ISFIFO(mode) ? FILE_IS_PIPE : FILE_IS_OTHER;
}

enum file_kind
file_kind(const char *path)
{
	struct stat status;

	return stat(path, &status) == 0 ? kind_of(status.st_mode) : FILE_IS_MISSING;
}

struct file_stamp
file_stamp(const char *path)
{
	struct stat status;
	struct timespec changed;

	if (stat(path, &status) != 0)
		return (struct file_stamp){0};
#ifdef __APPLE__
	changed = status.st_ctimespec;
#else
	changed = status.st_ctim;
#endif
	return (struct file_stamp){(uint64_t)status.st_ino, (uint64_t)status.st_size,
	    (uint64_t)changed.tv_sec * 1000000000 + (uint64_t)changed.tv_nsec};
}

bool
file_can_run(const char *path)
{
	return file_kind(path) == FILE_IS_REGULAR && access(path, X_OK) == 0;
}

bool
native_is_writable(const char *path)
{
	struct stat status;

	return stat(path, &status) == 0 && (status.st_mode & 0222) != 0 && access(path, W_OK) == 0;
}

bool
native_is_foreign(const char *folder)
{
	struct stat status;

	return geteuid() == 0 && stat(folder, &status) == 0 && status.st_uid != 0;
}

bool
private_is_another_users(const char *path)
{
	struct stat status;

	return stat(path, &status) == 0 && status.st_uid != geteuid();
}

void
private_restrict(int fd)
{
	struct stat status;

	if (fstat(fd, &status) == 0 && S_ISREG(status.st_mode))
		(void)fchmod(fd, 0600);
}

/* Closes fd, and passes on the result of the work on it, with its errno. */
static int
close_after(int fd, bool worked)
{
	int cause = errno;

	fd_close(fd);
	errno = cause;
	return worked ? 0 : -1;
}

int
native_open(const char *path, struct file_info *info)
{
	int fd = open(path, O_RDONLY | OPEN_FLAGS);
	struct stat status;

	if (fd < 0 || fstat(fd, &status) != 0)
		return close_after(fd, false);
	info->kind = kind_of(status.st_mode);
	info->exposed = (status.st_mode & 066) != 0;
	info->foreign = (status.st_mode & 022) != 0 || status.st_uid != geteuid();
	(void)snprintf(
	    info->access, sizeof(info->access), "mode %04o", (unsigned)status.st_mode & 0777);
	return fd;
}

bool
file_read_link(const char *path, struct buf *target)
{
	char text[PATH_MAX];
	ssize_t len = readlink(path, text, sizeof(text));

	if (len > 0)
		buf_add(target, text, (size_t)len);
	return len > 0;
}

void
file_list_folder(const char *path, struct buf *names)
{
	DIR *folder = opendir(path);

	if (folder == NULL)
		return;
	for (const struct dirent *item; (item = readdir(folder)) != NULL;)
		if (strcmp(item->d_name, ".") != 0 && strcmp(item->d_name, "..") != 0)
			buf_add(names, item->d_name, strlen(item->d_name) + 1);
	closedir(folder);
}

void
file_sync_folder(const char *path)
{
	struct buf folder = {0};
	int fd;

	buf_printf(&folder, "%.*s.", SPAN_ARGS(path_folder(span_of(path))));
	if ((fd = open(folder.data, O_RDONLY | O_CLOEXEC)) >= 0) {
		(void)fsync(fd);
		close(fd);
	}
}

int
native_make_folder(const char *path)
{
	return mkdir(path, 0700);
}

int
native_remove_folder(const char *path)
{
	return rmdir(path);
}

int
native_remove(const char *path)
{
	return unlink(path);
}

static bool
take_after(int fd, const char *model, enum snapshot_mode mode)
{
	mode_t bits = mode == SNAPSHOT_PROGRAM ? 0755 : 0600;
	struct stat old, fresh;

	if (stat(model, &old) != 0)
		return fchmod(fd, bits) == 0;
	if (fstat(fd, &fresh) != 0)
		return false;
	if (mode == SNAPSHOT_KEEP_MODE)
		bits = old.st_mode & 07777;
	if ((fresh.st_uid != old.st_uid || fresh.st_gid != old.st_gid) &&
	    fchown(fd, old.st_uid, old.st_gid) != 0) {
		if (fresh.st_uid != old.st_uid)
			return false;
		/* The user is not in the old group. The new one gets only what everybody has. */
		bits &= (mode_t)(0707 | (bits & 07) << 3);
	}
	return fchmod(fd, bits) == 0;
}

int
native_create(const char *path, struct span bytes, const char *model, enum snapshot_mode mode)
{
	int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | OPEN_FLAGS, 0600);

	return close_after(fd,
	    fd >= 0 && take_after(fd, model, mode) && fd_write_all(fd, bytes) == 0 &&
	        fsync(fd) == 0);
}

int
native_rename(const char *from, const char *to)
{
	return rename(from, to);
}

int
native_overwrite(const char *path, struct span bytes, enum snapshot_mode mode)
{
	int fd = open(path, O_WRONLY | OPEN_FLAGS);

	return close_after(fd,
	    fd >= 0 && (mode != SNAPSHOT_PRIVATE || fchmod(fd, 0600) == 0) &&
	        fd_write_all(fd, bytes) == 0 && ftruncate(fd, (off_t)bytes.len) == 0 &&
	        fsync(fd) == 0);
}

/* A private regular file, open for appending, or -1. */
static int
open_log(const char *path, struct stat *status)
{
	int fd = open(path, O_RDWR | O_APPEND | O_CREAT | OPEN_FLAGS, 0600);

	if (fd >= 0 && fstat(fd, status) == 0 && S_ISREG(status->st_mode) &&
	    ((status->st_mode & 077) == 0 || fchmod(fd, 0600) == 0))
		return fd;
	return close_after(fd, false);
}

static bool
ends_inside_a_line(int fd)
{
	struct stat status;
	char last;

	return fstat(fd, &status) == 0 && status.st_size > 0 &&
	    pread(fd, &last, 1, status.st_size - 1) == 1 && last != '\n';
}

/*
 * A full disk can tear the last line, and the next must not be joined to that. A line that another
 * process is writing just now looks the same, so each writer holds a shared lock.
 */
static int
write_on_new_line(int fd, struct span line)
{
	if (line.len > 0 && ends_inside_a_line(fd) && flock(fd, LOCK_EX | LOCK_NB) == 0 &&
	    ends_inside_a_line(fd) && fd_write_all(fd, SPAN("\n")) != 0)
		return -1;
	(void)flock(fd, LOCK_SH | LOCK_NB);
	return fd_write_all(fd, line);
}

int
native_append(const char *path, struct span line, size_t limit, const char *old_path)
{
	struct stat status, now;
	int fd = open_log(path, &status);

	if (fd >= 0 && (size_t)status.st_size >= limit) {
		/* Of those who find the log full, the one that holds the lock on it renames it. */
		if (flock(fd, LOCK_EX | LOCK_NB) == 0 && stat(path, &now) == 0 &&
		    now.st_ino == status.st_ino)
			(void)rename(path, old_path);
		close(fd);
		fd = open_log(path, &status);
	}
	return close_after(fd, fd >= 0 && write_on_new_line(fd, line) == 0);
}
