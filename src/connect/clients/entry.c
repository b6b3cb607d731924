#include "getbased/connect/clients/entry.h"

#include "getbased/connect/formats/patch.h"

#include "entry_tree.h"

int
entry_open(struct document *document, const struct entry_form *form, struct config_text config,
    struct error *err)
{
	struct span path = span_of(form->parent);

	*document = (struct document){
	    .name = config.name, .format = form->format, .needs_utf8 = form->needs_utf8};
	span_next(&path, '.', &document->focus);
	return document_read(document, config.bytes, err);
}

const struct node *
entry_find(const struct document *document, const struct entry_form *form)
{
	return node_get(node_follow(document->root, span_of(form->parent), '.'), ENTRY_NAME);
}

const struct node *
entry_nested(const struct node *entry)
{
	const struct node *transport = node_get(entry, "transport");

	return node_first(transport) != NULL ? transport : node_get(entry, "command");
}

const char *
entry_env_key(const struct entry_form *form)
{
	return form->env != NULL ? form->env : "env";
}

void
entry_read_env(struct assignments *list, const struct node *env)
{
	if (env == NULL || env->kind != NODE_MAP)
		return;
	for (const struct node *item = env->first; item != NULL; item = item->next)
		assignments_set(list, buf_text(&item->key), buf_text(&item->text));
}

bool
entry_says(const struct node *entry, const char *key, struct span word)
{
	const struct node *value = node_get(entry, key);

	return value != NULL && span_equal_nocase(buf_span(&value->text), word);
}

static void
add_text(struct buf *out, const struct node *node)
{
	if (node != NULL)
		buf_add_buf(out, &node->text);
}

static void
add_line(struct buf *lines, struct span name, struct span value)
{
	buf_printf(lines, "%.*s=%.*s%c", SPAN_ARGS(name), SPAN_ARGS(value), '\0');
}

/* A value ends at its quote, or else at a space that follows no comma. */
static struct span
value_at(struct span text)
{
	size_t len = 0;

	if (span_starts(text, "'") || span_starts(text, "\""))
		return span_head(
		    span_from(text, 1), span_find(span_from(text, 1), span_head(text, 1)));
	while (len < text.len && text.data[len] != ';' &&
	    (!is_space(text.data[len]) || span_ends(span_head(text, len), ",")))
		len++;
	return span_head(text, len);
}

/* A word may be a whole script. */
static void
add_assignments_in(struct buf *lines, struct span word)
{
	for (size_t at; (at = span_find(word, SPAN("="))) != SPAN_NOT_FOUND;
	     word = span_from(word, at + 1)) {
		struct span value =
		    value_at(span_head(span_from(word, at + 1), ENTRY_VALUE_MAX_BYTES));
		size_t start = at;

		while (start > 0 && (is_alnum(word.data[start - 1]) || word.data[start - 1] == '_'))
			start--;
		if (start < at)
			add_line(lines, span_from(span_head(word, at), start), value);
	}
}

static void
add_displaced(struct buf *lines, const struct node *node, bool with_env)
{
	const struct node *member;

	for (member = node_first(node); member != NULL; member = member->next) {
		struct span key = buf_span(&member->key);
		bool is_env = span_is(key, "env") || span_is(key, "environment");

		if (is_env && with_env) {
			for (const struct node *item = member->first; item != NULL;
			     item = item->next)
				add_line(lines, buf_span(&item->key), buf_span(&item->text));
		} else if (!is_env) {
			add_assignments_in(lines, buf_span(&member->text));
			add_displaced(lines, member, with_env);
		}
	}
}

static int
read_entry(struct entry *entry, const struct document *document, const struct entry_form *form,
    struct error *err)
{
	const struct node *servers = node_follow(document->root, span_of(form->parent), '.');
	const struct node *node = node_get(servers, ENTRY_NAME), *nested = entry_nested(node);
	const struct node *command = node_get(nested, "command");

	if (command == NULL && (command = node_get(nested, "path")) == NULL)
		command = node_get(node, "command");
	add_text(&entry->command,
	    command != NULL && command->kind == NODE_LIST ? command->first : command);
	add_text(&entry->folder, node_get(node, "cwd"));
	add_text(&entry->env_file, node_get(node, "envFile"));
	add_displaced(&entry->displaced, node != NULL ? node : servers, node == NULL);
	entry->found = node != NULL;
	entry->has_bom = document->has_bom;
	entry->disabled = entry_says(node, "disabled", SPAN("true")) ||
	    entry_says(node, "enabled", SPAN("false")) || entry_says(node, "enabled", SPAN("no")) ||
	    entry_says(node, "enabled", SPAN("off"));
	entry_read_env(&entry->env, node_get(nested, "env"));
	entry_read_env(&entry->env, node_get(node, entry_env_key(form)));
	if (entry->env.failed || entry->folder.failed || entry->env_file.failed ||
	    entry->displaced.failed)
		return fail_memory(err);
	return buf_check(&entry->command, err);
}

static const char *
find_import(const struct document *document, const struct entry_form *form)
{
	static const char include[] = "$include", env_file[] = "envFile";
	const struct node *map = document->root, *entry = entry_find(document, form);
	struct span path = span_of(form->parent), key;

	while (node_get(map, include) == NULL && span_next(&path, '.', &key))
		map = node_find(map, key);
	if (node_get(map, include) != NULL || node_get(entry, include) != NULL ||
	    node_get(node_get(entry, entry_env_key(form)), include) != NULL)
		return include;
	return node_get(entry, env_file) != NULL ? env_file : NULL;
}

/* A patch that sets nothing still fails if a key on the way to the entry is repeated. */
static int
check_path(struct document *document, const struct entry_form *form, struct error *err)
{
	struct patch patch = {0};

	patch_put(&patch, patch_start(&patch, span_of(form->parent)), SPAN(ENTRY_NAME), NODE_MAP);
	return patch_apply(&patch, document, err);
}

int
entry_read(struct entry *entry, const struct entry_form *form, struct config_text config,
    struct error *err)
{
	struct document document;
	int r = entry_open(&document, form, config, err);

	if (r == 0 && (r = check_path(&document, form, err)) == 0) {
		entry->import = find_import(&document, form);
		r = read_entry(entry, &document, form, err);
	}
	document_free(&document);
	return r;
}

void
entry_free(struct entry *entry)
{
	buf_free(&entry->command);
	buf_free(&entry->folder);
	buf_free(&entry->env_file);
	buf_free(&entry->displaced);
	assignments_free(&entry->env);
	*entry = (struct entry){0};
}

bool
entry_value_is_reference(const char *value)
{
	struct span s = span_of(value);

	return span_find(s, SPAN("${")) != SPAN_NOT_FOUND ||
	    span_find(s, SPAN("{env:")) != SPAN_NOT_FOUND ||
	    span_find(s, SPAN("{file:")) != SPAN_NOT_FOUND;
}
