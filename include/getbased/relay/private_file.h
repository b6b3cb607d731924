/* Small files that hold a secret. A change is on disk when its function returns. */
#ifndef GETBASED_RELAY_PRIVATE_FILE_H
#define GETBASED_RELAY_PRIVATE_FILE_H

#include <stdbool.h>

#include "getbased/base/error.h"
#include "getbased/base/span.h"

/* With mode 0600 and any folders that it needs. It replaces nothing: that is ERR_CONFLICT. */
int private_file_create(const char *path, struct span content, struct error *err);

int private_file_remove(const char *path, bool *existed, struct error *err);

#endif
