/* Reads and joins the parts of a path, with either separator on Windows. */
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
	return 0;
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
