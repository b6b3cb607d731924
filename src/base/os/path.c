#include "getbased/base/os/path.h"

#include <stdlib.h>

#include "native.h"

static bool
is_separator(char c)
{
	return c == '/' || c == native_separator;
}

static void
replace_from(struct buf *path, size_t start, char old, char new)
{
	for (size_t at = start; at < path->len; at++)
		if (path->data[at] == old)
			path->data[at] = new;
}

bool
path_is_absolute(struct span path)
{
	if (native_separator == '/')
		return span_starts(path, "/");
	/* C:\folder or \\server\share */
	return path.len >= 3 &&
	    ((is_alpha(path.data[0]) && path.data[1] == ':' && is_separator(path.data[2])) ||
	        (is_separator(path.data[0]) && is_separator(path.data[1])));
}

struct span
path_folder(struct span path)
{
	while (path.len > 0 && !is_separator(path.data[path.len - 1]))
		path.len--;
	return path;
}

int
path_expand(struct buf *out, const char *path, struct error *err)
{
	bool from_home = path[0] == '~' && is_separator(path[1]);
	size_t start = out->len;

	if (from_home && !native_home(out))
		return fail(
		    err, ERR_NOT_FOUND, "The home folder is unknown. Set HOME to its full path.");
	if (from_home && path_folder(buf_span(out)).len < out->len)
		buf_add_char(out, '/');
	buf_add_text(out, from_home ? path + 2 : path);
	replace_from(out, start, native_separator, '/');
	return buf_check(out, err);
}

bool
path_is_snaps(struct span folder)
{
	struct span name = span_of(getenv("SNAP_NAME"));
	size_t at = span_find(folder, SPAN("/snap/"));

	return name.len > 0 && at != SPAN_NOT_FOUND &&
	    span_starts(span_from(folder, at + sizeof("/snap")), name.data);
}

int
path_xdg(struct buf *out, const char *variable, const char *fallback, const char *rest,
    struct error *err)
{
	struct span folder = span_of(variable != NULL ? getenv(variable) : NULL);
	struct buf usual = {0}, chosen = {0};
	bool use_chosen = path_is_absolute(folder);
	int r = 0;

	if (use_chosen) {
		span_chop(&folder, "/");
		buf_printf(&chosen, "%.*s/%s", SPAN_ARGS(folder), rest);
	}
	if (!use_chosen || path_is_snaps(folder)) {
		r = path_expand(&usual, "~/", err);
		buf_printf(&usual, "%s/%s", fallback, rest);
		use_chosen = use_chosen && file_kind(buf_text(&chosen)) == FILE_IS_REGULAR &&
		    !file_exists(buf_text(&usual));
	}
	if (r == 0)
		r = chosen.failed || usual.failed
		    ? fail_memory(err)
		    : path_expand(out, use_chosen ? chosen.data : usual.data, err);
	buf_free(&usual);
	buf_free(&chosen);
	return r;
}

const char *
path_temporary_folder(void)
{
	const char *folder = getenv(native_separator == '/' ? "TMPDIR" : "TEMP");

	return path_is_absolute(span_of(folder)) ? folder : "/tmp";
}

void
path_make_native(struct buf *path)
{
	replace_from(path, 0, '/', native_separator);
}

int
path_check_home(struct error *err)
{
	struct buf home = {0};
	int r = 0;

	if (native_home(&home) && native_is_foreign(buf_text(&home)))
		r = fail(err, ERR_FILE,
		    "This command runs as root, but the home folder %s belongs to another user, "
		    "who could not use the files that it would leave there. Run it again as that "
		    "user, without sudo.",
		    home.data);
	buf_free(&home);
	return r;
}

int
path_check_new(const char *path, struct error *err)
{
	struct buf home = {0}, folder = {0};
	bool allowed;

	if (path_check_home(err) == 0)
		return 0;
	buf_add_span(&folder, path_folder(span_of(path)));
	allowed = path_expand(&home, "~/", err) == 0 &&
	    (!span_starts(span_of(path), home.data) ||
	        (file_exists(buf_text(&folder)) && !native_is_foreign(folder.data)));
	buf_free(&home);
	buf_free(&folder);
	return allowed ? 0 : -1;
}
