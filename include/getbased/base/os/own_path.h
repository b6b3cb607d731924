/* Where this program is, for a client to start it. */
#ifndef GETBASED_BASE_OS_OWN_PATH_H
#define GETBASED_BASE_OS_OWN_PATH_H

#include "getbased/base/buf.h"
#include "getbased/base/error.h"

/* These fill an empty buffer with an absolute path: behind any links, or by a link in PATH. */
int own_file(struct buf *path, struct error *err);
int own_path(struct buf *path, struct error *err);

/* Makes path a copy of this program, even if an older one runs from there. An equal one stays. */
int own_copy(const char *path, struct error *err);

#endif
