#include "getbased/mcp/activity.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/file.h>
#include <unistd.h>

#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/file.h"
#include "getbased/base/print.h"
#include "getbased/base/text/date.h"

int
activity_path(struct buf *out, const struct settings *settings, struct error *err)
{
	static const char *const turned_off[] = {"", "0", "off", "false"};
	const char *setting = settings_get_verbatim(settings, SETTING_ACTIVITY_LOG);

	if (setting == NULL)
		return path_xdg(
		    out, "XDG_STATE_HOME", ".local/state", "getbased/mcp/activity.jsonl", err);
	for (size_t i = 0; i < COUNT_OF(turned_off); i++)
		if (span_equal_nocase(span_of(setting), span_of(turned_off[i])))
			return 0;
	return path_expand(out, setting, err);
}

static void
write_record(struct buf *line, const struct call *call, int64_t duration_ms)
{
	enum error_kind kind = call->error.kind;
	size_t bytes =
	    call->structured.len > call->text.len ? call->structured.len : call->text.len;

	json_begin_object(line, NULL);
	json_put_number(line, "ts", (double)clock_unix_ms() / 1000);
	json_put_string(line, "tool", call->resource != NULL ? "resources/read" : call->tool->name);
	json_put_integer(line, "duration_ms", duration_ms);
	json_put_bool(line, "ok", kind == ERR_NONE);
	if (kind != ERR_NONE)
		json_put_string(line, "error", error_kind_name(kind));
	if (kind == ERR_REFUSED)
		json_put_bool(line, "refused", true);
	if (call->resource != NULL)
		json_put_string(line, "resource", call->resource);
	json_put_string(line, "client", span_of(call->client).len > 0 ? call->client : "unknown");
	json_put_integer(line, "bytes", kind == ERR_NONE ? (long long)bytes : 0);
	json_end_object(line);
	buf_add_char(line, '\n');
}

/* A private regular file, open for appending, or -1. */
static int
open_log(const char *path, struct stat *info)
{
	const int flags = O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC | O_NONBLOCK | O_NOCTTY;
	int fd = open(path, flags, 0600);
	struct error ignored;

	if (fd < 0 && errno == ENOENT && file_make_parents(path, &ignored) == 0)
		fd = open(path, flags, 0600);
	if (fd < 0)
		return -1;
	if (fstat(fd, info) == 0 && S_ISREG(info->st_mode) &&
	    ((info->st_mode & 077) == 0 || fchmod(fd, 0600) == 0))
		return fd;
	close(fd);
	return -1;
}

/* Of the servers that find the log full, the one that holds the lock on it renames it. */
static void
rotate(int fd, const char *path, const struct stat *full)
{
	struct buf old_path = {0};
	struct stat now;

	buf_printf(&old_path, "%s" ACTIVITY_OLD_SUFFIX, path);
	if (!old_path.failed && flock(fd, LOCK_EX | LOCK_NB) == 0 && stat(path, &now) == 0 &&
	    now.st_ino == full->st_ino)
		(void)rename(path, old_path.data);
	buf_free(&old_path);
}

/* One write to a file opened for appending cannot mix with another server's. */
static void
append(const char *path, struct span line)
{
	static atomic_flag warned = ATOMIC_FLAG_INIT;
	struct stat info;
	int fd = open_log(path, &info);

	if (fd >= 0 && info.st_size >= ACTIVITY_ROTATE_BYTES) {
		rotate(fd, path, &info);
		close(fd);
		fd = open_log(path, &info);
	}
	if ((fd < 0 || fd_write_all(fd, line) != 0) && !atomic_flag_test_and_set(&warned))
		print_warning("Calls are not being recorded in %s. Check that it is a regular file "
		              "that you may write; if its folder is new, restart the client.",
		    path);
	if (fd >= 0)
		close(fd);
}

void
activity_record(const struct call *call, int64_t duration_ms)
{
	struct buf path = {0}, line = {0};
	struct error ignored;

	if (activity_path(&path, call->settings, &ignored) == 0 && path.len > 0) {
		write_record(&line, call, duration_ms);
		if (!line.failed)
			append(path.data, buf_span(&line));
	}
	buf_free(&path);
	buf_free(&line);
}
