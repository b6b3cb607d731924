/* Changes to the env file, which other programs share: their keys and all comments stay. */
#ifndef GETBASED_CONNECT_ENV_EDIT_H
#define GETBASED_CONNECT_ENV_EDIT_H

#include <stdbool.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/span.h"
#include "getbased/connect/assignments.h"

/* Adds each setting of a decoded env file to the list. */
void env_list(struct assignments *list, struct span text);

/* Adds the decoded text to out with the changes made. No value may hold a line end. */
void env_edit(struct buf *out, struct span text, const struct assignments *changes);

/* Adds the stored settings to the list; none if there is no env file. */
int env_file_read(struct assignments *list, struct error *err);

/*
 * Makes the changes and leaves the file private and in UTF-8, or in a dry run only finds whether
 * that would change it. It keeps no backup, which would be one more copy of the key.
 */
int env_file_change(
    const struct assignments *changes, bool dry_run, bool *changed, struct error *err);

#endif
