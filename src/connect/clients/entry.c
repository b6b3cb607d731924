#include "entry.h"

#include "connect/formats/patch.h"

#include "entry_tree.h"
#include "scripts.h"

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
	const struct node *servers = node_follow(document->root, span_of(form->parent), '.');

	return form->parent != NULL ? node_get(servers, ENTRY_NAME) : NULL;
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

static struct span
text_of(const struct node *map, const char *key)
{
	const struct node *value = node_get(map, key);

	return value != NULL ? buf_span(&value->text) : SPAN("");
}

bool
entry_says(const struct node *entry, const char *key, struct span word)
{
	return span_equal_nocase(text_of(entry, key), word);
}

static void
add_words(struct buf *words, const struct node *node)
{
	if (node != NULL && node->kind == NODE_STRING)
		buf_printf(words, "%s%c", buf_text(&node->text), '\0');
	else if (node != NULL && node->kind == NODE_LIST)
		for (node = node->first; node != NULL; node = node->next)
			add_words(words, node);
}

/* From any depth, and from any map: YAML may bring one in under an alias. */
static void
add_variables(struct buf *settings, const struct node *node)
{
	for (node = node_first(node); node != NULL; node = node->next) {
		if (node->text.len > 0 && node->key.len > 0 &&
		    to_lower(node->key.data[0]) != node->key.data[0])
			buf_printf(settings, "%s=%s%c", node->key.data, node->text.data, '\0');
		add_variables(settings, node);
	}
}

static void
add_settings_in_words(struct buf *settings, const struct node *node, bool is_word)
{
	for (node = node_first(node); node != NULL; node = node->next) {
		struct span key = buf_span(&node->key);
		bool starts = span_is(key, "command") || span_is(key, "args");

		if (starts || (is_word && key.len == 0))
			script_add_settings(settings, buf_span(&node->text));
		add_settings_in_words(settings, node, starts);
	}
}

static void
add_settings(struct buf *settings, const struct node *node)
{
	add_variables(settings, node);
	add_settings_in_words(settings, node, false);
}

static bool
is_misshapen(const struct node *node, const struct entry_form *form)
{
	const struct node *command = node_get(node, "command");

	if (form->command_is_list)
		return !entry_says(node, "type", span_of(form->type)) || command == NULL ||
		    command->kind != NODE_LIST;
	return (command != NULL && command->kind == NODE_LIST) || node_get(node, "url") != NULL ||
	    (node_get(node, "type") != NULL && !entry_says(node, "type", SPAN("stdio")));
}

static int
read_entry(struct entry *entry, const struct document *document, const struct entry_form *form,
    struct error *err)
{
	const struct node *node = entry_find(document, form), *nested = entry_nested(node);
	const struct node *env = node_get(node, entry_env_key(form));
	const struct node *start = nested != NULL && nested->kind == NODE_MAP ? nested : node;

	add_words(&entry->words,
	    node_get(start, start == node_get(node, "command") ? "path" : "command"));
	add_words(&entry->words, node_get(start, "args"));
	buf_add_span(&entry->folder, text_of(node, "cwd"));
	buf_add_span(&entry->env_file, text_of(node, "envFile"));
	if (node == NULL || node_get(node, "<<") != NULL || node_get(env, "<<") != NULL)
		add_settings(&entry->settings, document->root);
	add_settings(&entry->settings, node);
	entry->found = node != NULL;
	entry->has_bom = document->has_bom;
	entry->is_misshapen = entry->found && is_misshapen(node, form);
	entry->disabled = entry_says(node, "disabled", SPAN("true")) ||
	    entry_says(node, "enabled", SPAN("false")) || entry_says(node, "enabled", SPAN("no")) ||
	    entry_says(node, "enabled", SPAN("off"));
	for (const struct node *item = node_first(env); item != NULL; item = item->next)
		entry->has_non_text |= item->kind != NODE_STRING && !item->shared;
	entry_read_env(&entry->env, node_get(nested, "env"));
	entry_read_env(&entry->env, env);
	if (entry->env.failed || entry->folder.failed || entry->env_file.failed ||
	    entry->settings.failed)
		return fail_memory(err);
	return buf_check(&entry->words, err);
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

	if (r == 0 && form->parent != NULL && (r = check_path(&document, form, err)) == 0)
		entry->import = find_import(&document, form);
	/* An older entry may stand under a project, or under another client's key. */
	if (r == 0 && form->parent != NULL && entry_find(&document, form) == NULL &&
	    span_find(buf_span(&document.text), SPAN("GETBASED_")) != SPAN_NOT_FOUND) {
		document_free(&document);
		document.focus = SPAN("");
		r = document_read(&document, config.bytes, err);
	}
	if (r == 0)
		r = read_entry(entry, &document, form, err);
	document_free(&document);
	return r;
}

void
entry_free(struct entry *entry)
{
	buf_free(&entry->words);
	buf_free(&entry->folder);
	buf_free(&entry->env_file);
	buf_free(&entry->settings);
	assignments_free(&entry->env);
	*entry = (struct entry){0};
}
