/* Chooses a path for this program that outlasts the folder that it was run from. */
#include "getbased/base/os/own_path.h"

#include "getbased/base/mem.h"
#include "getbased/base/os/path.h"
#include "getbased/base/os/system.h"

int
own_lasting_path(struct buf *path, const char *name, struct error *err)
{
	if (path_xdg(path, "XDG_DATA_HOME", ".local/share", "getbased/bin/", err) != 0)
		return -1;
	buf_printf(path, "%s%s", name, system_program_suffix);
	path_make_native(path);
	return 0;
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

/* On macOS, /tmp and /var are links into /private. */
static bool
lies_in(const struct buf *file, const char *folder)
{
	struct span path = buf_span(file);

	return starts_with_folder(path, span_of(folder)) ||
	    (span_skip(&path, "/private") && starts_with_folder(path, span_of(folder)));
}

/* By name, since Windows may give %TEMP% in its short form, and Downloads may have been moved. */
static bool
lies_in_a_transient_folder(const struct buf *file)
{
	static const char *const folders[] = {
	    "/node_modules", "/_npx", "/Downloads", "/AppData/Local/Temp"};

	for (struct span path = buf_span(file); path.len > 0; path = span_from(path, 1))
		for (size_t i = 0; i < COUNT_OF(folders); i++)
			if (starts_with_folder(path, span_of(folders[i])))
				return true;
	return false;
}

/* Nothing is gained by a copy where the home folder is temporary too. */
static bool
outlasts(const struct buf *copy, const struct buf *own)
{
	if (lies_in_a_transient_folder(own))
		return !span_equal(buf_span(copy), buf_span(own));
	return !lies_in(copy, path_temporary_folder()) &&
	    (lies_in(own, path_temporary_folder()) ||
	        (lies_in(own, "/tmp") && !lies_in(copy, "/tmp")));
}

int
own_choose_path(struct buf *path, const char *name, bool *needs_copy, struct error *err)
{
	struct buf own = {0}, copy = {0};

	if (own_file(&own, err) != 0 || own_lasting_path(&copy, name, err) != 0)
		return -1;
	if ((*needs_copy = outlasts(&copy, &own)))
		buf_add_buf(path, &copy);
	else if (own_path(path, err) != 0)
		return -1;
	path_make_native(path);
	return 0;
}
