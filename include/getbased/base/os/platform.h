/* What differs between systems. Where one lacks a feature, its function does nothing. */
#ifndef GETBASED_BASE_OS_PLATFORM_H
#define GETBASED_BASE_OS_PLATFORM_H

#include <limits.h>
#include <stdbool.h>

#include "getbased/base/error.h"

/* Keeps the user's other processes from tracing this one or reading its memory. */
int platform_forbid_tracing(struct error *err);

/* Keeps freed memory at hand: page faults would otherwise cost more than a call's own work. */
void platform_tune_heap(void);

/* Zeroes the vector registers, where memcpy and ciphers leave the last bytes that they moved. */
void platform_wipe_registers(void);

/* The file that this program runs from, with no links in its path. */
bool platform_find_executable(char real[static PATH_MAX]);

/* Whether the kernel offers the Landlock sandbox. */
bool platform_can_confine(void);

/*
 * Forbids this thread and those that it starts to execute programs, and to write anywhere but
 * beneath the folder, which may be NULL.
 */
int platform_confine(const char *writable_folder, struct error *err);

#endif
