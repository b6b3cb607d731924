#include "getbased/connect/entry.h"

#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"

#include "formats/document.h"

/* A tree for document_patch. A lack of memory sticks, as in a buffer. */
struct patch {
	struct node *root;
	bool failed;
};

/* What an entry for a remote server, or in Cline's nested form, has in place of our keys. */
static const char *const rival_keys[] = {"transport", "url", "serverUrl", "httpUrl", "headers",
    "http_headers", "bearer_token", "bearer_token_env_var"};

static int
open_document(struct document *document, const struct entry_form *form, struct config_text config,
    struct error *err)
{
	struct span path = span_of(form->parent);

	*document = (struct document){.name = config.name, .format = form->format};
	span_next(&path, '.', &document->focus);
	return document_read(document, config.bytes, err);
}

static int
add_document(struct buf *out, const struct document *document, bool with_bom, struct error *err)
{
	if (document->has_bom && with_bom)
		buf_add_text(out, UTF8_BOM);
	buf_add_buf(out, &document->text);
	return buf_check(out, err);
}

static const struct node *
follow(const struct node *node, struct span path)
{
	for (struct span key; span_next(&path, '.', &key);)
		node = node_find(node, key);
	return node;
}

static const struct node *
find_entry(const struct document *document, const struct entry_form *form)
{
	return node_get(follow(document->root, span_of(form->parent)), ENTRY_NAME);
}

/* Cline's CLI nests the command and its env in "transport", and an older Zed in "command". */
static const struct node *
find_nested(const struct node *entry)
{
	const struct node *transport = node_get(entry, "transport");

	return node_first(transport) != NULL ? transport : node_get(entry, "command");
}

static const char *
env_key(const struct entry_form *form)
{
	return form->env != NULL ? form->env : "env";
}

static void
read_env(struct assignments *list, const struct node *env)
{
	if (env == NULL || env->kind != NODE_MAP)
		return;
	for (const struct node *item = env->first; item != NULL; item = item->next)
		assignments_set(list, buf_text(&item->key), buf_text(&item->text));
}

static bool
says(const struct node *entry, const char *key, struct span word)
{
	const struct node *value = node_get(entry, key);

	return value != NULL && span_equal_nocase(buf_span(&value->text), word);
}

static int
read_entry(
    struct entry *entry, const struct node *node, const struct entry_form *form, struct error *err)
{
	const struct node *nested = find_nested(node), *command = node_get(nested, "command");

	if (command == NULL && (command = node_get(nested, "path")) == NULL)
		command = node_get(node, "command");
	if (command != NULL && command->kind == NODE_LIST)
		command = command->first;
	if (command != NULL)
		buf_add_buf(&entry->command, &command->text);
	entry->found = node != NULL;
	entry->disabled = says(node, "disabled", SPAN("true")) ||
	    says(node, "enabled", SPAN("false")) || says(node, "enabled", SPAN("no")) ||
	    says(node, "enabled", SPAN("off"));
	read_env(&entry->env, node_get(nested, "env"));
	read_env(&entry->env, node_get(node, env_key(form)));
	return entry->env.failed ? fail_memory(err) : buf_check(&entry->command, err);
}

static const char *
find_import(const struct document *document, const struct entry_form *form)
{
	static const char include[] = "$include", env_file[] = "envFile";
	const struct node *map = document->root, *entry = find_entry(document, form);
	struct span path = span_of(form->parent), key;

	while (node_get(map, include) == NULL && span_next(&path, '.', &key))
		map = node_find(map, key);
	if (node_get(map, include) != NULL || node_get(entry, include) != NULL ||
	    node_get(node_get(entry, env_key(form)), include) != NULL)
		return include;
	return node_get(entry, env_file) != NULL ? env_file : NULL;
}

static struct node *
put(struct patch *patch, struct node *parent, struct span key, enum node_kind kind)
{
	struct node *node = parent != NULL ? node_new(parent, kind) : NULL;

	if (node != NULL)
		buf_add_span(&node->key, key);
	patch->failed |= node == NULL || node->key.failed;
	return node;
}

