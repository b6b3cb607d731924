#include "getbased/connect/install.h"

#include "getbased/base/mem.h"
#include "getbased/base/os/own_path.h"
#include "getbased/base/os/path.h"
#include "getbased/base/os/system.h"

int
install_path(struct buf *path, struct error *err)
{
	if (path_xdg(path, "XDG_DATA_HOME", ".local/share", "getbased/bin/getbased-mcp", err) != 0)
		return -1;
	buf_add_text(path, system_program_suffix);
	path_make_native(path);
	return buf_check(path, err);
}

static bool
is_separator(char c)
{
	return c == '/' || c == '\\';
}

/* Whether the path starts with that folder, whichever separators and capitals either has. */
static bool
starts_with_folder(struct span path, struct span folder)
{
	while (folder.len > 0 && is_separator(folder.data[folder.len - 1]))
		folder.len--;
	if (folder.len == 0 || path.len <= folder.len)
		return false;
	for (size_t i = 0; i < folder.len; i++)
		if (to_lower(path.data[i]) != to_lower(folder.data[i]) &&
		    !(is_separator(path.data[i]) && is_separator(folder.data[i])))
			return false;
	return is_separator(path.data[folder.len]);
}

static bool
is_temporary(struct span path)
{
	struct span folder = span_of(path_temporary_folder());

	/* On macOS, /tmp and /var are links into /private. */
	return starts_with_folder(path, folder) ||
	    (span_skip(&path, "/private") && starts_with_folder(path, folder));
}

static bool
is_in_passing_folder(struct span path)
{
	static const char *const passing[] = {"/node_modules", "/_npx", "/Downloads"};

	for (; path.len > 0; path = span_from(path, 1))
		for (size_t i = 0; i < COUNT_OF(passing); i++)
			if (starts_with_folder(path, span_of(passing[i])))
				return true;
	return false;
}

int
install_choose(struct buf *path, bool *needs_copy, struct error *err)
{
	struct buf own = {0}, copy = {0};
	int r = own_file(&own, err) == 0 ? install_path(&copy, err) : -1;

	/* Nothing is gained where the home folder itself is in such a place. */
	*needs_copy = (is_temporary(buf_span(&own)) && !is_temporary(buf_span(&copy))) ||
	    (is_in_passing_folder(buf_span(&own)) && !is_in_passing_folder(buf_span(&copy)));
	if (r == 0 && *needs_copy)
		buf_add_buf(path, &copy);
	else if (r == 0)
		r = own_path(path, err);
	path_make_native(path);
	buf_free(&own);
	buf_free(&copy);
	return r == 0 ? buf_check(path, err) : r;
}
