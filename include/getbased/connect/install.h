/* A lasting place for this program, so that an entry outlives the folder that it was run from. */
#ifndef GETBASED_CONNECT_INSTALL_H
#define GETBASED_CONNECT_INSTALL_H

#include <stdbool.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"

/* These fill an empty buffer: with the copy's path, and with the path that an entry should name. */
int install_path(struct buf *path, struct error *err);
int install_choose(struct buf *path, bool *needs_copy, struct error *err);

#endif
