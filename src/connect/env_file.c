/* Edits the env file's lines in place, and writes the file. */
#include "env_file.h"

#include <stdint.h>
#include <string.h>

#include "formats/position.h"
#include "getbased/base/settings/envfile.h"
#include "getbased/base/settings/settings.h"
#include "getbased/base/text/encoding.h"

/* In a way that we, systemd and a shell all read alike. */
static void
add_assignment(struct buf *out, const char *change)
{
	const char *value = variable_value(change);

	buf_printf(out, "%.*s=", SPAN_ARGS(variable_name(change)));
	if (span_is_word(span_of(value), "_-+=/:.,@%", SIZE_MAX)) {
		buf_add_text(out, value);
		return;
	}
	buf_add_char(out, '"');
	for (const char *c = value; *c != '\0'; c++) {
		if (strchr("\\\"$`", *c) != NULL)
			buf_add_char(out, '\\');
		buf_add_char(out, *c);
	}
	buf_add_char(out, '"');
}

/* The comment at the end of a setting's line, with the spaces before it. */
static struct span
final_comment(const struct envfile_line *line)
{
	size_t value_end = (size_t)(line->value.data - line->text.data) + line->value.len;
	size_t mark = span_find(span_from(line->text, value_end), SPAN("#"));

	if (mark == SPAN_NOT_FOUND)
		return SPAN("");
	return span_from(line->text, spaces_before(line->text, value_end + mark));
}

static bool
has_value(const struct envfile_line *line, const char *wanted)
{
	struct buf value = {0};

	envfile_add_value(&value, line);
	return line->kind == ENVFILE_SETTING && span_is(buf_span(&value), wanted);
}

static void
add_changed_line(struct buf *out, const struct envfile_line *line, const char *change)
{
	struct span comment = line->kind == ENVFILE_SETTING ? final_comment(line) : SPAN("");

	if (variable_value(change) == NULL) {
		buf_add_span(out, span_trim(comment));
	} else if (has_value(line, variable_value(change))) {
		buf_add_span(out, line->text);
	} else {
		buf_add(out, line->text.data, (size_t)(line->name.data - line->text.data));
		add_assignment(out, change);
		buf_add_text(out, span_starts(comment, "#") ? " " : "");
		buf_add_span(out, comment);
	}
}

static bool
is_named(struct span text, struct span name)
{
	for (struct envfile_line line; envfile_next(&text, &line);)
		if (line.kind != ENVFILE_BLANK && span_equal(line.name, name))
			return true;
	return false;
}

void
env_edit(struct buf *out, struct span text, const struct strings *changes)
{
	struct span rest = text;
	size_t start = out->len;

	for (struct envfile_line line; envfile_next(&rest, &line);) {
		const char *change =
		    line.kind != ENVFILE_BLANK ? variables_find(changes, line.name) : NULL;
		size_t line_len = (size_t)(line.text.data - text.data) + line.text.len;
		size_t before = out->len;

		if (change != NULL)
			add_changed_line(out, &line, change);
		else
			buf_add_span(out, line.text);
		if (change == NULL || out->len > before)
			buf_add_span(
			    out, span_from(span_head(text, text.len - rest.len), line_len));
	}
	for (size_t i = 0; i < changes->count; i++) {
		if (variable_value(changes->items[i]) == NULL ||
		    is_named(text, variable_name(changes->items[i])))
			continue;
		if (out->len > start && !span_ends(buf_span(out), "\n") &&
		    !span_ends(buf_span(out), "\r"))
			buf_add_text(out, line_ending(text));
		add_assignment(out, changes->items[i]);
		buf_add_text(out, line_ending(text));
	}
}

int
env_file_read(struct env_file *file, const char *path, struct error *err)
{
	struct buf usual = {0};

	if (path == NULL && settings_file_path(&usual, err) != 0)
		return -1;
	if (path == NULL)
		path = usual.data;
	if (snapshot_take(&file->snapshot, path, ENVFILE_MAX_BYTES, err) != 0 ||
	    encoding_decode(&file->text, buf_span(&file->snapshot.bytes), path, err) != 0)
		return -1;
	envfile_list(&file->variables, buf_span(&file->text));
	return 0;
}

int
env_file_edit(
    struct buf *out, const struct env_file *file, const struct strings *changes, struct error *err)
{
	env_edit(out, buf_span(&file->text), changes);
	if (out->len <= ENVFILE_MAX_BYTES)
		return 0;
	return fail(err, ERR_FILE,
	    "%s would grow past its limit of %zu KiB, and could then not be read. Remove lines "
	    "that you do not need from it, and try again.",
	    buf_text(&file->snapshot.path), ENVFILE_MAX_BYTES >> 10);
}

int
env_file_write(const struct env_file *file, const struct strings *changes, bool dry_run,
    enum file_outcome *outcome, struct error *err)
{
	const struct snapshot *before = &file->snapshot;
	struct buf edited = {0};

	if (env_file_edit(&edited, file, changes, err) != 0)
		return -1;
	if (span_equal(buf_span(&edited), buf_span(&before->bytes)) && !before->exposed)
		*outcome = FILE_UNCHANGED;
	else
		*outcome = before->exists ? FILE_CHANGED : FILE_CREATED;
	if (dry_run)
		return 0;
	if (*outcome != FILE_UNCHANGED)
		return snapshot_replace(before, buf_span(&edited), SNAPSHOT_PRIVATE, err);
	return snapshot_check_current(before, err);
}
