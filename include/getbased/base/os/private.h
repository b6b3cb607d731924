/* Files that one user keeps for themselves. A function that returns -1 has set errno. */
#ifndef GETBASED_BASE_OS_PRIVATE_H
#define GETBASED_BASE_OS_PRIVATE_H

#include <stdbool.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/span.h"

/* Creates a file and puts it on disk, or leaves none. EEXIST means that there is one already. */
int private_create(const char *path, struct span bytes);

/* Creates an empty file if there is none, and closes an existing one to other users. */
int private_ensure(const char *path);

/* Removes a file, and puts that on disk. ENOENT means that there was none. */
int private_remove(const char *path);

/* Explains the errno that one of those three left. Returns -1. */
int private_fail(struct error *err, const char *path);

/* As file_list_folder, but a folder that cannot be read is a failure. */
int private_list(const char *folder, struct buf *names);

/* Whether the file belongs to another user, as it does to a command under sudo. */
bool private_is_another_users(const char *path);

/* If the descriptor is a regular file of this user's, closes that file to other users. */
void private_restrict(int fd);

#endif
