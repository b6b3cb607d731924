/* Creates and removes private files. The rest of private.h is in posix/ and windows/. */
#include "getbased/base/os/private.h"

#include <errno.h>
#include <stdint.h>
#include <string.h>

#include "native.h"

int
private_create(const char *path, struct span bytes)
{
	int cause;

	if (native_create(path, bytes, path, SNAPSHOT_PRIVATE) == 0) {
		file_sync_folder(path);
		return 0;
	}
	if ((cause = errno) != EEXIST)
		(void)native_remove(path);
	errno = cause;
	return -1;
}

int
private_ensure(const char *path)
{
	return native_append(path, SPAN(""), SIZE_MAX, path);
}

int
private_remove(const char *path)
{
	if (native_remove(path) != 0)
		return -1;
	file_sync_folder(path);
	return 0;
}

int
private_fail(struct error *err, const char *path)
{
	return fail(err, ERR_FILE,
	    "%s cannot be changed (%s). Check its folder's permissions and the disk's free space.",
	    path, strerror(errno));
}

int
private_list(const char *folder, struct buf *names)
{
	int fd = native_open(folder, &(struct file_info){0});

	if (fd < 0)
		return -1;
	fd_close(fd);
	file_list_folder(folder, names);
	return 0;
}
