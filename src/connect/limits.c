/*
 * No edit lets a client see more than before, unless the user asks for that. So an entry takes on
 * each limit that the edit would take out of force, joined with its own to the stricter of both.
 */
#include "steps.h"

#include "connect/formats/env_edit.h"
#include "getbased/base/settings/name_filter.h"
#include "getbased/connect/catalog.h"

static bool
covers(struct span list, struct span name)
{
	for (struct span pattern; name_list_next(&list, &pattern);)
		if (name_matches(pattern, name, true))
			return true;
	return false;
}

/* Adds the names that are not there yet, if the other list covers them. */
static void
add_names(struct buf *out, struct span names, struct span other)
{
	for (struct span name; name_list_next(&names, &name);)
		if (covers(other, name) && !covers(buf_span(out), name))
			buf_printf(out, "%s%.*s", out->len > 0 ? "," : "", SPAN_ARGS(name));
}

static bool
is_off(struct span value)
{
	static const char *const words[] = {"0", "false", "no", "off", NULL};

	for (const char *const *word = words; *word != NULL; word++)
		if (span_equal_nocase(value, span_of(*word)))
			return true;
	return false;
}

/* Adds the stricter of two values that differ, or nothing if no value can say that. */
static void
add_joined(struct buf *out, enum setting_limit limit, struct span own, struct span other)
{
	long long own_number, other_number;

	if (limit == LIMIT_DEFAULT || limit == LIMIT_NONE) {
		buf_add_span(out, limit == LIMIT_DEFAULT ? own : other);
	} else if (limit == LIMIT_SWITCH) {
		buf_add_span(out, is_off(own) ? other : own);
	} else if (limit == LIMIT_NUMBER) {
		if (span_to_integer(own, &own_number) && span_to_integer(other, &other_number))
			buf_add_span(out, other_number < own_number ? other : own);
	} else if (limit == LIMIT_DENY_LIST) {
		buf_add_span(out, own);
		add_names(out, other, SPAN("*"));
	} else {
		add_names(out, own, other);
		add_names(out, other, own);
	}
}

/* A source's switch that is set to off is a limit too: it overrules a grant in the env file. */
static const struct source_setting *
find_limit(const struct connection *c, struct span name, struct span value)
{
	const struct source_setting *row;

	if (assignments_find(&c->options, name) != NULL)
		return NULL;
	for (size_t i = 0; (row = catalog_at(c->sources, i)) != NULL; i++)
		if (row->limit != LIMIT_NONE && span_is(name, row->name))
			return row;
	for (const struct source *const *source = c->sources; *source != NULL; source++)
		for (row = (*source)->settings; row->name != NULL; row++)
			if (span_is(name, row->name) && !is_credential(row) && is_off(value))
				return row;
	return NULL;
}

static int
narrow(struct assignments *kept, struct connection *c, struct span name, struct span value)
{
	const struct source_setting *row = find_limit(c, name, span_trim(value));
	struct span own = span_of(row != NULL ? assignments_get(kept, row->name) : NULL);
	struct buf joined = {0};
	int r;

	if (row == NULL || (value = span_trim(value)).len == 0 || span_equal(span_trim(own), value))
		return 0;
	if (span_trim(own).len == 0)
		buf_add_span(&joined, value);
	else
		add_joined(&joined, row->limit, own, value);
	if ((r = buf_check(&joined, &c->error)) == 0 && joined.len == 0)
		r = fail(&c->error, ERR_CONFLICT,
		    "%s has %s in two places, with values that cannot be joined. Make them the "
		    "same, or give the one that is to hold with its flag.",
		    c->client->title, row->name);
	assignments_set(kept, row->name, joined.data);
	buf_free(&joined);
	return r;
}

static int
narrow_by_list(struct assignments *kept, struct connection *c, const struct assignments *list)
{
	for (size_t i = 0; i < list->count; i++)
		if (narrow(kept, c, span_of(list->items[i].name), span_of(list->items[i].value)) !=
		    0)
			return -1;
	return 0;
}

static int
narrow_by_entry(struct assignments *kept, struct connection *c, const struct entry *entry)
{
	struct span rest = buf_span(&entry->settings), item, name;
	struct assignments earlier = {0};
	struct buf env_file = {0};
	int r = variables_other_env_file(&env_file, entry, &c->error);

	while (r == 0 && span_next(&rest, '\0', &item) && span_next(&item, '=', &name))
		r = narrow(kept, c, name, item);
	if (r == 0 && env_file.len > 0 &&
	    (r = env_file_read(&earlier, env_file.data, &c->error)) == 0)
		r = narrow_by_list(kept, c, &earlier);
	buf_free(&env_file);
	assignments_free(&earlier);
	return r;
}

/* A new entry answers for all that the client has; an old one for those that it could hide. */
static bool
answers_for(const struct client_file *file, const struct client_file *other)
{
	return !file->entry.found || file == other ||
	    (other->entry.found && (client_file_is_layer(file) || client_file_is_layer(other)));
}

int
limits_keep(struct assignments *changes, struct connection *c, const struct client_file *file)
{
	struct assignments kept = {0};
	int r = narrow_by_list(&kept, c, &file->entry.env);

	client_files_each (other, &c->files) {
		if (r != 0 || !answers_for(file, other))
			continue;
		if (other->problem.kind != ERR_NONE && other->has_strays && file->path.len > 0 &&
		    file->problem.kind == ERR_NONE)
			r = fail(&c->error, ERR_FILE,
			    "%s\nIt may hold limits that a new entry would lift. Correct it, and "
			    "connect again.",
			    other->problem.message);
		else
			r = narrow_by_entry(&kept, c, &other->entry);
	}
	for (size_t i = 0; r == 0 && i < kept.count; i++) {
		const struct assignment *item = &kept.items[i];
		struct span own = span_of(assignments_get(&file->entry.env, item->name));

		if (!span_equal(span_trim(own), span_of(item->value)))
			assignments_set(changes, item->name, item->value);
	}
	changes->failed |= kept.failed;
	assignments_free(&kept);
	return r;
}