/* With NULL for the text, the key goes. */
static void
put_string(struct patch *patch, struct node *parent, const char *key, const char *text)
{
	struct node *node =
	    put(patch, parent, span_of(key), text != NULL ? NODE_STRING : NODE_ABSENT);

	if (node != NULL && text != NULL) {
		buf_add_text(&node->text, text);
		patch->failed |= node->text.failed;
	}
}

/* Starts a patch with the maps along a path, and gives the innermost. */
static struct node *
put_path(struct patch *patch, struct span path)
{
	struct node *map = patch->root = node_new(NULL, NODE_MAP);

	for (struct span key; span_next(&path, '.', &key);)
		map = put(patch, map, key, NODE_MAP);
	return map;
}

static int
apply(struct patch *patch, struct document *document, struct error *err)
{
	int r = patch->failed ? fail_memory(err) : document_patch(document, patch->root, err);

	node_free(patch->root);
	return r;
}

/* A patch that sets nothing still fails if a key on the way to the entry is repeated. */
static int
check_path(struct document *document, const struct entry_form *form, struct error *err)
{
	struct patch patch = {0};

	put(&patch, put_path(&patch, span_of(form->parent)), SPAN(ENTRY_NAME), NODE_MAP);
	return apply(&patch, document, err);
}

int
entry_read(struct entry *entry, const struct entry_form *form, struct config_text config,
    struct error *err)
{
	struct document document;
	int r = open_document(&document, form, config, err);

	if (r == 0 && (r = check_path(&document, form, err)) == 0) {
		entry->import = find_import(&document, form);
		r = read_entry(entry, find_entry(&document, form), form, err);
	}
	document_free(&document);
	return r;
}

void
entry_free(struct entry *entry)
{
	buf_free(&entry->command);
	assignments_free(&entry->env);
	*entry = (struct entry){0};
}

static void
put_command(struct patch *patch, struct node *entry, const struct entry_form *form,
    const struct node *old, const char *command)
{
	struct node *words;

	if (form->type != NULL || !says(old, "type", SPAN("stdio")))
		put_string(patch, entry, "type", form->type);
	if (!form->command_is_list)
		put_string(patch, entry, "command", command);
	words =
	    put(patch, entry, form->command_is_list ? SPAN("command") : SPAN("args"), NODE_LIST);
	if (form->command_is_list)
		put_string(patch, words, "", command);
	put_string(patch, words, "", ENTRY_ARGUMENT);
}

static void
put_env(struct patch *patch, struct node *env, const struct assignments *list)
{
	patch->failed |= list->failed;
	/* Removals come last, so that the map is never empty on the way. */
	for (size_t i = 0; i < list->count; i++)
		if (list->items[i].value != NULL)
			put_string(patch, env, list->items[i].name, list->items[i].value);
	for (size_t i = 0; i < list->count; i++)
		if (list->items[i].value == NULL)
			put_string(patch, env, list->items[i].name, NULL);
}

static int
patch_entry(struct document *document, const struct entry_form *form, const char *command,
    const struct assignments *changes, struct error *err)
{
	const struct node *old = find_entry(document, form);
	struct patch patch = {0};
	struct node *parent = put_path(&patch, span_of(form->parent));
	struct node *entry = put(&patch, parent, SPAN(ENTRY_NAME), NODE_MAP);
	struct assignments env = {0};

	put_command(&patch, entry, form, old, command);
	/* A nested form goes, so its variables move out first. */
	if (node_get(find_nested(old), "env") != NULL) {
		read_env(&env, node_get(find_nested(old), "env"));
		read_env(&env, node_get(old, env_key(form)));
	}
	assignments_merge(&env, changes);
	put_env(&patch, put(&patch, entry, span_of(env_key(form)), NODE_MAP), &env);
	for (size_t i = 0; i < COUNT_OF(rival_keys); i++)
		put_string(&patch, entry, rival_keys[i], NULL);
	assignments_free(&env);
	return apply(&patch, document, err);
}

