/* Changes to the env file. Other programs share it, so their keys and all comments stay. */
#ifndef GETBASED_CONNECT_ENV_FILE_H
#define GETBASED_CONNECT_ENV_FILE_H

#include "clients/registration.h"
#include "getbased/base/os/snapshot.h"
#include "getbased/base/strings.h"

struct env_file {
	struct snapshot snapshot;
	struct buf text; /* in UTF-8 */
	struct strings variables;
};

/* Fills a zeroed struct from that file, or for NULL from the user's. A missing file is empty. */
int env_file_read(struct env_file *file, const char *path, struct error *err);

/* Adds the text to out with the changes made. No value may hold a line end. */
void env_edit(struct buf *out, struct span text, const struct strings *changes);

/* As env_edit for the file's text, but fails if the result would be too large to be read. */
int env_file_edit(
    struct buf *out, const struct env_file *file, const struct strings *changes, struct error *err);

/*
 * Makes the changes and leaves the file private and in UTF-8. A dry run only finds the outcome.
 * Fails with ERR_CONFLICT if the file has changed since it was read. It keeps no backup, which
 * would be one more copy of the key.
 */
int env_file_write(const struct env_file *file, const struct strings *changes, bool dry_run,
    enum file_outcome *outcome, struct error *err);

#endif
