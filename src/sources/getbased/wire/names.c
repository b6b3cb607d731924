/* Reads and writes GETBASED_PROFILE_NAMES. */
#include "names.h"

#include "getbased/base/settings/name_filter.h"
#include "getbased/base/text/fold.h"
#include "getbased/base/text/utf8.h"

#define NAME_MAX_CHARS 40

static bool
is_valid_name(struct span name)
{
	if (!utf8_valid(name) || utf8_head_chars(name, NAME_MAX_CHARS).len < name.len ||
	    span_find(name, SPAN("_v1_")) != SPAN_NOT_FOUND)
		return false;
	/* Commas and stars have a meaning in lists, and braces in a client's config. */
	for (struct span rest = name; rest.len > 0;) {
		uint32_t code = utf8_next(&rest);

		if (code < ' ' || utf8_is_control(code) || code == ',' || code == '*' ||
		    code == '{')
			return false;
	}
	return name.len > 0;
}

/* Takes the next valid id:name off the setting's value. */
static bool
next_name(struct span *rest, struct span *id, struct span *name)
{
	while (name_list_next(rest, name))
		if (span_next(name, ':', id) && profile_id_valid(*id = span_trim(*id)) &&
		    is_valid_name(*name = utf8_trim(*name)))
			return true;
	return false;
}

static struct span
stored_names(const struct settings *settings)
{
	return span_of(settings_get(settings, SETTING_PROFILE_NAMES));
}

bool
profile_names_are_valid(const struct settings *settings)
{
	for (struct span rest = stored_names(settings), item, id, name;
	     name_list_next(&rest, &item);)
		if (!next_name(&item, &id, &name))
			return false;
	return true;
}

const char *
profile_name(const struct settings *settings, const char *id)
{
	for (struct span rest = stored_names(settings), owner, name;
	     next_name(&rest, &owner, &name);)
		if (span_is(owner, id))
			return string_copy(name);
	return "";
}

const char *
profile_label(const struct settings *settings, const char *id)
{
	const char *name = profile_name(settings, id);
	struct buf label = {0};

	if (name[0] != '\0')
		buf_printf(&label, "%s (%s)", name, id);
	else
		buf_add_text(&label, id);
	return buf_text(&label);
}

bool
names_are_alike(struct span a, struct span b)
{
	struct buf folded_a = {0}, folded_b = {0};

	fold_words(&folded_a, a);
	fold_words(&folded_b, b);
	/* A name of symbols alone folds to nothing. */
	if (folded_a.len == 0)
		return a.len > 0 && span_equal(a, b);
	return span_equal(buf_span(&folded_a), buf_span(&folded_b));
}

const char *
profile_with_name(const struct settings *settings, const char *name)
{
	const char *found = NULL;

	for (struct span rest = stored_names(settings), id, own; next_name(&rest, &id, &own);) {
		struct span label = span_of(profile_label(settings, string_copy(id)));

		/* A model may copy the whole label from an answer. */
		if (!names_are_alike(own, span_of(name)) && !names_are_alike(label, span_of(name)))
			continue;
		if (found != NULL && !span_is(id, found))
			return NULL;
		found = string_copy(id);
	}
	return found;
}

int
profile_name_check(const char *name, struct error *err)
{
	if (!is_valid_name(span_of(name)))
		return fail(err, ERR_ARGUMENT,
		    "A name has at most %d characters of UTF-8 on one line, and no comma, * or {. "
		    "Choose another.",
		    NAME_MAX_CHARS);
	if (names_are_alike(span_of(name), SPAN(DEFAULT_PROFILE)))
		return fail(err, ERR_ARGUMENT,
		    "The getbased app uses \"" DEFAULT_PROFILE "\" as an id. Choose another name.");
	return 0;
}

void
profile_name_store(
    struct strings *changes, const struct settings *settings, const char *id, const char *name)
{
	struct strings items = {0};

	if (span_is(span_of(profile_name(settings, id)), name))
		return;
	for (struct span rest = stored_names(settings), other, own; next_name(&rest, &other, &own);)
		if (!span_is(other, id))
			strings_printf(&items, "%.*s:%.*s", SPAN_ARGS(other), SPAN_ARGS(own));
	if (name[0] != '\0')
		strings_printf(&items, "%s:%s", id, name);
	variables_set(
	    changes, SETTING_PROFILE_NAMES, items.count > 0 ? strings_join(&items, ",") : NULL);
}
