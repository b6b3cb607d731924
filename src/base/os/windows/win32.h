/*
 * What the files of this folder share. The manifest makes UTF-8 the program's code page, so the
 * narrow calls take any name.
 */
#ifndef GETBASED_BASE_OS_WINDOWS_WIN32_H
#define GETBASED_BASE_OS_WINDOWS_WIN32_H

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include "native.h"

/* A descriptor above FD_ERR is a handle: those are multiples of 4, and fit in 32 bits. */
HANDLE handle_of(int fd);
int fd_of(HANDLE handle);

/* 0, or -1 with errno set from the last error. */
int result_of(bool worked);

/* As result_of, and closes the handle, which may be invalid. */
int close_after(HANDLE handle, bool worked);

/* Returns the text in UTF-16 with a NUL after it. The text is at most BUF_MAX bytes. */
wchar_t *widen(struct span text, size_t *len);
void add_narrowed(struct buf *out, const wchar_t *text, size_t len);

/* Adds each NAME=value of the environment, ended by a NUL. */
void list_environment(struct buf *entries);

/* Adds words to a command line, quoted so that the C runtime reads them back as they are. */
void add_command_line(struct buf *line, const char *const *argv);

/* CreateFile that shares everything. A new file gets model's access list, or else a private one. */
HANDLE acl_open(const char *path, DWORD access, DWORD disposition, const char *model);

/* Whether anyone but the user, the system and its administrators can read or change the file. */
bool acl_is_exposed(HANDLE file);

/* The handle needs WRITE_DAC. */
bool acl_make_private(HANDLE file);

#endif
