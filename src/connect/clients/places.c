/* Expands the patterns in clients/, such as "[linux] [if folder] $XDG_CONFIG_HOME/Code/mcp.json".
 */
#include "places.h"

#include <stdlib.h>

#include "getbased/base/mem.h"
#include "getbased/base/os/file.h"
#include "getbased/base/os/path.h"
#include "getbased/base/os/system.h"
#include "getbased/base/settings/name_filter.h"
#include "getbased/base/text/encoding.h"
#include "getbased/base/text/utf8.h"

#define PROFILE_MAX_BYTES 255

bool
value_is_reference(const char *value)
{
	struct span text = span_of(value);

	return span_find(text, SPAN("${")) != SPAN_NOT_FOUND ||
	    span_find(text, SPAN("{env:")) != SPAN_NOT_FOUND ||
	    span_find(text, SPAN("{file:")) != SPAN_NOT_FOUND;
}

const char *
home_variable(void)
{
	return span_is(span_of(system_name), "windows") ? "USERPROFILE" : "HOME";
}

bool
place_is_in_flatpak(const char *path)
{
	return span_find(span_of(path), SPAN("/.var/app/")) != SPAN_NOT_FOUND;
}

const char *
place_wsl(void)
{
	const char *name = getenv("WSL_DISTRO_NAME");

	if (!span_is(span_of(system_name), "linux") ||
	    span_of(name).len + span_of(getenv("WSL_INTEROP")).len == 0)
		return NULL;
	return name != NULL ? name : "";
}

bool
place_fill_in(struct buf *path, struct span text)
{
	static const char *const homes[] = {"~/", "$HOME/", "${HOME}/", "${env:HOME}/",
	    "{env:HOME}/", "${userHome}/", "%USERPROFILE%\\"};
	struct error ignored;

	for (size_t i = 0; i < COUNT_OF(homes) && path->len == 0; i++)
		if (span_skip(&text, homes[i]) && path_expand(path, "~/", &ignored) != 0)
			return false;
	buf_add_span(path, text);
	return path_is_absolute(buf_span(path)) && !value_is_reference(path->data);
}

bool
place_has_folder(const char *path)
{
	struct buf folder = {0};

	buf_printf(&folder, "%.*s.", SPAN_ARGS(path_folder(span_of(path))));
	return file_exists(buf_text(&folder));
}

/* The terminal of a Snap or a Flatpak shows that app's own XDG folders, where no other reads. */
static bool
is_users_own(struct span folder)
{
	return path_is_absolute(folder) && !path_is_snaps(folder) &&
	    (getenv("FLATPAK_ID") == NULL || !place_is_in_flatpak(folder.data));
}

static struct span
value_of(const char *variable)
{
	struct span name = span_of(variable), value = span_trim(span_of(getenv(variable)));

	if (span_is(name, "APPS")) {
		if (span_is(span_of(system_name), "macos"))
			return SPAN("~/Library/Application Support");
		if (span_is(span_of(system_name), "linux"))
			return SPAN("~/.config");
		value = span_trim(span_of(getenv("APPDATA")));
		return value.len > 0 ? value : SPAN("~/AppData/Roaming");
	}
	return span_starts(name, "XDG_") && value.len > 0 && !is_users_own(value) ? SPAN("")
	                                                                          : value;
}

/* Adds the path that "~/rest", "./rest" or "$NAME/rest" stands for, unless NAME is unset. */
static int
expand(struct buf *path, struct span pattern, const char *other, struct error *err)
{
	struct span start = SPAN(""), variable;
	struct buf text = {0};

	if (span_skip(&pattern, "./")) {
		start = path_folder(span_of(other));
		pattern = other != NULL ? pattern : start;
	} else if (span_skip(&pattern, "$")) {
		variable = span_head(pattern, span_find(pattern, SPAN("/")));
		start = value_of(string_copy(variable));
		pattern = start.len > 0 ? span_from(pattern, variable.len) : start;
		span_chop(&start, "/");
	}
	buf_printf(&text, "%.*s%.*s", SPAN_ARGS(start), SPAN_ARGS(pattern));
	return path_expand(path, buf_text(&text), err);
}

