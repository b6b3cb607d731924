/* Bounded reads, whole writes, and the user's folders. */
#ifndef GETBASED_BASE_OS_FILE_H
#define GETBASED_BASE_OS_FILE_H

#include <stddef.h>
#include <sys/stat.h>
#include <sys/types.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/span.h"

/*
 * Adds a regular file of at most limit bytes to out, and fills info unless that is NULL.
 * A file that does not exist gives ERR_NOT_FOUND.
 */
int file_read(
    const char *path, size_t limit, struct buf *out, struct stat *info, struct error *err);

/* Adds all that fd gives until its end. The name is for messages. */
int fd_read_all(int fd, const char *name, size_t limit, struct buf *out, struct error *err);

/* One read or a whole write that outlasts signals and non-blocking descriptors; -1 with errno. */
ssize_t fd_read(int fd, void *bytes, size_t len);
int fd_write_all(int fd, struct span data);

/* All up to and with the last slash; empty if there is none. */
struct span path_folder(struct span path);

/* Puts a new or removed name on disk. Not every file system can, so a failure is let go. */
void file_sync_folder(const char *path);

/* Creates the folders that lead to a file, private to the user. */
int file_make_parents(const char *path, struct error *err);

/* Adds path to out, with the home folder in place of a leading "~/". */
int path_expand(struct buf *out, const char *path, struct error *err);

/* Adds "$variable/rest", or "~/fallback/rest" unless the variable holds an absolute path. */
int path_xdg(struct buf *out, const char *variable, const char *fallback, const char *rest,
    struct error *err);

#endif
