/* Writing our entry into a config's text, and taking it out. */
#include "connect/formats/patch.h"
#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"

#include "entry_tree.h"

/* What an entry for a remote server, or in Cline's nested form, has in place of our keys. */
static const char *const rival_keys[] = {"transport", "url", "serverUrl", "httpUrl", "headers",
    "http_headers", "env_http_headers", "http_headers_helper", "auth", "oauth", "oauth_resource",
    "bearer_token", "bearer_token_env_var"};

static int
add_document(struct buf *out, const struct document *document, bool with_bom, struct error *err)
{
	if (document->has_bom && with_bom)
		buf_add_text(out, UTF8_BOM);
	buf_add_buf(out, &document->text);
	return buf_check(out, err);
}

/* Windows passes no variables into WSL, so they stand among the words. */
static void
put_wsl_words(struct patch *patch, struct node *words, const struct entry_change *change)
{
	const struct assignments *env = change->env;
	struct buf word = {0};

	if (change->wsl[0] != '\0') {
		patch_put_string(patch, words, "", "-d");
		patch_put_string(patch, words, "", change->wsl);
	}
	patch_put_string(patch, words, "", "-e");
	patch_put_string(patch, words, "", "env");
	for (size_t i = 0; i < env->count; i++) {
		if (env->items[i].value == NULL)
			continue;
		buf_truncate(&word, 0);
		buf_printf(&word, "%s=%s", env->items[i].name, env->items[i].value);
		patch_put_string(patch, words, "", buf_text(&word));
	}
	patch_put_string(patch, words, "", change->command);
	patch->failed |= word.failed || env->failed;
	buf_free(&word);
}

static void
put_command(struct patch *patch, struct node *entry, const struct entry_form *form,
    const struct node *old, const struct entry_change *change)
{
	const char *command = change->wsl != NULL ? "wsl.exe" : change->command;
	struct node *words;

	if (form->type != NULL || !entry_says(old, "type", SPAN("stdio")))
		patch_put_string(patch, entry, "type", form->type);
	if (!form->command_is_list)
		patch_put_string(patch, entry, "command", command);
	words = patch_put(
	    patch, entry, form->command_is_list ? SPAN("command") : SPAN("args"), NODE_LIST);
	if (form->command_is_list)
		patch_put_string(patch, words, "", command);
	if (change->wsl != NULL)
		put_wsl_words(patch, words, change);
	patch_put_string(patch, words, "", ENTRY_ARGUMENT);
	if (change->drops_folder)
		patch_put_string(patch, entry, "cwd", NULL);
}

static void
put_env(struct patch *patch, struct node *env, const struct assignments *list)
{
	patch->failed |= list->failed;
	/* Removals come last, so that the map is never empty on the way. */
	for (size_t i = 0; i < list->count; i++)
		if (list->items[i].value != NULL)
			patch_put_string(patch, env, list->items[i].name, list->items[i].value);
	for (size_t i = 0; i < list->count; i++)
		if (list->items[i].value == NULL)
			patch_put_string(patch, env, list->items[i].name, NULL);
}

static int
patch_entry(struct document *document, const struct entry_form *form,
    const struct entry_change *change, struct error *err)
{
	const struct node *old = entry_find(document, form);
	struct patch patch = {0};
	struct node *parent = patch_start(&patch, span_of(form->parent));
	struct node *entry = patch_put(&patch, parent, SPAN(ENTRY_NAME), NODE_MAP);
	struct assignments env = {0};

	if (entry != NULL)
		entry->hides = true;
	put_command(&patch, entry, form, old, change);
	/* A nested form goes, so its variables move out first. */
	if (node_get(entry_nested(old), "env") != NULL) {
		entry_read_env(&env, node_get(entry_nested(old), "env"));
		entry_read_env(&env, node_get(old, entry_env_key(form)));
	}
	if (change->wsl == NULL)
		assignments_merge(&env, change->env);
	put_env(&patch, patch_put(&patch, entry, span_of(entry_env_key(form)), NODE_MAP), &env);
	for (size_t i = 0; i < COUNT_OF(rival_keys); i++)
		patch_put_string(&patch, entry, rival_keys[i], NULL);
	assignments_free(&env);
	return patch_apply(&patch, document, err);
}

/* Clients have no way to escape a reference. */
static int
check_text(const char *what, const char *text, struct error *err)
{
	if (utf8_valid(span_of(text)) && !value_is_reference(text))
		return 0;
	return fail(err, ERR_ARGUMENT,
	    "%s cannot be written so that a client reads it back: it holds ${, {env: or {file:, or "
	    "is not UTF-8. Choose one without them.",
	    what);
}

int
entry_write(struct buf *out, const struct entry_form *form, struct config_text config,
    const struct entry_change *change, struct error *err)
{
	const struct assignments *changes = change->env;
	struct document document = {0};
	int r = check_text("The path of this program", change->command, err);

	for (size_t i = 0; r == 0 && i < changes->count; i++)
		r = check_text(changes->items[i].name, changes->items[i].value, err);
	if (r == 0 && (r = entry_open(&document, form, config, err)) == 0 &&
	    (r = patch_entry(&document, form, change, err)) == 0)
		r = add_document(out, &document, !form->rejects_bom, err);
	document_free(&document);
	return r;
}

static int
remove_key(struct document *document, struct span path, struct span key, struct error *err)
{
	struct patch patch = {0};

	patch_put(&patch, patch_start(&patch, path), key, NODE_ABSENT);
	return patch_apply(&patch, document, err);
}

/* Removes the entry, and the maps around it that are left as {} and that `earlier` did not have. */
static int
remove_entry(struct document *document, const struct entry_form *form,
    const struct document *earlier, struct error *err)
{
	struct span path = span_of(form->parent);
	int r = remove_key(document, path, SPAN(ENTRY_NAME), err);

	while (r == 0 && earlier->root != NULL && node_follow(earlier->root, path, '.') == NULL) {
		const struct node *map = node_follow(document->root, path, '.');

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
	const struct entry_change any = {.command = "/", .env = &(struct assignments){0}};
	struct document copy;
	struct error ignored;
	bool alike = entry_open(&copy, form, config, &ignored) == 0 &&
	    patch_entry(&copy, form, &any, &ignored) == 0 &&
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
	    (entry_open(&earlier, form, (struct config_text){"", *earlier_bytes}, err) != 0 ||
	        entry_find(&earlier, form) != NULL))
		document_free(&earlier);
	if ((r = entry_open(&document, form, config, err)) == 0 &&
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
