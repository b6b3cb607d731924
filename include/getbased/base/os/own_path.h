/* Where this program is, for a client to start it. */
#ifndef GETBASED_BASE_OS_OWN_PATH_H
#define GETBASED_BASE_OS_OWN_PATH_H

#include <stdbool.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"

/*
 * These fill an empty buffer with the absolute path of this program. own_file resolves all links,
 * and own_path prefers a link to it in PATH, which outlasts an upgrade.
 */
int own_file(struct buf *path, struct error *err);
int own_path(struct buf *path, struct error *err);

/* Fills an empty buffer with the place for a lasting copy of the program with that name. */
int own_lasting_path(struct buf *path, const char *name, struct error *err);

/*
 * Fills an empty buffer with the path that others should start this program by. If it runs from a
 * temporary folder, Downloads or npm's cache, that is the lasting place, and the caller copies it.
 */
int own_choose_path(struct buf *path, const char *name, bool *needs_copy, struct error *err);

/* Makes path a copy of this program, even if an older one runs from there. An equal file is kept.
 */
int own_copy(const char *path, struct error *err);

#endif
