/*
 * What posix/ and windows/ each provide for the files of this folder, besides their share of the
 * public headers. A function that returns -1 has set errno.
 */
#ifndef GETBASED_BASE_OS_NATIVE_H
#define GETBASED_BASE_OS_NATIVE_H

#include "getbased/base/os/child.h"
#include "getbased/base/os/file.h"
#include "getbased/base/os/snapshot.h"

/* Between the parts of a path. */
extern const char native_separator;

/* 1 once a read would not wait, 0 once the monotonic clock has reached the deadline, or -1. */
int native_wait(int fd, int64_t deadline);

/* Adds the user's home folder. */
bool native_home(struct buf *out);

/* Whether we run as root and the folder is another user's. */
bool native_is_foreign(const char *folder);

/* Opens a file of any kind for reading, and does not wait for a pipe's writer. */
int native_open(const char *path, struct file_info *info);

/* Whether the file or folder is neither marked read-only nor closed to us. */
bool native_is_writable(const char *path);

/* The folder is private to the user. On Windows that holds only at and below a folder of ours. */
int native_make_folder(const char *path);
int native_remove_folder(const char *path);
int native_remove(const char *path);

/* Makes a file, with its bytes on disk, that is fit to take the place of model, if that exists. */
int native_create(const char *path, struct span bytes, const char *model, enum snapshot_mode mode);

/* Replaces a file in one step. EBUSY says that its name cannot be taken from it. */
int native_rename(const char *from, const char *to);

/* Puts other bytes into the same file. */
int native_overwrite(const char *path, struct span bytes, enum snapshot_mode mode);

/* As file_append, if the folder exists. */
int native_append(const char *path, struct span line, size_t limit, const char *old_path);

/* Fills in the child's process and its two descriptors. */
int native_spawn(struct child *child, const char *const *argv, const char *const *settings);

/* Waits for the child to end, and kills it after that long. Returns its exit code, or -1. */
int native_reap(const struct child *child, int wait_ms);

/* Stops the terminal's echo until prompt_end. */
int native_hide_input(void);

/* Sets up the standard descriptors and the heap, and keeps our memory from others. */
int native_start(void);

#endif
