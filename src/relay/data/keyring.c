/* Keeps each owner's write key in a private file of its own. */
#include "keyring.h"

#include <errno.h>
#include <string.h>

#include "getbased/base/os/file.h"
#include "getbased/base/os/private.h"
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
	return 0;
}

/* After a bare sudo, the key and its folder would be root's, and closed to the server. */
static int
check_user(const char *folder, struct error *err)
{
	struct buf path = {0};

	buf_printf(&path, "%s/" STORE_FILE, folder);
	if (private_is_another_users(path.data))
		return fail(err, ERR_FILE,
		    "%s belongs to another user, who could not read the new write key. Run this as "
		    "that user, with sudo -u.",
		    path.data);
	return 0;
}

int
keyring_add(const char *folder, const char *owner, struct span key, struct error *err)
{
	struct buf path = {0};

	if (add_path(&path, folder, owner, err) != 0 || check_user(folder, err) != 0 ||
	    file_make_parents(path.data, err) != 0)
		return -1;
	if (private_create(path.data, key) == 0)
		return 0;
	if (errno != EEXIST)
		return private_fail(err, path.data);
	return fail(err, ERR_CONFLICT,
	    "The owner %s has a write key here already. To replace it, remove the owner first.",
	    owner);
}

int
keyring_get(const char *folder, const char *owner, struct buf *out, struct error *err)
{
	struct buf path = {0};

	if (add_path(&path, folder, owner, err) != 0 ||
	    file_read(path.data, WRITE_KEY_MAX_BYTES, out, NULL, err) != 0)
		return -1;
	/* Anyone could sign with the empty key that a crash may leave. */
	if (out->len < WRITE_KEY_MIN_BYTES)
		return fail(err, ERR_FILE,
		    "The write key in %s is cut short. Restore it from a backup, or remove the "
		    "owner and add it again.",
		    path.data);
	return 0;
}

int
keyring_remove(const char *folder, const char *owner, bool *existed, struct error *err)
{
	struct buf path = {0};

	if (add_path(&path, folder, owner, err) != 0)
		return -1;
	*existed = private_remove(path.data) == 0;
	return *existed || errno == ENOENT ? 0 : private_fail(err, path.data);
}

int
keyring_list(const char *folder, struct buf *out, struct error *err)
{
	struct buf path = {0}, names = {0};
	uint8_t id[OWNER_ID_BYTES];
	struct span name;

	buf_printf(&path, KEYS_FOLDER, folder);
	if (private_list(path.data, &names) != 0 && errno != ENOENT)
		return fail(err, ERR_FILE,
		    "%s cannot be read (%s). Run this as the user who owns it.", path.data,
		    strerror(errno));
	for (struct span rest = buf_span(&names); span_next(&rest, '\0', &name);) {
		if (!hex_decode_exact(id, sizeof(id), name))
			continue;
		base64_encode(out, id, sizeof(id), BASE64_URL);
		buf_add_char(out, '\n');
	}
	return 0;
}
