/* Finds the user's folders, and keeps root from leaving files in another user's. */
#include "getbased/base/os/path.h"

#include <stdlib.h>

#include "native.h"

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

	if (use_chosen) {
		span_chop(&folder, "/");
		buf_printf(&chosen, "%.*s/%s", SPAN_ARGS(folder), rest);
	}
	if (!use_chosen || path_is_snaps(folder)) {
		if (path_expand(&usual, "~/", err) != 0)
			return -1;
		buf_printf(&usual, "%s/%s", fallback, rest);
		use_chosen = use_chosen && file_kind(chosen.data) == FILE_IS_REGULAR &&
		    file_kind(usual.data) == FILE_IS_MISSING;
	}
	return path_expand(out, use_chosen ? chosen.data : usual.data, err);
}

int
path_check_home(struct error *err)
{
	struct buf home = {0};

	if (native_home(&home) && native_is_foreign(buf_text(&home)))
		return fail(err, ERR_FILE,
		    "This command runs as root, but the home folder %s belongs to another user, "
		    "who could not use the files that it would leave there. Run it again as that "
		    "user, without sudo.",
		    home.data);
	return 0;
}

int
path_check_new(const char *path, struct error *err)
{
	struct buf home = {0}, folder = {0};

	if (path_check_home(err) == 0)
		return 0;
	if (path_expand(&home, "~/", err) != 0)
		return -1;
	if (!span_starts(span_of(path), home.data))
		return 0;
	buf_add_span(&folder, path_folder(span_of(path)));
	return file_kind(folder.data) != FILE_IS_MISSING && !native_is_foreign(folder.data) ? 0
	                                                                                    : -1;
}
