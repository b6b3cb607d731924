#include "getbased/relay/private_file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "getbased/base/os/file.h"

static int
fail_change(struct error *err, const char *path)
{
	return fail(err, ERR_FILE,
	    "%s cannot be changed (%s). Check its folder's permissions and the disk's free space.",
	    path, strerror(errno));
}

int
private_file_create(const char *path, struct span content, struct error *err)
{
	int fd, r = 0;

	if (file_make_parents(path, err) != 0)
		return -1;
	if ((fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600)) < 0) {
		if (errno != EEXIST)
			return fail_change(err, path);
		return fail(err, ERR_CONFLICT,
		    "%s exists already, and was left as it is. Name a new file.", path);
	}
	if (fd_write_all(fd, content) != 0 || fsync(fd) != 0) {
		r = fail_change(err, path);
		unlink(path);
	}
	close(fd);
	file_sync_folder(path);
	return r;
}

int
private_file_remove(const char *path, bool *existed, struct error *err)
{
	if (!(*existed = unlink(path) == 0) && errno != ENOENT)
		return fail_change(err, path);
	file_sync_folder(path);
	return 0;
}
