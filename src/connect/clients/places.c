#include "places.h"

#include <stdlib.h>

#include "connect/formats/assignments.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/file.h"
#include "getbased/base/os/path.h"
#include "getbased/base/os/system.h"
#include "getbased/base/settings/name_filter.h"
#include "getbased/base/text/encoding.h"
#include "getbased/base/text/utf8.h"

#define PROFILE_MAX_BYTES 255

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
	return !path->failed && path_is_absolute(buf_span(path)) && !value_is_reference(path->data);
}

bool
place_has_folder(const char *path)
{
	struct buf folder = {0};
	bool exists;

	buf_add_span(&folder, path_folder(span_of(path)));
	buf_add_char(&folder, '.');
	exists = file_exists(buf_text(&folder));
	buf_free(&folder);
	return exists;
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
	struct buf name = {0}, text = {0};
	struct span start = SPAN(""), variable;
	int r;

	if (span_skip(&pattern, "./")) {
		start = path_folder(span_of(other));
		pattern = other != NULL ? pattern : start;
	} else if (span_skip(&pattern, "$")) {
		variable = span_head(pattern, span_find(pattern, SPAN("/")));
		buf_add_span(&name, variable);
		start = value_of(buf_text(&name));
		pattern = start.len > 0 ? span_from(pattern, variable.len) : start;
		span_chop(&start, "/");
	}
	buf_printf(&text, "%.*s%.*s", SPAN_ARGS(start), SPAN_ARGS(pattern));
	if ((r = buf_check(&name, err)) == 0 && (r = buf_check(&text, err)) == 0)
		r = path_expand(path, buf_text(&text), err);
	buf_free(&name);
	buf_free(&text);
	return r;
}

enum need {
	NEEDS_NOTHING,
	NEEDS_FOLDER,
	NEEDS_FILE
};

static void
add_path(struct buf *paths, struct span start, struct span name, struct span end, enum need need)
{
	struct buf path = {0};

	buf_printf(&path, "%.*s%.*s%.*s", SPAN_ARGS(start), SPAN_ARGS(name), SPAN_ARGS(end));
	path_make_native(&path);
	if (path.len > 0 &&
	    (need == NEEDS_NOTHING ||
	        (need == NEEDS_FILE ? file_exists(path.data) : place_has_folder(path.data))))
		buf_add(paths, path.data, path.len + 1);
	paths->failed |= path.failed;
	buf_free(&path);
}

/* One folder's name in the pattern may end in a star. */
static int
add_matches(
    struct buf *paths, struct span pattern, const char *other, enum need need, struct error *err)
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
	paths->failed |= names.failed;
	buf_free(&start);
	buf_free(&names);
	return r == 0 ? buf_check(paths, err) : r;
}

int
place_resolve(struct buf *paths, struct span pattern, const char *other, struct error *err)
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
			if (add_matches(paths, condition, other, NEEDS_FILE, err) != 0)
				return -1;
			if (paths->len == 0)
				return 0;
			buf_truncate(paths, 0);
		} else if (!span_is(condition, system_name)) {
			return 0;
		}
	}
	return add_matches(paths, rest, other, need, err);
}

int
place_enter_profile(struct buf *path, const char *profile_file, struct error *err)
{
	struct buf name = {0}, raw = {0}, text = {0}, moved = {0};
	struct span folder = path_folder(buf_span(path)), profile;
	int r;

	buf_printf(&name, "%.*s%s", SPAN_ARGS(folder), profile_file);
	if ((r = buf_check(&name, err)) != 0 ||
	    (r = file_read(name.data, PROFILE_MAX_BYTES * 4, &raw, NULL, err)) != 0 ||
	    (r = encoding_decode(&text, buf_span(&raw), name.data, err)) != 0) {
		r = err->kind == ERR_NOT_FOUND ? 0 : r;
		goto out;
	}
	profile = utf8_trim(buf_span(&text));
	if (profile.len == 0 || span_is(profile, "default"))
		goto out;
	if (!span_is_word(profile, "_-.", PROFILE_MAX_BYTES) || profile.data[0] == '.') {
		r = fail(err, ERR_FILE,
		    "%s does not hold a profile's name. Correct it or remove it.", name.data);
		goto out;
	}
	buf_printf(&moved, "%.*sprofiles/%.*s/%s", SPAN_ARGS(folder), SPAN_ARGS(profile),
	    path->data + folder.len);
	buf_truncate(path, 0);
	buf_add_buf(path, &moved);
	path_make_native(path);
	r = buf_check(path, err);
out:
	buf_free(&name);
	buf_free(&raw);
	buf_free(&text);
	buf_free(&moved);
	return r;
}
