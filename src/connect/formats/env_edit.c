#include "env_edit.h"

#include <stdint.h>
#include <string.h>

#include "getbased/base/os/snapshot.h"
#include "getbased/base/settings/envfile.h"
#include "getbased/base/settings/settings.h"
#include "getbased/base/text/encoding.h"

#include "position.h"

void
env_list(struct assignments *list, struct span text)
{
	for (struct envfile_line line; envfile_next(&text, &line);) {
		struct buf name = {0}, value = {0};

		if (line.kind != ENVFILE_SETTING)
			continue;
		buf_add_span(&name, line.name);
		envfile_add_value(&value, &line);
		assignments_set(list, buf_text(&name), buf_text(&value));
		list->failed |= name.failed || value.failed;
		buf_free(&name);
		buf_free(&value);
	}
}

/* In a way that we, systemd and a shell all read alike. */
static void
add_assignment(struct buf *out, const struct assignment *change)
{
	buf_printf(out, "%s=", change->name);
	if (span_is_word(span_of(change->value), "_-+=/:.,@%", SIZE_MAX)) {
		buf_add_text(out, change->value);
		return;
	}
	buf_add_char(out, '"');
	for (const char *c = change->value; *c != '\0'; c++) {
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
	bool same;

	envfile_add_value(&value, line);
	same = line->kind == ENVFILE_SETTING && span_is(buf_span(&value), wanted);
	buf_free(&value);
	return same;
}

static void
add_changed_line(struct buf *out, const struct envfile_line *line, const struct assignment *change)
{
	struct span comment = line->kind == ENVFILE_SETTING ? final_comment(line) : SPAN("");

	if (change->value == NULL) {
		buf_add_span(out, span_trim(comment));
	} else if (has_value(line, change->value)) {
		buf_add_span(out, line->text);
	} else {
		buf_add(out, line->text.data, (size_t)(line->name.data - line->text.data));
		add_assignment(out, change);
		buf_add_text(out, span_starts(comment, "#") ? " " : "");
		buf_add_span(out, comment);
	}
}

static bool
is_named(struct span text, const char *name)
{
	for (struct envfile_line line; envfile_next(&text, &line);)
		if (line.kind != ENVFILE_BLANK && span_is(line.name, name))
			return true;
	return false;
}

void
env_edit(struct buf *out, struct span text, const struct assignments *changes)
{
	struct span rest = text;
	size_t start = out->len;

	for (struct envfile_line line; envfile_next(&rest, &line);) {
		const struct assignment *change =
		    line.kind != ENVFILE_BLANK ? assignments_find(changes, line.name) : NULL;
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
		if (changes->items[i].value == NULL || is_named(text, changes->items[i].name))
			continue;
		if (out->len > start && !span_ends(buf_span(out), "\n") &&
		    !span_ends(buf_span(out), "\r"))
			buf_add_text(out, line_ending(text));
		add_assignment(out, &changes->items[i]);
		buf_add_text(out, line_ending(text));
	}
}

static int
read_text(struct snapshot *file, struct buf *text, const char *path, struct error *err)
{
	struct buf usual = {0};
	int r = path != NULL ? 0 : settings_file_path(&usual, err);

	path = path != NULL ? path : usual.data;
	if (r == 0 && (r = snapshot_take(file, path, ENVFILE_MAX_BYTES, err)) == 0)
		r = encoding_decode(text, buf_span(&file->bytes), path, err);
	buf_free(&usual);
	return r;
}

int
env_file_read(struct assignments *list, const char *path, struct error *err)
{
	struct snapshot file = {0};
	struct buf text = {0};
	int r = read_text(&file, &text, path, err);

	if (r == 0)
		env_list(list, buf_span(&text));
	snapshot_free(&file);
	buf_free(&text);
	return r == 0 && list->failed ? fail_memory(err) : r;
}

int
env_file_change(const struct assignments *changes, bool dry_run, bool *changed, struct error *err)
{
	struct snapshot file = {0};
	struct buf text = {0}, edited = {0};
	int r = changes->failed ? fail_memory(err) : read_text(&file, &text, NULL, err);

	if (r == 0) {
		env_edit(&edited, buf_span(&text), changes);
		r = buf_check(&edited, err);
	}
	*changed = !span_equal(buf_span(&edited), buf_span(&file.bytes)) || file.exposed;
	if (r == 0 && *changed && !dry_run)
		r = snapshot_replace(&file, buf_span(&edited), SNAPSHOT_PRIVATE, err);
	snapshot_free(&file);
	buf_free(&text);
	buf_free(&edited);
	return r;
}
