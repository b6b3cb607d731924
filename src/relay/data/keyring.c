#include "keyring.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "getbased/base/os/file.h"
#include "getbased/base/text/base64.h"
#include "getbased/protocol/signature.h"
#include "store.h"

#define KEYS_FOLDER "%s/write-keys"

/* The name is the id in hex, since some file systems take "a" and "A" for the same. */
static int
add_path(struct buf *path, const char *folder, const char *owner, struct error *err)
{
	char name[2 * OWNER_ID_BYTES + 1];
	uint8_t id[OWNER_ID_BYTES];

	if (!base64_decode_exact(id, sizeof(id), span_of(owner), BASE64_URL))
		return fail(err, ERR_ARGUMENT, "That is not an owner id. Copy it again, whole.");
	hex_encode(name, id, sizeof(id));
	buf_printf(path, KEYS_FOLDER "/%s", folder, name);
	return buf_check(path, err);
}

/* After a bare sudo, the key and its folder would be root's, and closed to the server. */
static int
check_user(const char *folder, struct error *err)
{
	struct buf path = {0};
	struct stat info;
	int r;

	buf_printf(&path, "%s/" STORE_FILE, folder);
	if ((r = buf_check(&path, err)) == 0 && stat(path.data, &info) == 0 &&
	    info.st_uid != geteuid())
		r = fail(err, ERR_FILE,
		    "%s belongs to another user, who could not read the new write key. Run this as "
		    "that user, with sudo -u.",
		    path.data);
	buf_free(&path);
	return r;
}

static int
fail_change(struct error *err, const char *path)
{
	return fail(err, ERR_FILE,
	    "%s cannot be changed (%s). Check its folder's permissions and the disk's free space.",
	    path, strerror(errno));
}

static int
create(const char *path, const char *owner, struct span key, struct error *err)
{
	int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600), r = 0;

	if (fd < 0 && errno == EEXIST)
		return fail(err, ERR_CONFLICT,
		    "The owner %s has a write key here already. To replace it, "
		    "remove the owner first.",
		    owner);
	if (fd < 0)
		return fail_change(err, path);
	if (fd_write_all(fd, key) != 0 || fsync(fd) != 0) {
		r = fail_change(err, path);
		unlink(path);
	}
	close(fd);
	file_sync_folder(path);
	return r;
}

int
keyring_add(const char *folder, const char *owner, struct span key, struct error *err)
{
	struct buf path = {0};
	int r = -1;

	if (add_path(&path, folder, owner, err) == 0 && check_user(folder, err) == 0 &&
	    file_make_parents(path.data, err) == 0)
		r = create(path.data, owner, key, err);
	buf_free(&path);
	return r;
}

int
keyring_get(const char *folder, const char *owner, struct buf *out, struct error *err)
{
	struct buf path = {0};
	int r = add_path(&path, folder, owner, err);

	if (r == 0)
		r = file_read(path.data, WRITE_KEY_MAX_BYTES, out, NULL, err);
	/* Anyone could sign with the empty key that a crash may leave. */
	if (r == 0 && out->len < WRITE_KEY_MIN_BYTES)
		r = fail(err, ERR_FILE,
		    "The write key in %s is cut short. Restore it from a backup, or remove the "
		    "owner and add it again.",
		    path.data);
	buf_free(&path);
	return r;
}

int
keyring_remove(const char *folder, const char *owner, bool *existed, struct error *err)
{
	struct buf path = {0};
	int r = add_path(&path, folder, owner, err);

	if (r == 0 && !(*existed = unlink(path.data) == 0) && errno != ENOENT)
		r = fail_change(err, path.data);
	if (r == 0)
		file_sync_folder(path.data);
	buf_free(&path);
	return r;
}

static void
add_owners(struct buf *out, DIR *keys)
{
	const struct dirent *entry;
	uint8_t id[OWNER_ID_BYTES];

	while ((entry = readdir(keys)) != NULL) {
		if (!hex_decode_exact(id, sizeof(id), span_of(entry->d_name)))
			continue;
		base64_encode(out, id, sizeof(id), BASE64_URL);
		buf_add_char(out, '\n');
	}
}

int
keyring_list(const char *folder, struct buf *out, struct error *err)
{
	struct buf path = {0};
	DIR *keys;
	int r;

	buf_printf(&path, KEYS_FOLDER, folder);
	if ((r = buf_check(&path, err)) == 0 && (keys = opendir(path.data)) != NULL) {
		add_owners(out, keys);
		closedir(keys);
		r = buf_check(out, err);
	} else if (r == 0 && errno != ENOENT) {
		r = fail(err, ERR_FILE, "%s cannot be read (%s). Run this as the user who owns it.",
		    path.data, strerror(errno));
	}
	buf_free(&path);
	return r;
}
