/* What the server gives up once it has started. Only Linux offers this, as Landlock. */
#ifndef GETBASED_BASE_OS_SANDBOX_H
#define GETBASED_BASE_OS_SANDBOX_H

#include <stdbool.h>

#include "getbased/base/error.h"

bool sandbox_available(void);

/*
 * Forbids this thread and those that it starts to execute programs, and to write anywhere but
 * beneath the folder, which may be NULL. With no sandbox it does nothing.
 */
int sandbox_enter(const char *writable_folder, struct error *err);

#endif
