/* Parses a config, and applies a patch as a series of small edits that are each checked. */
#include "document.h"

#include "getbased/base/mem.h"
#include "getbased/base/text/encoding.h"
#include "getbased/base/text/utf8.h"

#include "scanner.h"
#include "splice.h"

#define MAX_STEPS 200 /* a patch needs one for each key, so only a fault could take more */

static const char not_editable[] = "it is laid out in a way that cannot be edited safely";
static const char not_utf8[] = "there is text that is not UTF-8, so save the file as UTF-8";

/* The first thing in which the data differs from a patch. */
struct difference {
	const struct node *map, *old, *wanted; /* old is NULL where the map lacks the key */
	const char *obstacle;                  /* why old, or else the map, must stay as it is */
};

static size_t
offset_of(const struct difference *d)
{
	const struct node *node = d->old != NULL ? d->old : d->map;

	return node != NULL ? node->start : 0;
}

static int
fail_at(const struct document *document, size_t offset, const char *problem, struct error *err)
{
	struct span text = document->text;
	size_t line = 1;

	for (size_t at = 0; line_after(text, at) <= offset && line_after(text, at) < text.len;
	     line++)
		at = line_after(text, at);
	return fail(err, ERR_FILE, "%s cannot be understood at line %zu: %s.", document->name, line,
	    problem);
}

/* What a copy from a web page or a chat brings along is hard to see, so it is named. */
static const char *
explain(struct scanner *s)
{
	static const char *const pasted[][2] = {
	    {"```", "a line of ``` has been pasted along, and must go"},
	    {"\xc2\xa0", "there is a no-break space, where a plain one belongs"},
	    {"“", "there are curly quotes, where straight ones belong"},
	};
	size_t start = line_start(s->text, span_head(s->text, s->at).len),
	       unseen = span_find(s->text, SPAN(":\xc2\xa0"));

	if (!utf8_valid(span_from(span_head(s->text, line_end(s->text, s->at)), start)))
		return not_utf8;
	/* YAML takes such a key for text, and stumbles only later. */
	if (s->format == CONFIG_YAML && unseen < s->at)
		s->at = unseen + 1;
	if (s->at >= s->text.len)
		return "the text ends before a bracket or quote is closed";
	for (size_t i = 0; i < COUNT_OF(pasted); i++)
		if (span_starts(scan_rest(s), pasted[i][0]))
			return pasted[i][1];
	return s->problem;
}

static int
parse(struct document *document, struct error *err)
{
	struct scanner s = {.text = document->text,
	    .format = document->format,
	    .focus = document->focus,
	    .keeps = document->keeps};
	bool (*read_tree)(struct scanner *, struct node *) = s.format == CONFIG_TOML
	    ? toml_read_tree
	    : s.format == CONFIG_YAML ? yaml_read_tree
	                              : json_read_tree;
	const char *problem;

	document->root = node_new(NULL, NODE_NULL);
	if (read_tree(&s, document->root))
		return 0;
	problem = explain(&s);
	return fail_at(document, s.at, problem, err);
}

static int
check_utf8(const struct document *document, struct error *err)
{
	struct span text = document->text;
	uint32_t code;

	for (size_t at = 0, len; at < text.len; at += len)
		if ((len = utf8_decode(span_from(text, at), &code)) == 0)
			return fail_at(document, at, not_utf8, err);
	return 0;
}

int
document_read(struct document *document, struct span bytes, struct error *err)
{
	enum encoding encoding = encoding_detect(bytes);

	if (encoding != ENCODING_PLAIN && encoding != ENCODING_UTF8_BOM)
		return fail(err, ERR_FILE,
		    "%s is saved as %s, and has to be saved as UTF-8 before it can be edited.",
		    document->name, encoding == ENCODING_UTF32 ? "UTF-32" : "UTF-16");
	if (span_find(bytes, SPAN("\0")) != SPAN_NOT_FOUND)
		return fail(err, ERR_FILE,
		    "%s holds NUL bytes, so it is not plain text or mixes encodings. Save it again "
		    "as plain text in UTF-8.",
		    document->name);
	if ((document->format == CONFIG_TOML || document->format == CONFIG_YAML) &&
	    bytes.len > CONFIG_MAX_TREE_BYTES)
		return fail(err, ERR_FILE,
		    "%s is larger than the limit of %zu MiB for TOML and YAML.", document->name,
		    CONFIG_MAX_TREE_BYTES >> 20);
	document->has_bom = span_skip(&bytes, UTF8_BOM);
	document->text = bytes;
	if ((document->needs_utf8 || document->format == CONFIG_TOML) &&
	    check_utf8(document, err) != 0)
		return -1;
	return parse(document, err);
}

void
document_free(struct document *document)
{
	buf_free(&document->edited);
	node_free(document->root);
	document->root = NULL;
}

static const struct node *
find_repetition(const struct node *member)
{
	const struct node *other = member->next;

	while (other != NULL && !span_equal(buf_span(&other->key), buf_span(&member->key)))
		other = other->next;
	return other;
}

