/* Facts about the machine. */
#ifndef GETBASED_BASE_OS_SYSTEM_H
#define GETBASED_BASE_OS_SYSTEM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "getbased/base/buf.h"
#include "getbased/base/span.h"

/* "macos", "windows", or "linux" for every other. */
extern const char system_name[];

/* What ends the name of a program's file: ".exe" or nothing. */
extern const char system_program_suffix[];

/* Whether host is this machine's name, and a process with that id runs on it. */
bool system_runs_process(struct span host, long long id);

/* On Windows, gives the folders of a path with a space their short names, if they have any. */
void system_avoid_spaces(struct buf *path);

/* Reads an IPv4 or IPv6 address. Returns how many bytes it has, 4 or 16, or 0 if it is neither. */
size_t system_parse_address(const char *text, uint8_t bytes[static 16]);

/*
 * Has Windows download the root of a server's certificates, if it trusts that root and lacks it.
 * Each is in PEM form and ends in a NUL; the server's own is first. Returns whether the root is in
 * the system's store now, and false on other systems.
 */
bool system_fetch_root(struct span chain);

#endif
