/*
 * Claude Desktop's bundle installs no command, and its settings are fields in Claude Desktop. Its
 * manifest sets GETBASED_BUNDLE, so that messages can give advice that its user can follow.
 */
#ifndef GETBASED_BASE_SETTINGS_BUNDLE_H
#define GETBASED_BASE_SETTINGS_BUNDLE_H

#include <stdbool.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"

#define SETTING_BUNDLE "GETBASED_BUNDLE"

/* Whether the bundle started this process. */
bool bundle_is_running(void);

/*
 * Adds a message to out. Under the bundle, a variable is called by the name of its field, and
 * advice about a command, the env file or a variable that has no field makes way for the bundle's.
 * So a message gives its cause in the first sentence, and such advice in sentences of its own.
 */
void bundle_add_message(struct buf *out, const char *message, enum error_kind kind);

#endif