static bool find_difference(struct difference *d);

/* YAML's << may bring in a map, which one of ours would hide. */
static bool
may_hide_merged(const struct node *map, const struct node *wanted)
{
	return wanted->kind == NODE_MAP && node_get(map, "<<") != NULL && !wanted->hides;
}

static bool
find_in_members(struct difference *d)
{
	const struct node *map = d->old;

	for (const struct node *wanted = d->wanted->first; wanted != NULL; wanted = wanted->next) {
		*d = (struct difference){map, node_find(map, buf_span(&wanted->key)), wanted, NULL};
		if (d->old != NULL && find_repetition(d->old) != NULL) {
			d->old = find_repetition(d->old);
			d->obstacle = "a key stands there a second time, and hides the first";
		} else if (!find_difference(d)) {
			continue;
		} else if (map->shared || (d->old == NULL && may_hide_merged(d->map, d->wanted))) {
			d->obstacle = not_editable;
		}
		return true;
	}
	return false;
}

static bool
find_difference(struct difference *d)
{
	const struct node *old = d->old, *wanted = d->wanted;

	if (old == NULL)
		return node_has_content(wanted);
	if (wanted->kind == NODE_MAP && old->kind == NODE_MAP)
		return find_in_members(d);
	if (wanted->kind == NODE_MAP ? !node_has_content(wanted) : node_equal(old, wanted))
		return false;
	if (old->shared)
		d->obstacle = not_editable;
	else if (wanted->kind == NODE_MAP && old->kind != NODE_NULL)
		d->obstacle = "named settings are expected there, not a list or a single value";
	return true;
}

static const struct editor *
editor_for(enum config_format format, const struct node *map)
{
	if (map != NULL && map->layout == LAYOUT_INLINE)
		return &brace_editor;
	return format == CONFIG_TOML ? &toml_editor
	    : format == CONFIG_YAML  ? &yaml_editor
	                             : &brace_editor;
}

static bool
is_empty_in_block(enum config_format format, const struct node *map)
{
	return map != NULL && map->first == NULL && editor_for(format, map->parent) == &yaml_editor;
}

static void
make_edit(struct splice *s, const struct difference *d)
{
	const struct editor *editor = editor_for(s->format, d->map);

	if (d->wanted->kind == NODE_ABSENT)
		editor->remove(s, d->old);
	else if (d->old != NULL)
		editor->replace(s, d->old, d->wanted);
	else if (is_empty_in_block(s->format, d->map))
		yaml_editor.replace(s, d->map, d->wanted->parent); /* {} becomes a block */
	else
		editor->add(s, d->map, d->wanted);
	splice_copy_to(s, s->text.len);
}

static const struct node *
skip_patched(const struct node *member, const struct node *patch)
{
	while (member != NULL && node_find(patch, buf_span(&member->key)) != NULL)
		member = member->next;
	return member;
}

/* Whether all that the patch does not name is the same. Either map may be NULL. */
static bool
same_besides(const struct node *before, const struct node *after, const struct node *patch)
{
	const struct node *a = skip_patched(node_first(before), patch);
	const struct node *b = skip_patched(node_first(after), patch);

	for (; a != NULL && b != NULL;
	     a = skip_patched(a->next, patch), b = skip_patched(b->next, patch))
		if (!span_equal(buf_span(&a->key), buf_span(&b->key)) || !node_equal(a, b))
			return false;
	for (const struct node *part = patch->first; part != NULL; part = part->next) {
		struct span key = buf_span(&part->key);

		if (part->kind == NODE_MAP &&
		    !same_besides(node_find(before, key), node_find(after, key), part))
			return false;
	}
	return a == b;
}

/* Makes one edit, and keeps it if the new text can be read and no other data has changed. */
static int
take_step(struct document *document, const struct difference *d, const struct node *patch,
    struct error *err)
{
	struct span text = document->text;
	struct splice s = {.text = text, .format = document->format, .eol = line_ending(text)};
	struct document next = *document;

	(void)buf_reserve(&s.out, text.len); /* so that a large text is not copied as it grows */
	make_edit(&s, d);
	next.edited = s.out;
	next.text = buf_span(&s.out);
	if (parse(&next, err) != 0 || span_equal(text, next.text) ||
	    !same_besides(document->root, next.root, patch)) {
		document_free(&next);
		return fail_at(document, offset_of(d), not_editable, err);
	}
	document_free(document);
	*document = next;
	return 0;
}

int
document_patch(struct document *document, const struct node *patch, struct error *err)
{
	for (size_t steps = 0;; steps++) {
		struct difference d = {.map = NULL, .old = document->root, .wanted = patch};

		if (!find_difference(&d))
			return 0;
		if (d.obstacle != NULL || steps == MAX_STEPS)
			return fail_at(document, offset_of(&d),
			    d.obstacle != NULL ? d.obstacle : not_editable, err);
		if (take_step(document, &d, patch, err) != 0)
			return -1;
	}
}
