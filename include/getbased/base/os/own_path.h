/* Where this program is, for a client to start it. */
#ifndef GETBASED_BASE_OS_OWN_PATH_H
#define GETBASED_BASE_OS_OWN_PATH_H

#include "getbased/base/buf.h"
#include "getbased/base/error.h"

/* Fills an empty buffer with an absolute path. */
int own_path(struct buf *path, struct error *err);

#endif
