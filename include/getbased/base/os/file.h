/* Bounded reads, private folders, a lock and a log. snapshot.h replaces files. */
#ifndef GETBASED_BASE_OS_FILE_H
#define GETBASED_BASE_OS_FILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/os/path.h"
#include "getbased/base/os/stream.h"
#include "getbased/base/span.h"

enum file_kind {
	FILE_IS_MISSING, /* or out of our reach */
	FILE_IS_REGULAR,
	FILE_IS_FOLDER,
	FILE_IS_PIPE,
	FILE_IS_OTHER,
};

struct file_info {
	enum file_kind kind;
	bool exposed;    /* other users can read or change it */
	bool foreign;    /* another user owns it or can change it */
	char access[24]; /* what says so, for a message: "mode 0644" */
};

/* Changes whenever a file is written or replaced, and is quick to get. Zero for a missing file. */
struct file_stamp {
	uint64_t identity, size, time;
};

/* A sentence that tells how to make an exposed file private. */
extern const char file_privacy_advice[];

/* These look behind symbolic links. */
enum file_kind file_kind(const char *path);
bool file_exists(const char *path);
bool file_can_run(const char *path);
struct file_stamp file_stamp(const char *path);
bool file_has_stamp(const char *path, struct file_stamp stamp);

/* Whether it is a regular file that may be written, or could be made. Nothing is made. */
bool file_can_write(const char *path);

/* Opens a regular file for reading, and returns the descriptor. ERR_NOT_FOUND if it is missing. */
int file_open(const char *path, struct error *err);

/* Adds such a file, of at most limit bytes, to out, and fills info unless that is NULL. */
int file_read(
    const char *path, size_t limit, struct buf *out, struct file_info *info, struct error *err);

/* As file_read, but a named pipe will do too. ERR_TIMEOUT if its writer is not done in time. */
int file_read_or_wait(const char *path, size_t limit, int wait_ms, struct buf *out,
    struct file_info *info, struct error *err);

/* Adds a symbolic link's target. Returns false if the path is no link. */
bool file_read_link(const char *path, struct buf *target);

/* Adds the names in a folder but "." and "..", each ended by a NUL; none if it cannot be read. */
void file_list_folder(const char *path, struct buf *names);

/* Creates the folders that lead to a file, private to the user. */
int file_make_parents(const char *path, struct error *err);

/* Flushes the file's folder to disk. Not every file system can, so a failure is ignored. */
void file_sync_folder(const char *path);

enum lock_status {
	LOCK_TAKEN,
	LOCK_BUSY,
	LOCK_IMPOSSIBLE, /* for anyone, as in a folder that does not exist */
};

/*
 * A lock that other programs share: whoever creates the folder holds it. A folder that a killed
 * process of ours left behind is taken over. Only LOCK_TAKEN needs file_unlock.
 */
enum lock_status file_lock(const char *folder, int wait_ms);
void file_unlock(const char *folder);

/*
 * Adds a line to a private log, in one piece even if other processes write there too. A log of
 * limit bytes or more is first renamed to old_path.
 */
int file_append(const char *path, struct span line, size_t limit, const char *old_path);

#endif
