#include "backup.h"

#include "getbased/base/crypto.h"
#include "getbased/base/os/file.h"
#include "getbased/base/text/base64.h"

#define TAG_BYTES 4

static int
add_folder(struct buf *path, struct error *err)
{
	return path_xdg(path, "XDG_STATE_HOME", ".local/state", "getbased/backups", err);
}

int
backup_open(struct snapshot *backup, const struct client *client, const struct snapshot *file,
    enum backup_kind kind, struct error *err)
{
	static const char *const endings[] = {"backup", "original", "missing"};
	uint8_t hash[HASH_BYTES];
	char tag[2 * TAG_BYTES + 1]; /* one client may have several files */
	struct buf path = {0};
	int r = -1;

	if (sha256(hash, buf_span(&file->path), err) == 0 && add_folder(&path, err) == 0) {
		hex_encode(tag, hash, TAG_BYTES);
		buf_printf(&path, "/%s-%s.%s", client->name, tag, endings[kind]);
		if (buf_check(&path, err) == 0)
			r = snapshot_take(backup, path.data, CONFIG_MAX_BYTES, err);
	}
	buf_free(&path);
	return r;
}

static int
purge_file(const char *path, const struct assignments *variables, struct error *err)
{
	struct snapshot backup = {0};
	bool named = false;
	int r = snapshot_take(&backup, path, CONFIG_MAX_BYTES, err);

	for (size_t i = 0; i < variables->count; i++)
		named |= span_find(buf_span(&backup.bytes), span_of(variables->items[i].name)) !=
		    SPAN_NOT_FOUND;
	if (r == 0 && named)
		r = snapshot_delete(&backup, err);
	snapshot_free(&backup);
	return r;
}

int
backup_purge(const struct assignments *variables, struct error *err)
{
	struct buf path = {0}, names = {0};
	int r = add_folder(&path, err);
	size_t folder_len = path.len;

	if (r == 0) {
		file_list_folder(path.data, &names);
		r = buf_check(&names, err);
	}
	for (struct span rest = buf_span(&names), name; r == 0 && span_next(&rest, '\0', &name);) {
		buf_truncate(&path, folder_len);
		buf_printf(&path, "/%.*s", SPAN_ARGS(name));
		if (!span_starts(name, ".") && (r = buf_check(&path, err)) == 0)
			r = purge_file(path.data, variables, err);
	}
	buf_free(&path);
	buf_free(&names);
	return r;
}
