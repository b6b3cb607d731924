/* Says whether a limit withholds a section. */
#include "redaction.h"

bool
redaction_denies(const struct redaction *redaction, struct span name)
{
	return name_filter_denies(redaction->scope, name) ||
	    name_filter_denies(redaction->scope, section_other_name(name));
}

/* Whether each allow list has one of the section's two names, in a pattern of at least so many
 * bytes. */
static bool
is_on_allow_lists(const struct redaction *redaction, struct span name, size_t shortest)
{
	for (size_t i = 0; i < SETTINGS_LAYERS; i++) {
		struct span rest = span_of(redaction->scope->allow[i]), pattern;
		bool found = redaction->scope->allow[i] == NULL;

		while (!found && name_list_next(&rest, &pattern))
			found = pattern.len >= shortest &&
			    (name_matches(pattern, name, false) ||
			        name_matches(pattern, section_other_name(name), false));
		if (!found)
			return false;
	}
	return true;
}

/* A lone * allows everything, but names nothing. */
bool
redaction_allows_by_name(const struct redaction *redaction, struct span name)
{
	return name_filter_has_allow_list(redaction->scope) &&
	    is_on_allow_lists(redaction, name, sizeof("EMF") - 1);
}

bool
redaction_allows(struct redaction *redaction, enum block_kind kind, struct span name)
{
	if (kind == BLOCK_HEADER)
		return true;
	if (redaction_denies(redaction, name) || name_set_has(&redaction->also_hidden, name))
		return false;
	if (kind == BLOCK_UNTAGGED && redaction->untagged)
		return section_is_named(name, SPAN("EMF")) &&
		    redaction_allows_by_name(redaction, name);
	return kind != BLOCK_SECTION || is_on_allow_lists(redaction, name, 1);
}

static bool
is_withheld(struct redaction *redaction, struct span name)
{
	if (!span_starts(name, "@"))
		return !redaction_allows(redaction, BLOCK_SECTION, name);
	return (redaction->hides_labs && span_is(name, ANY_LAB)) ||
	    (redaction->hides_scores && span_is(name, ANY_SCORE)) ||
	    (redaction->hides_markers && span_is(name, ANY_MARKER)) ||
	    (redaction->hides_vitamin_d && span_is(name, VITAMIN_D)) ||
	    (redaction->hides_iron && span_is(name, IRON_MARKERS)) ||
	    (span_is(name, SEX_AND_AGE) && redaction_denies(redaction, SPAN("profile")));
}

bool
redaction_hides_any(struct redaction *redaction, const char *names)
{
	for (struct span rest = span_of(names), name; span_next(&rest, ',', &name);)
		if (is_withheld(redaction, name))
			return true;
	return false;
}
