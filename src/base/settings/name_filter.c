/* Checks lists of names, and matches a name against the user's allow and deny lists. */
#include "getbased/base/settings/name_filter.h"

#include <stdint.h>

bool
name_list_next(struct span *rest, struct span *pattern)
{
	while (span_next(rest, ',', pattern))
		if ((*pattern = span_trim(*pattern)).len > 0)
			return true;
	return false;
}

bool
name_matches(struct span pattern, struct span name, bool exact_case)
{
	if (span_chop(&pattern, "*"))
		name = span_head(name, pattern.len);
	return exact_case ? span_equal(pattern, name) : span_equal_nocase(pattern, name);
}

int
name_list_check(const char *list, const char *setting, struct error *err)
{
	struct span rest = span_of(list), pattern;
	bool understood = false;

	while (name_list_next(&rest, &pattern)) {
		span_chop(&pattern, "*");
		if (!(understood = pattern.len == 0 || span_is_word(pattern, "_-.", SIZE_MAX)))
			break;
	}
	if (!understood)
		return fail(err, ERR_SETTING,
		    "%s cannot be understood, so nothing is shared until it is corrected. Write it "
		    "as names with commas between them. A name has only letters, digits, _, - and "
		    "., and may end in *.",
		    setting);
	return 0;
}

static int
load_lists(const char *lists[static SETTINGS_LAYERS], const struct settings *settings,
    const char *setting, struct error *err)
{
	if (setting == NULL)
		return 0;
	if (settings_limit(settings, setting, lists, err) != 0)
		return -1;
	for (size_t i = 0; i < SETTINGS_LAYERS; i++)
		if (lists[i] != NULL && name_list_check(lists[i], setting, err) != 0)
			return -1;
	return 0;
}

int
name_filter_load(struct name_filter *filter, const struct settings *settings,
    const char *allow_setting, const char *deny_setting, struct error *err)
{
	*filter = (struct name_filter){0};
	if (load_lists(filter->allow, settings, allow_setting, err) != 0)
		return -1;
	return load_lists(filter->deny, settings, deny_setting, err);
}

bool
name_list_matches(const char *list, struct span name, bool exact_case)
{
	struct span rest = span_of(list), pattern;

	while (name_list_next(&rest, &pattern))
		if (name_matches(pattern, name, exact_case))
			return true;
	return false;
}

bool
name_filter_denies(const struct name_filter *filter, struct span name)
{
	for (size_t i = 0; i < SETTINGS_LAYERS; i++)
		if (name_list_matches(filter->deny[i], name, filter->exact_case))
			return true;
	return false;
}

bool
name_filter_permits(const struct name_filter *filter, struct span name)
{
	for (size_t i = 0; i < SETTINGS_LAYERS; i++)
		if (filter->allow[i] != NULL &&
		    !name_list_matches(filter->allow[i], name, filter->exact_case))
			return false;
	return !name_filter_denies(filter, name);
}

bool
name_filter_has_allow_list(const struct name_filter *filter)
{
	return filter->allow[0] != NULL || filter->allow[1] != NULL;
}

bool
name_filter_is_set(const struct name_filter *filter)
{
	return name_filter_has_allow_list(filter) || filter->deny[0] != NULL ||
	    filter->deny[1] != NULL;
}
