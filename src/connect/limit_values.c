/* Splits, joins and shows the values of limits. */
#include "limit_values.h"

#include "getbased/base/options.h"
#include "getbased/base/settings/name_filter.h"

struct strings
limit_items(const char *list)
{
	struct strings items = {0};

	for (struct span rest = span_of(list), item; name_list_next(&rest, &item);)
		strings_add(&items, item);
	return items;
}

bool
limit_covers(const struct strings *patterns, const char *name)
{
	for (size_t i = 0; i < patterns->count; i++)
		if (name_matches(span_of(patterns->items[i]), span_of(name), true))
			return true;
	return false;
}

/* Adds each name that is not there yet, if the filter covers it. The filter may be NULL. */
static void
add_names(struct strings *out, const struct strings *names, const struct strings *filter)
{
	for (size_t i = 0; i < names->count; i++)
		if ((filter == NULL || limit_covers(filter, names->items[i])) &&
		    !limit_covers(out, names->items[i]))
			strings_add(out, span_of(names->items[i]));
}

static const char *
join_lists(enum setting_limit limit, const char *own, const char *other)
{
	struct strings own_names = limit_items(own), other_names = limit_items(other), joined = {0};

	add_names(&joined, &own_names, limit == LIMIT_ALLOW_LIST ? &other_names : NULL);
	add_names(&joined, &other_names, limit == LIMIT_ALLOW_LIST ? &own_names : NULL);
	return joined.count > 0 ? strings_join(&joined, ",") : NULL;
}

const char *
limit_join(enum setting_limit limit, const char *own, const char *other)
{
	long long own_number, other_number;

	if (own == NULL || other == NULL || span_is(span_of(own), other))
		return own != NULL ? own : other;
	switch (limit) {
	case LIMIT_DENY_LIST:
	case LIMIT_ALLOW_LIST:
		return join_lists(limit, own, other);
	case LIMIT_SWITCH:
		return setting_is_off(own) ? other : own;
	case LIMIT_NUMBER:
		if (!span_to_integer(span_of(own), &own_number) ||
		    !span_to_integer(span_of(other), &other_number))
			return NULL;
		return other_number < own_number ? other : own;
	default:
		return limit == LIMIT_DEFAULT ? own : other;
	}
}

const char *
limit_show(
    const struct source_setting *row, const struct settings *settings, const struct strings *names)
{
	struct strings shown = {0};

	for (size_t i = 0; i < names->count; i++) {
		const char *label =
		    row->label != NULL ? row->label(settings, names->items[i]) : NULL;

		strings_add(
		    &shown, span_of(label != NULL ? label : showable_word(names->items[i])));
	}
	return strings_join(&shown, ", ");
}
