/* Writing our entry into a config's text, and taking it out. */
#include "entry.h"

#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"
#include "places.h"

/* Restoring the very bytes of a file takes three more copies of it in memory. */
#define RESTORE_MAX_BYTES ((size_t)4 << 20)

/* What an entry for a remote server, or in Cline's nested form, has in place of our keys. */
static const char *const rival_keys[] = {"transport", "url", "serverUrl", "httpUrl", "headers",
    "http_headers", "env_http_headers", "http_headers_helper", "auth", "oauth", "oauth_resource",
    "bearer_token", "bearer_token_env_var"};

static void
add_document(struct buf *out, const struct document *document, bool with_bom)
{
	if (document->has_bom && with_bom)
		buf_add_text(out, UTF8_BOM);
	buf_add_span(out, document->text);
}

/* Windows passes no variables into WSL, so they stand among the words. */
static void
put_wsl_words(struct node *words, const struct entry_change *change)
{
	if (change->wsl[0] != '\0') {
		patch_put_string(words, "", "-d");
		patch_put_string(words, "", change->wsl);
	}
	patch_put_string(words, "", "-e");
	patch_put_string(words, "", "env");
	for (size_t i = 0; i < change->env.count; i++)
		if (variable_value(change->env.items[i]) != NULL)
			patch_put_string(words, "", change->env.items[i]);
	patch_put_string(words, "", change->command);
}

static void
put_command(struct node *entry, const struct entry_form *form, const struct node *old,
    const struct entry_change *change)
{
	const char *command = change->wsl != NULL ? "wsl.exe" : change->command;
	struct node *words;

	if (form->type != NULL || !entry_has_value(old, "type", SPAN("stdio")))
		patch_put_string(entry, "type", form->type);
	if (!form->command_is_list)
		patch_put_string(entry, "command", command);
	words = patch_put(entry, form->command_is_list ? SPAN("command") : SPAN("args"), NODE_LIST);
	if (form->command_is_list)
		patch_put_string(words, "", command);
	if (change->wsl != NULL)
		put_wsl_words(words, change);
	patch_put_string(words, "", ENTRY_ARGUMENT);
	if (change->drops_folder)
		patch_put_string(entry, "cwd", NULL);
}

static void
put_variables(struct node *env, const struct strings *changes, bool removals)
{
	for (size_t i = 0; i < changes->count; i++) {
		const char *item = changes->items[i], *value = variable_value(item);

		if ((value == NULL) == removals &&
		    variables_find(changes, variable_name(item)) == item)
			patch_put_string(env, string_copy(variable_name(item)), value);
	}
}

static int
patch_entry(struct document *document, const struct entry_form *form,
    const struct entry_change *change, struct error *err)
{
	const struct node *old = entry_find(document, form);
	struct node *patch, *parent = patch_start(&patch, span_of(form->parent));
	struct node *entry = patch_put(parent, SPAN(ENTRY_NAME), NODE_MAP), *env;
	struct strings variables = {0};

	entry->hides = true;
	put_command(entry, form, old, change);
	/* A nested form is removed, so its variables move out first. */
	if (node_get(entry_nested(old), "env") != NULL) {
		entry_read_env(&variables, node_get(entry_nested(old), "env"));
		entry_read_env(&variables, node_get(old, entry_env_key(form)));
	}
	if (change->wsl == NULL)
		variables_merge(&variables, &change->env);
	env = patch_put(entry, span_of(entry_env_key(form)), NODE_MAP);
	put_variables(env, &variables, false);
	put_variables(env, &variables, true); /* last, so that the map is never empty on the way */
	for (size_t i = 0; i < COUNT_OF(rival_keys); i++)
		patch_put_string(entry, rival_keys[i], NULL);
	return document_patch(document, patch, err);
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
entry_check_change(const struct entry_change *change, struct error *err)
{
	for (size_t i = 0; i < change->env.count; i++)
		if (check_text(string_copy(variable_name(change->env.items[i])),
		        variable_value(change->env.items[i]), err) != 0)
			return -1;
	return check_text("The path of this program", change->command, err);
}

int
entry_write(struct buf *out, struct document *document, const struct entry_form *form,
    const struct entry_change *change, struct error *err)
{
	if (entry_check_change(change, err) != 0 || patch_entry(document, form, change, err) != 0)
		return -1;
	add_document(out, document, !form->rejects_bom);
	return 0;
}

static int
remove_key(struct document *document, struct span path, struct span key, struct error *err)
{
	struct node *patch;

	patch_put(patch_start(&patch, path), key, NODE_ABSENT);
	return document_patch(document, patch, err);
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
	const struct entry_change any = {.command = "/"};
	struct document copy;
	struct error ignored;
	bool alike = entry_parse(&copy, form, "", earlier_bytes, &ignored) == 0 &&
	    patch_entry(&copy, form, &any, &ignored) == 0 &&
	    remove_entry(&copy, form, earlier, &ignored) == 0 &&
	    span_equal(copy.text, document->text);

	document_free(&copy);
	return alike;
}

int
entry_remove(struct buf *out, struct document *document, const struct entry_form *form,
    struct buf *earlier_bytes, struct error *err)
{
	struct document earlier = {0};
	bool restores = earlier_bytes != NULL && earlier_bytes->len <= RESTORE_MAX_BYTES;

	if (earlier_bytes != NULL &&
	    (entry_parse(&earlier, form, "", buf_span(earlier_bytes), err) != 0 ||
	        entry_find(&earlier, form) != NULL))
		document_free(&earlier);
	if (earlier_bytes != NULL && !restores)
		buf_free(earlier_bytes); /* only the tree's keys are needed from here on */
	if (remove_entry(document, form, &earlier, err) != 0)
		return -1;
	restores = restores && earlier.root != NULL &&
	    ends_alike(document, form, &earlier, buf_span(earlier_bytes));
	add_document(out, restores ? &earlier : document, true);
	document_free(&earlier);
	return 0;
}
