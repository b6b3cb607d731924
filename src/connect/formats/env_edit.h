/* Changes to the env file, which other programs share: their keys and all comments stay. */
#ifndef GETBASED_CONNECT_FORMATS_ENV_EDIT_H
#define GETBASED_CONNECT_FORMATS_ENV_EDIT_H

#include <stdbool.h>

#include "assignments.h"
#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/span.h"

/* Adds each setting of a decoded env file to the list. */
void env_list(struct assignments *list, struct span text);

/* Adds the decoded text to out with the changes made. No value may hold a line end. */
void env_edit(struct buf *out, struct span text, const struct assignments *changes);

/* Adds the settings of that file, or for NULL of the env file; none if it does not exist. */
int env_file_read(struct assignments *list, const char *path, struct error *err);

/*
 * Makes the changes and leaves the file private and in UTF-8, or in a dry run only finds whether
 * that would change it. It keeps no backup, which would be one more copy of the key.
 */
int env_file_change(
    const struct assignments *changes, bool dry_run, bool *changed, struct error *err);

#endif
