/*
 * Names of files. The paths made here have "/" between their parts, which Windows takes too;
 * those given to these functions may have "\" there.
 */
#ifndef GETBASED_BASE_OS_PATH_H
#define GETBASED_BASE_OS_PATH_H

#include <stdbool.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/span.h"

/* Whether the path means the same from every working folder. */
bool path_is_absolute(struct span path);

/* The path up to and including its last separator; empty if it has none. */
struct span path_folder(struct span path);

/* Adds path to out, with the home folder in place of a leading "~/". */
int path_expand(struct buf *out, const char *path, struct error *err);

/*
 * Adds "$variable/rest", or "~/fallback/rest" if the variable is NULL or holds no absolute path.
 * A folder that a Snap's terminal has leaked counts only if the file is there and nowhere else.
 */
int path_xdg(struct buf *out, const char *variable, const char *fallback, const char *rest,
    struct error *err);

/* Whether the folder is the private one of a Snap that we were started from. It does not last. */
bool path_is_snaps(struct span folder);

/* Where the system keeps files that it may delete at any time. */
const char *path_temporary_folder(void);

/* Gives a path the system's own separator, for a command that a shell may get to see. */
void path_make_native(struct buf *path);

/*
 * Fails if we run as root with another user's home folder, as under sudo: that user could not use
 * the files that we would leave there. Nothing in base/os adds to that user's folders either.
 */
int path_check_home(struct error *err);

/* The same for one new file, which passes if it is outside the home or in a folder of root's. */
int path_check_new(const char *path, struct error *err);

#endif
