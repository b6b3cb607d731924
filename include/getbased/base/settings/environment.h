/* The environment that the process started with, kept in guarded memory. */
#ifndef GETBASED_BASE_SETTINGS_ENVIRONMENT_H
#define GETBASED_BASE_SETTINGS_ENVIRONMENT_H

#include <stdbool.h>

/*
 * Copies the environment, then erases and unsets the secrets in the original, so that no child
 * and no reader of /proc finds them. Called before any thread starts.
 */
void environment_capture(bool (*is_secret)(const char *name));

/* Returns the trimmed value, or NULL. */
const char *environment_get(const char *name);

#endif