enum need {
	NEEDS_NOTHING,
	NEEDS_FOLDER,
	NEEDS_FILE
};

static void
add_path(
    struct strings *paths, struct span start, struct span name, struct span end, enum need need)
{
	struct buf path = {0};

	buf_printf(&path, "%.*s%.*s%.*s", SPAN_ARGS(start), SPAN_ARGS(name), SPAN_ARGS(end));
	path_make_native(&path);
	if (path.len > 0 &&
	    (need == NEEDS_NOTHING ||
	        (need == NEEDS_FILE ? file_exists(path.data) : place_has_folder(path.data))))
		strings_add(paths, buf_span(&path));
}

/* One folder's name in the pattern may end in a star. */
static int
add_matches(struct strings *paths, struct span pattern, const char *other, enum need need,
    struct error *err)
{
	size_t star = span_find(pattern, SPAN("*"));
	struct span fixed =
	    star != SPAN_NOT_FOUND ? path_folder(span_head(pattern, star)) : pattern;
	struct buf start = {0}, names = {0};
	int r = expand(&start, fixed, other, err);

	if (r == 0 && star == SPAN_NOT_FOUND)
		add_path(paths, buf_span(&start), SPAN(""), SPAN(""), need);
	else if (r == 0 && start.len > 0)
		file_list_folder(start.data, &names);
	for (struct span rest = buf_span(&names), name; span_next(&rest, '\0', &name);)
		if (name_matches(span_from(span_head(pattern, star + 1), fixed.len), name, false))
			add_path(paths, buf_span(&start), name, span_from(pattern, star + 1), need);
	return r;
}

int
place_resolve(struct strings *paths, struct span pattern, const char *other, struct error *err)
{
	struct span rest = pattern, condition;
	enum need need = NEEDS_NOTHING;

	while (span_skip(&rest, "[") && span_next(&rest, ']', &condition)) {
		rest = span_trim(rest);
		if (span_is(condition, "if file")) {
			need = NEEDS_FILE;
		} else if (span_is(condition, "if folder")) {
			need = NEEDS_FOLDER;
		} else if (span_skip(&condition, "if ")) {
			struct strings found = {0};

			if (add_matches(&found, condition, other, NEEDS_FILE, err) != 0)
				return -1;
			if (found.count == 0)
				return 0;
		} else if (!span_is(condition, system_name)) {
			return 0;
		}
	}
	return add_matches(paths, rest, other, need, err);
}

int
place_enter_profile(char **path, const char *profile_file, struct error *err)
{
	struct buf name = {0}, raw = {0}, text = {0}, moved = {0};
	struct span folder = path_folder(span_of(*path)), profile;

	buf_printf(&name, "%.*s%s", SPAN_ARGS(folder), profile_file);
	if (file_read(name.data, PROFILE_MAX_BYTES * 4, &raw, NULL, err) != 0 ||
	    encoding_decode(&text, buf_span(&raw), name.data, err) != 0)
		return err->kind == ERR_NOT_FOUND ? 0 : -1;
	profile = utf8_trim(buf_span(&text));
	if (profile.len == 0 || span_is(profile, "default"))
		return 0;
	if (!span_is_word(profile, "_-.", PROFILE_MAX_BYTES) || profile.data[0] == '.')
		return fail(err, ERR_FILE,
		    "%s does not hold a profile's name. Correct it or remove it.", name.data);
	buf_printf(&moved, "%.*sprofiles/%.*s/%s", SPAN_ARGS(folder), SPAN_ARGS(profile),
	    *path + folder.len);
	path_make_native(&moved);
	*path = moved.data;
	return 0;
}