bool
entry_value_is_reference(const char *value)
{
	struct span s = span_of(value);

	return span_find(s, SPAN("${")) != SPAN_NOT_FOUND ||
	    span_find(s, SPAN("{env:")) != SPAN_NOT_FOUND ||
	    span_find(s, SPAN("{file:")) != SPAN_NOT_FOUND;
}

/* Clients have no way to escape a reference. */
static int
check_text(const char *what, const char *text, struct error *err)
{
	if (utf8_valid(span_of(text)) && !entry_value_is_reference(text))
		return 0;
	return fail(err, ERR_ARGUMENT,
	    "%s cannot be written so that a client reads it back: it holds ${, {env: or {file:, or "
	    "is not UTF-8. Choose one without them.",
	    what);
}

int
entry_write(struct buf *out, const struct entry_form *form, struct config_text config,
    const char *command, const struct assignments *changes, struct error *err)
{
	struct document document = {0};
	int r = check_text("The path of this program", command, err);

	for (size_t i = 0; r == 0 && i < changes->count; i++)
		r = check_text(changes->items[i].name, changes->items[i].value, err);
	if (r == 0 && (r = open_document(&document, form, config, err)) == 0 &&
	    (r = patch_entry(&document, form, command, changes, err)) == 0)
		r = add_document(out, &document, !form->rejects_bom, err);
	document_free(&document);
	return r;
}

static int
remove_key(struct document *document, struct span path, struct span key, struct error *err)
{
	struct patch patch = {0};

	put(&patch, put_path(&patch, path), key, NODE_ABSENT);
	return apply(&patch, document, err);
}

/* Removes the entry, and the maps around it that are left as {} and that `earlier` did not have. */
static int
remove_entry(struct document *document, const struct entry_form *form,
    const struct document *earlier, struct error *err)
{
	struct span path = span_of(form->parent);
	int r = remove_key(document, path, SPAN(ENTRY_NAME), err);

	while (r == 0 && earlier->root != NULL && follow(earlier->root, path) == NULL) {
		const struct node *map = follow(document->root, path);

		if (map == NULL || map->kind != NODE_MAP || map->layout != LAYOUT_INLINE ||
		    map->end - map->value_start != SPAN("{}").len)
			break;
		path.len -= map->key.len;
		span_chop(&path, ".");
		r = remove_key(document, path, buf_span(&map->key), err);
	}
	return r;
}

/*
 * Adding an entry loses a little: a byte-order mark, or how an empty map was written. So the
 * earlier text is put through the same round trip; if both end alike, nobody has changed it since.
 */
static bool
ends_alike(const struct document *document, const struct entry_form *form,
    const struct document *earlier, struct span earlier_bytes)
{
	struct config_text config = {earlier->name, earlier_bytes};
	struct document copy;
	struct error ignored;
	bool alike = open_document(&copy, form, config, &ignored) == 0 &&
	    patch_entry(&copy, form, "/", &(struct assignments){0}, &ignored) == 0 &&
	    remove_entry(&copy, form, earlier, &ignored) == 0 &&
	    span_equal(buf_span(&copy.text), buf_span(&document->text));

	document_free(&copy);
	return alike;
}

int
entry_remove(struct buf *out, const struct entry_form *form, struct config_text config,
    const struct span *earlier_bytes, struct error *err)
{
	struct document document, earlier = {0};
	int r;

	if (earlier_bytes != NULL &&
	    (open_document(&earlier, form, (struct config_text){"", *earlier_bytes}, err) != 0 ||
	        find_entry(&earlier, form) != NULL))
		document_free(&earlier);
	if ((r = open_document(&document, form, config, err)) == 0 &&
	    (r = remove_entry(&document, form, &earlier, err)) == 0)
		r = add_document(out,
		    earlier.root != NULL && ends_alike(&document, form, &earlier, *earlier_bytes)
		        ? &earlier
		        : &document,
		    true, err);
	document_free(&document);
	document_free(&earlier);
	return r;
}
