/* The names that the user permits. A list has commas between its patterns, as in "diet,lip*". */
#ifndef GETBASED_BASE_SETTINGS_NAME_FILTER_H
#define GETBASED_BASE_SETTINGS_NAME_FILTER_H

#include <stdbool.h>

#include "getbased/base/error.h"
#include "getbased/base/settings/settings.h"
#include "getbased/base/span.h"

/* A name must be in every allow list and in no deny list. The lists belong to the settings. */
struct name_filter {
	const char *allow[SETTINGS_LAYERS];
	const char *deny[SETTINGS_LAYERS];
	bool exact_case; /* false after loading */
};

/* Either setting's name may be NULL. Fails on a list that is not valid. */
int name_filter_load(struct name_filter *filter, const struct settings *settings,
    const char *allow_setting, const char *deny_setting, struct error *err);

bool name_filter_permits(const struct name_filter *filter, struct span name);
bool name_filter_denies(const struct name_filter *filter, struct span name);
bool name_filter_has_allow_list(const struct name_filter *filter);
bool name_filter_is_set(const struct name_filter *filter);

/* Fails on a list that is not valid. The setting's name is for the message. */
int name_list_check(const char *list, const char *setting, struct error *err);

/* Takes the next trimmed pattern off a list. Returns false after the last. */
bool name_list_next(struct span *rest, struct span *pattern);

/* Whether any pattern of the list, which may be NULL, matches the name. */
bool name_list_matches(const char *list, struct span name, bool exact_case);

/* A final * in the pattern stands for any ending. */
bool name_matches(struct span pattern, struct span name, bool exact_case);

#endif
