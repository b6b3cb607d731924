/* The names that the user has given to profiles. They are kept on this computer only. */
#ifndef GETBASED_SOURCES_GETBASED_WIRE_NAMES_H
#define GETBASED_SOURCES_GETBASED_WIRE_NAMES_H

#include "getbased/base/settings/settings.h"
#include "getbased/protocol/envelope.h"

/* For example: mk3x9q2ab:Dad,default:Me */
#define SETTING_PROFILE_NAMES "GETBASED_PROFILE_NAMES"

/* Whether the whole setting can be read. A part that cannot is skipped. */
bool profile_names_are_valid(const struct settings *settings);

/* Returns the profile's name, or "" if it has none. */
const char *profile_name(const struct settings *settings, const char *id);

/* Returns "Dad (mk3x9q2ab)", or the id alone if the profile has no name. */
const char *profile_label(const struct settings *settings, const char *id);

/* Returns the id of the one profile with this name, whatever its case and accents, or NULL. */
const char *profile_with_name(const struct settings *settings, const char *name);

/* Whether two names are the same but for case, accents and punctuation. */
bool names_are_alike(struct span a, struct span b);

/* Fails unless the text could be stored as a name and used wherever a profile is named. */
int profile_name_check(const char *name, struct error *err);

/* Adds the change to the env file that gives a profile a name, or for "" removes its name. */
void profile_name_store(
    struct strings *changes, const struct settings *settings, const char *id, const char *name);

#endif
