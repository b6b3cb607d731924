/* A user's file as it was read, and its replacement: whole and durable, or not at all. */
#ifndef GETBASED_BASE_OS_SNAPSHOT_H
#define GETBASED_BASE_OS_SNAPSHOT_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/span.h"

struct snapshot {
	struct buf path; /* of the file itself, behind any symbolic links */
	bool exists;
	struct buf bytes;
	bool exposed; /* other users can read or change it */
};

enum snapshot_mode {
	SNAPSHOT_KEEP_MODE, /* a new file is private */
	SNAPSHOT_PRIVATE,
	SNAPSHOT_PROGRAM, /* can be run, and may be running */
};

/* Fills a zeroed snapshot. A missing file is no failure. */
int snapshot_take(struct snapshot *snapshot, const char *path, size_t limit, struct error *err);
void snapshot_free(struct snapshot *snapshot);

/* Fails with ERR_CONFLICT if the file no longer holds the snapshot's bytes. */
int snapshot_check_current(const struct snapshot *snapshot, struct error *err);

/* Fails for a file that has been made read-only, which a rename, or root, would get past. */
int snapshot_check_writable(const struct snapshot *snapshot, struct error *err);

/*
 * These keep the owner and the links, and fail with ERR_CONFLICT if the file has changed since.
 * Our own processes take turns at that check and the change. A file that is mounted, or held open
 * on Windows, is written in place once a whole copy is on disk.
 */
int snapshot_replace(
    const struct snapshot *snapshot, struct span bytes, enum snapshot_mode mode, struct error *err);
int snapshot_delete(const struct snapshot *snapshot, struct error *err);

/* The same for a private file of our own, whatever it holds now and whether or not it exists. */
int file_replace(const char *path, struct span bytes, struct error *err);
int file_delete(const char *path, struct error *err);

/* Deletes the temporary files that a killed process left beside this file. They may hold a key. */
void file_delete_leftovers(const char *path);

#endif
