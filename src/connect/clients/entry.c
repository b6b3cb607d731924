/* Finds our entry in a config's tree, and reads its command and variables. */
#include "entry.h"

#include "places.h"

static bool
is_word_key(struct span key)
{
	return span_is(key, "command") || span_is(key, "args");
}

/* An older entry may stand under a project, or under another client's key. */
static bool
may_hold_setting(const struct node *value)
{
	struct span key = buf_span(value->key.len > 0 ? &value->key : &value->parent->key);

	if (is_word_key(key))
		return span_find(buf_span(&value->text), SPAN("=")) != SPAN_NOT_FOUND;
	return value->text.len > 0 && key.len > 0 && to_lower(key.data[0]) != key.data[0] &&
	    span_find(key, SPAN("_")) != SPAN_NOT_FOUND;
}

int
entry_parse(struct document *document, const struct entry_form *form, const char *name,
    struct span bytes, struct error *err)
{
	struct span path = span_of(form->parent);

	*document = (struct document){.name = name,
	    .format = form->format,
	    .needs_utf8 = form->needs_utf8,
	    .keeps = may_hold_setting};
	span_next(&path, '.', &document->focus);
	return document_read(document, bytes, err);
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
entry_read_env(struct strings *variables, const struct node *env)
{
	if (env == NULL || env->kind != NODE_MAP)
		return;
	for (const struct node *item = env->first; item != NULL; item = item->next)
		strings_printf(variables, "%s=%s", buf_text(&item->key), buf_text(&item->text));
}

static struct span
text_of(const struct node *map, const char *key)
{
	const struct node *value = node_get(map, key);

	return value != NULL ? buf_span(&value->text) : SPAN("");
}

bool
entry_has_value(const struct node *entry, const char *key, struct span word)
{
	return span_equal_nocase(text_of(entry, key), word);
}

static void
add_words(struct strings *words, const struct node *node)
{
	if (node != NULL && node->kind == NODE_STRING)
		strings_add(words, buf_span(&node->text));
	else if (node != NULL && node->kind == NODE_LIST)
		for (node = node->first; node != NULL; node = node->next)
			add_words(words, node);
}

/* From any depth, and from any map: YAML may bring one in under an alias. */
static void
add_variables(struct strings *settings, const struct node *node)
{
	for (node = node_first(node); node != NULL; node = node->next) {
		if (node->text.len > 0 && node->key.len > 0 &&
		    to_lower(node->key.data[0]) != node->key.data[0])
			strings_printf(settings, "%s=%s", node->key.data, node->text.data);
		add_variables(settings, node);
	}
}

static void
add_settings_in_words(struct strings *settings, const struct node *node, bool is_word)
{
	for (node = node_first(node); node != NULL; node = node->next) {
		struct span key = buf_span(&node->key);
		bool starts = is_word_key(key);

		if (starts || (is_word && key.len == 0))
			script_add_settings(settings, buf_span(&node->text));
		add_settings_in_words(settings, node, starts);
	}
}

static void
add_settings(struct strings *settings, const struct node *node)
{
	add_variables(settings, node);
	add_settings_in_words(settings, node, false);
}

static bool
is_not_stdio(const struct node *node, const struct entry_form *form)
{
	const struct node *command = node_get(node, "command");

	if (form->command_is_list)
		return !entry_has_value(node, "type", span_of(form->type)) || command == NULL ||
		    command->kind != NODE_LIST;
	return (command != NULL && command->kind == NODE_LIST) || node_get(node, "url") != NULL ||
	    (node_get(node, "type") != NULL && !entry_has_value(node, "type", SPAN("stdio")));
}

size_t
count_mentions(struct span text)
{
	size_t count = 0;

	for (size_t at; (at = span_find(text, SPAN("GETBASED_"))) != SPAN_NOT_FOUND; count++)
		text = span_from(text, at + 1);
	return count;
}

/* The lines of a TOML table may be scattered, but any other node is one stretch of text. */
static size_t
mentions_in(const struct document *document, const struct node *node)
{
	size_t count = 0;

	if (document->format != CONFIG_TOML || node->layout == LAYOUT_INLINE)
		return count_mentions(span_from(span_head(document->text, node->end), node->start));
	for (node = node->first; node != NULL; node = node->next)
		count += mentions_in(document, node);
	return count;
}

static void
read_entry(struct entry *entry, const struct document *document, const struct entry_form *form)
{
	const struct node *node = entry_find(document, form), *nested = entry_nested(node);
	const struct node *env = node_get(node, entry_env_key(form));
	const struct node *start = nested != NULL && nested->kind == NODE_MAP ? nested : node;

	add_words(&entry->words,
	    node_get(start, start == node_get(node, "command") ? "path" : "command"));
	add_words(&entry->words, node_get(start, "args"));
	entry->command = entry->words.count > 0 ? entry->words.items[0] : "";
	entry->folder = string_copy(text_of(node, "cwd"));
	entry->env_file = string_copy(text_of(node, "envFile"));
	entry->mentions = node != NULL ? mentions_in(document, node) : 0;
	if (node == NULL || node_get(node, "<<") != NULL || node_get(env, "<<") != NULL)
		add_settings(&entry->settings, document->root);
	add_settings(&entry->settings, node);
	entry->found = node != NULL;
	entry->has_bom = document->has_bom;
	entry->is_not_stdio = entry->found && is_not_stdio(node, form);
	entry->disabled = entry_has_value(node, "disabled", SPAN("true")) ||
	    entry_has_value(node, "enabled", SPAN("false")) ||
	    entry_has_value(node, "enabled", SPAN("no")) ||
	    entry_has_value(node, "enabled", SPAN("off"));
	for (const struct node *item = node_first(env); item != NULL; item = item->next)
		entry->has_non_text |= item->kind != NODE_STRING && !item->shared;
	entry_read_env(&entry->env, node_get(nested, "env"));
	entry_read_env(&entry->env, env);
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

int
entry_read(struct entry *entry, struct document *document, const struct entry_form *form,
    struct error *err)
{
	struct node *patch;

	if (form->parent != NULL) {
		/* A patch that sets nothing still fails if a key on the way is repeated. */
		patch_put(patch_start(&patch, span_of(form->parent)), SPAN(ENTRY_NAME), NODE_MAP);
		if (document_patch(document, patch, err) != 0)
			return -1;
		entry->import = find_import(document, form);
	}
	read_entry(entry, document, form);
	return 0;
}
